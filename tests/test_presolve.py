"""Presolve and its undo, with HiGHS solving what is left and NumPy checking the original."""

import csv

import numpy as np
import pytest
import scipy.sparse as sp

from minorant import Problem
from minorant._prepare.presolve.probe import Probe

highspy = pytest.importorskip("highspy")
inf = np.inf


def bounds(problem):
    return np.r_[problem.lower, problem.row_lower], np.r_[problem.upper, problem.row_upper]


def build(c, A, lower, upper, offset=0.0):
    n = len(c)
    sides = {"row_lower": lower[n:], "row_upper": upper[n:], "lower": lower[:n], "upper": upper[:n]}
    return Problem(c, sp.csr_array(A), offset=offset, **sides)


def reduced(probe):
    c, offset, lower, upper, csr = probe.reduced()
    A = sp.csr_array(csr, shape=(len(lower) - len(c), len(c)))
    assert np.all(A.data != 0)
    assert np.all(lower <= upper)
    return build(c, A, lower, upper, offset)


def highs(problem, interior=False):
    """The status, and with it (x, y), Farkas multipliers or a ray."""
    if problem.shape == (0, 0):
        return "optimal", (np.zeros(0), np.zeros(0))
    solver, lp, A = highspy.Highs(), highspy.HighsLp(), sp.csc_array(problem.A)
    options = {"solver": "ipx", "run_crossover": "off", "ipm_optimality_tolerance": 1e-10}
    for option in {
        "output_flag": False,
        "presolve": "off",
        **(options if interior else {}),
    }.items():
        solver.setOptionValue(*option)
    lp.num_row_, lp.num_col_ = problem.shape
    lp.col_cost_, lp.col_lower_, lp.col_upper_ = problem.c, problem.lower, problem.upper
    lp.row_lower_, lp.row_upper_ = problem.row_lower, problem.row_upper
    lp.a_matrix_.start_, lp.a_matrix_.index_, lp.a_matrix_.value_ = A.indptr, A.indices, A.data
    solver.passModel(lp)
    solver.run()
    status = solver.modelStatusToString(solver.getModelStatus()).lower()
    if status == "infeasible":
        return status, np.array(solver.getDualRay()[2])
    if status == "unbounded":
        return status, np.array(solver.getPrimalRay()[2])
    solution = solver.getSolution()
    return status, (np.array(solution.col_value), np.array(solution.row_dual))


def violation(problem, x, lower, upper):
    values, sizes = np.r_[x, problem.A @ x], np.r_[abs(x), abs(problem.A) @ abs(x)]
    return np.max(np.maximum(lower - values, values - upper) / (1 + sizes), initial=0)


def dual_bound(problem, c, y):
    """The bound that y proves, the size of its terms, and the worst dual on a missing bound."""
    duals = np.r_[c - problem.A.T @ y, y]
    sizes = np.r_[abs(c) + abs(problem.A).T @ abs(y), abs(y)]
    picked = np.where(duals > 0, *bounds(problem))
    finite = np.isfinite(picked)
    terms = duals[finite] * picked[finite]
    return terms.sum(), abs(terms).sum(), np.max((abs(duals) / (1 + sizes))[~finite], initial=0)


def optimality_error(problem, x, y):
    bound, _, stray = dual_bound(problem, problem.c, y)
    gap = abs(problem.c @ x - bound) / (1 + abs(problem.c) @ abs(x))
    return max(violation(problem, x, *bounds(problem)), stray, gap)


def assert_farkas(problem, y):
    bound, size, stray = dual_bound(problem, 0 * problem.c, y / abs(y).max())
    assert bound > 1e-12 * size
    assert stray <= 1e-6 * bound


def assert_ray(problem, x):
    x = x / abs(x).max()
    cone = (np.where(np.isfinite(side), 0, side) for side in bounds(problem))
    assert violation(problem, x, *cone) <= 1e-9
    assert problem.c @ x < -1e-9 * (abs(problem.c) @ abs(x))


