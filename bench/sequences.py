"""Solving again after a change, against HiGHS from its own basis.

Each Netlib model of moderate size gets a dozen changes of one kind, each on top of the last. The
time is that of the change, the solve and reading x, from the second change on. Each solve, the
first too, is also held against a fresh one.
"""

import argparse
import os
import time
from pathlib import Path

import highspy
import numpy as np
import scipy.sparse as sp
from threadpoolctl import threadpool_limits
from timing import geometric_mean, is_right, print_header, print_row, seconds

import minorant

MOST_ROWS, MOST_NONZEROS, CHANGES, MOST_DRAWS = 4000, 30_000, 12, 36


def inside(problem, x):
    return np.flatnonzero((x > 1e-6) & (x > problem.lower + 1e-6) & (x < problem.upper - 1e-6))


def some(rng, indices, share):
    count = min(max(1, round(share * len(indices))), len(indices))
    return np.sort(rng.choice(indices, count, replace=False)).astype(np.int32)


def indices_and_entries(line):
    line = sp.coo_array(line)
    return line.nnz, line.coords[int(line.shape[0] == 1)].astype(np.int32), line.data


# Each draws a change, and gives it as a call to a minorant.Solver and one to a highspy.Highs.


def cost(rng, p, x):
    cols = some(rng, np.arange(len(x)), 0.01)
    c = p.c[cols] + rng.uniform(0, 0.1, len(cols)) * (abs(p.c[cols]) + abs(p.c).mean())
    return lambda s: s.update(cols=cols, c=c), lambda h: h.changeColsCost(len(cols), cols, c)


def bound(rng, p, x):
    j = int(rng.choice(inside(p, x)))
    lower, upper = p.lower[j], 0.9 * x[j]
    return lambda s: s.update(cols=j, upper=upper), lambda h: h.changeColBounds(j, lower, upper)


def rhs(rng, p, x):
    sides = np.where(np.isfinite(p.row_lower), p.row_lower, p.row_upper)
    rows = some(rng, np.flatnonzero(np.isfinite(sides) & (sides != 0)), 0.02)
    if len(rows) == 0:
        raise ValueError("no row has a nonzero bound")
    shift = rng.uniform(-0.02, 0.02, len(rows)) * sides[rows]
    lower, upper = p.row_lower[rows] + shift, p.row_upper[rows] + shift
    return (
        lambda s: s.update(rows=rows, row_lower=lower, row_upper=upper),
        lambda h: h.changeRowsBounds(len(rows), rows, lower, upper),
    )


def row(rng, p, x):
    cols = np.sort(rng.choice(inside(p, x), 5, replace=False)).astype(np.int32)
    cut = sp.csr_array((0.2 / x[cols], cols, np.array([0, 5], np.int32)), shape=(1, len(x)))
    entries = indices_and_entries(cut)
    return lambda s: s.add_rows(cut, row_upper=0.95), lambda h: h.addRow(-np.inf, 0.95, *entries)


def column(rng, p, x):
    j = rng.choice(inside(p, x))
    copy = sp.csc_array(p.A[:, [j]])
    copy.data = copy.data * rng.uniform(0.98, 1.02, copy.nnz)
    c, upper = p.c[j] - 0.01 * (abs(p.c[j]) + abs(p.c).mean()), x[j]
    entries = indices_and_entries(copy)
    return lambda s: s.add_cols([c], copy, upper=upper), lambda h: h.addCol(c, 0, upper, *entries)


KINDS = {kind.__name__: kind for kind in (cost, bound, rhs, row, column)}


def loaded_highs(p):
    A, lp, highs = sp.csc_array(p.A), highspy.HighsLp(), highspy.Highs()
    lp.num_row_, lp.num_col_, lp.offset_ = *p.shape, p.offset
    lp.col_cost_, lp.col_lower_, lp.col_upper_ = p.c, p.lower, p.upper
    lp.row_lower_, lp.row_upper_ = p.row_lower, p.row_upper
    lp.a_matrix_.start_, lp.a_matrix_.index_, lp.a_matrix_.value_ = A.indptr, A.indices, A.data
    for name, value in {"output_flag": False, "threads": 1, "simplex_strategy": 0}.items():
        highs.setOptionValue(name, value)
    highs.passModel(lp)
    return highs


def solved_highs(problem):
    highs = loaded_highs(problem)
    highs.run()
    return highs