def check(problem, interior=False, tol=1e-9):
    """Solve through presolve, check the answer on the original, and return its status."""
    probe = Probe(problem)
    if probe.farkas is not None:
        assert_farkas(problem, probe.farkas)
        return "infeasible"
    rest = reduced(probe)
    status, answer = highs(rest, interior)
    if status == "infeasible":
        assert_farkas(problem, probe.restore(y=answer))
    elif status == "unbounded":
        assert_ray(problem, probe.restore(x=answer))
    elif status == "optimal":
        x, y = probe.restore(*answer)
        if probe.ray is not None:
            assert_ray(problem, probe.ray)
            assert violation(problem, x, *bounds(problem)) <= tol
            return "unbounded"
        assert optimality_error(problem, x, y) <= tol + 100 * optimality_error(rest, *answer)
        assert problem.c @ x + problem.offset == pytest.approx(
            rest.c @ answer[0] + rest.offset, rel=1e-6, abs=1e-6
        )
    return status


def structured(seed):
    """A small degenerate LP, full of what the rules look for. Most have a planted optimum."""
    rng = np.random.default_rng(seed)
    m, n = rng.integers(1, 14, 2)
    values = [-3, -2, -1, -1, -0.3, 0.1, 1, 1, 2, 7]
    A = rng.choice(values, (m, n)) * (rng.random((m, n)) < rng.uniform(0.1, 0.6))
    for _ in range(2 * rng.integers(4)):
        extra = (
            A[rng.integers(len(A))]
            if rng.random() < 0.6
            else rng.permutation(np.eye(A.shape[1]))[0]
        )
        A = np.vstack([A, rng.choice(values) * extra]).T
    m, n = A.shape
    x = rng.choice([0, 0, 1, -2, 0.7, 5], n)
    point = np.r_[x, np.round(A @ x, 10)]
    below, above = rng.choice([0, 0, 1, 2.5, inf, inf], (2, n + m))
    above[n:][(below[n:] == 0) & (rng.random(m) < 0.5)] = 0
    duals = rng.choice([0, 1, 0.3], n + m) * (below == 0) - rng.choice([0, 2], n + m) * (above == 0)
    c = np.round(duals[:n] + A.T @ duals[n:], 10)
    if seed % 4 == 1:
        c = rng.choice([0, *values], n)
    if seed % 4 == 2:
        point[rng.integers(n + m)] += rng.choice(values)
    return build(c, A, point - below, point + above)


@pytest.mark.parametrize("interior", [False, True])
def test_random_answers_hold_on_the_original(interior):
    seeds = range(0, 2000, 4) if interior else range(1500)
    statuses = [check(structured(seed), interior) for seed in seeds]
    assert statuses.count("optimal") > 490
    if not interior:
        assert min(statuses.count("infeasible"), statuses.count("unbounded")) > 50


def test_decisions_do_not_depend_on_units():
    for seed in range(1000):
        problem, rng = structured(seed), np.random.default_rng(seed)
        rows, cols = (10.0 ** rng.uniform(-9, 9, count) for count in problem.shape)
        scaled = build(
            problem.c * cols * 10.0 ** rng.uniform(-9, 9),
            problem.A * rows[:, None] * cols,
            *(side * np.r_[1 / cols, rows] for side in bounds(problem)),
        )
        one, other = Probe(problem), Probe(scaled)
        assert (one.farkas is None, one.ray is None) == (other.farkas is None, other.ray is None)
        if one.farkas is None:
            assert one.reduced()[-1][1:] == other.reduced()[-1][1:]


def read(path):
    solver = highspy.Highs()
    solver.setOptionValue("output_flag", False)
    solver.readModel(str(path))
    lp = solver.getLp()
    matrix = lp.a_matrix_
    A = sp.csc_array((matrix.value_, matrix.index_, matrix.start_), (lp.num_row_, lp.num_col_))
    lower, upper = np.r_[lp.col_lower_, lp.row_lower_], np.r_[lp.col_upper_, lp.row_upper_]
    return build(lp.col_cost_, A, lower, upper, lp.offset_)


@pytest.mark.parametrize("folder", ["netlib", "netlib-infeasible"])
def test_public_models(data_dir, folder):
    with (data_dir / folder / "index.csv").open() as index:
        models = [model for model in csv.DictReader(index) if int(model["nonzeros"]) < 4000]
    for model in models:
        assert check(read(data_dir / folder / model["file"])) == model["status"], model["file"]