def draw_sequence(problem, kind, seed):
    """The changes that leave an optimum, each with its problem and HiGHS's objective."""
    rng, highs, steps = np.random.default_rng(seed), solved_highs(problem), []
    x = np.array(highs.getSolution().col_value)
    for _ in range(MOST_DRAWS):
        try:
            ours, theirs = kind(rng, problem, x)
        except ValueError:  # the model has nothing to change in this way
            break
        basis, lp = highs.getBasis(), highs.getLp()
        theirs(highs)
        highs.run()
        if highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
            highs.passModel(lp)
            highs.setBasis(basis)
            continue
        changer = minorant.Solver(problem)
        ours(changer)
        problem, x = changer.problem, np.array(highs.getSolution().col_value)
        steps.append((ours, theirs, problem, highs.getObjectiveValue()))
        if len(steps) == CHANGES:
            break
    return steps


def time_ours(problem, steps):
    solver, times, wrong = minorant.Solver(problem), [], 0
    solver.solve()
    for change, _, changed, objective in steps:
        start = time.perf_counter()
        change(solver)
        result = solver.solve()
        x = result.x
        times.append(time.perf_counter() - start)
        wrong += result.status != "optimal" or not is_right(changed, x, objective)
    return times[1:], wrong


def time_highs(problem, steps):
    highs, times = solved_highs(problem), []
    for _, change, _, _ in steps:
        start = time.perf_counter()
        change(highs)
        highs.run()
        np.array(highs.getSolution().col_value)
        times.append(time.perf_counter() - start)
    return times[1:]


def race(problem, steps, runs):
    """The sums of the least time of each change, and the count of wrong answers."""
    ours, theirs = [], []
    for _ in range(runs):
        times, wrong = time_ours(problem, steps)
        ours.append(times)
        theirs.append(time_highs(problem, steps))
    return np.min(ours, axis=0).sum(), np.min(theirs, axis=0).sum(), wrong


def again_and_fresh(problem, changes, runs=3):
    """The least seconds of the solve after each change, and of a fresh solve of that problem."""
    times = np.full((2, len(changes)), np.inf)
    for _ in range(runs):
        solver = minorant.Solver(problem)
        solver.solve()
        for k, change in enumerate(changes):
            change(solver)
            again, fresh = solver.solve(), minorant.solve(solver.problem)
            assert again.status == fresh.status
            assert fresh.status != "optimal" or is_right(solver.problem, again.x, fresh.objective)
            times[:, k] = np.minimum(times[:, k], [again.solve_time, fresh.solve_time])
    return times


def costly_solves(shares):
    over = np.count_nonzero(np.array(shares) > 1.5)
    return f"{over} of {len(shares):,} over 1.5×, at most {max(shares):.2f}×"


def models(names):
    for path in sorted(Path(os.environ["MINORANT_DATA"], "netlib").glob("*.mps*")):
        name = path.name.split(".mps")[0]
        if not names or name in names:
            problem = minorant.read(path)
            if problem.shape[0] <= MOST_ROWS and problem.A.nnz <= MOST_NONZEROS:
                yield name, problem


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--kinds", nargs="+", choices=KINDS, default=KINDS)
    parser.add_argument("--models", nargs="+")
    parser.add_argument("--runs", type=int, default=3)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--each", action="store_true", help="print each model's times")
    args = parser.parse_args()
    problems = dict(models(args.models))
    print_header("Change", "Models", "Speed over HiGHS", "Worst", "Below 1×", "Wrong", "Of fresh")
    for kind in args.kinds:
        ratios, wrongs, shares = {}, 0, []
        for name, problem in problems.items():
            steps = draw_sequence(problem, KINDS[kind], args.seed)
            if len(steps) > 1:
                ours, theirs, wrong = race(problem, steps, args.runs)
                ratios[name], wrongs = theirs / ours, wrongs + wrong
                shares += [*np.divide(*again_and_fresh(problem, [step[0] for step in steps]))]
                if args.each:
                    print(kind, name, seconds(ours), seconds(theirs), f"{ratios[name]:.2f}", wrong)
        worst = min(ratios, key=ratios.get)
        print_row(
            kind,
            len(ratios),
            f"{geometric_mean(list(ratios.values())):.1f}×",
            f"{ratios[worst]:.2f}× ({worst})",
            sum(ratio < 1 for ratio in ratios.values()),
            wrongs,
            costly_solves(shares),
        )


if __name__ == "__main__":
    with threadpool_limits(1):
        main()
