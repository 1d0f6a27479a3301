"""The branch-and-bound example against the same nodes on highspy: python bench/tree_search.py

The example runs once, and its calls are recorded. Each solver then makes the same solves, from its
own bases. The time is that of the changes, the solves and reading the answers.
"""

import runpy
from functools import partial
from pathlib import Path

import highspy
import numpy as np
import scipy.sparse as sp
from sequences import loaded_highs
from threadpoolctl import threadpool_limits
from timing import best_times, geometric_mean, print_header, print_row, seconds

import minorant

EXAMPLE = runpy.run_path(str(Path(__file__).parent.parent / "examples" / "branch_and_bound.py"))
NODES = 200


def covering(rows, cols):
    rng = np.random.default_rng(0)
    A = sp.csr_array(1.0 * (rng.random((rows, cols)) < 12 / cols))
    return minorant.Problem(rng.integers(10, 30, cols), A, row_lower=1, upper=1)


def assignment(agents, jobs):
    """Each job goes to one agent, whose capacity is limited."""
    rng = np.random.default_rng(0)
    needs = rng.integers(5, 26, (agents, jobs))
    A = sp.vstack([sp.hstack([sp.eye_array(jobs)] * agents), sp.block_diag(needs[:, None])])
    row_upper = np.r_[np.ones(jobs), 0.8 * needs.sum(axis=1) // agents]
    sides = {"row_lower": np.r_[np.ones(jobs), np.full(agents, -np.inf)], "row_upper": row_upper}
    return minorant.Problem(rng.integers(10, 51, needs.size), A, upper=1, **sides)


def location(sites, clients):
    """A client is served only by a site that is open."""
    rng = np.random.default_rng(0)
    served = sp.hstack([sp.csr_array((clients, sites)), *[sp.eye_array(clients)] * sites])
    opened = sp.kron(sp.eye_array(sites), np.ones((clients, 1)))
    A = sp.vstack([served, sp.hstack([opened, -sp.eye_array(sites * clients)])])
    c = np.r_[rng.integers(300, 400, sites), rng.integers(100, 200, sites * clients)]
    row_lower = np.r_[np.ones(clients), np.zeros(sites * clients)]
    return minorant.Problem(c, A, row_lower=row_lower, upper=1)


PROBLEMS = {
    "knapsacks 5x40": partial(EXAMPLE["knapsacks"], 5, 40),
    "knapsacks 30x250": partial(EXAMPLE["knapsacks"], 30, 250),
    "assignment 10x100": partial(assignment, 10, 100),
    "covering 200x400": partial(covering, 200, 400),
    "covering 500x1000": partial(covering, 500, 1000),
    "location 30x50": partial(location, 30, 50),
}


class Recorder:
    """Notes each solve after the cuts: its bounds, the solve whose basis it takes, its options."""

    def __init__(self, problem):
        self.solver, self.steps, self.bases = minorant.Solver(problem, method="simplex"), [], {}

    def __getattr__(self, name):
        return getattr(self.solver, name)

    def solve(self, basis=None, **options):
        result, p = self.solver.solve(basis=basis, **options), self.solver.problem
        if options:
            self.steps.append((p.lower, p.upper, self.bases.get(id(basis), [None])[0], options))
            if result.basis is not None:
                self.bases[id(result.basis)] = len(self.steps) - 1, result.basis
        return result


def as_changes(problem, steps):
    """Only the bounds that differ from the last solve's."""
    lower, upper, changes = problem.lower, problem.upper, []
    for new_lower, new_upper, parent, options in steps:
        cols = np.flatnonzero((new_lower != lower) | (new_upper != upper)).astype(np.int32)
        lower, upper = new_lower, new_upper
        changes.append((cols, lower[cols], upper[cols], parent, options))
    return changes


def by_minorant(problem, changes):
    """The optimum of each node that has one."""
    solver, bases, optima = minorant.Solver(problem, method="simplex"), {}, {}
    for step, (cols, lower, upper, parent, options) in enumerate(changes):
        solver.update(cols=cols, lower=lower, upper=upper)
        result = solver.solve(basis=bases.get(parent), **options)
        if "max_iter" not in options and result.status == "optimal":
            bases[step], optima[step], _ = result.basis, result.objective, result.x
        else:
            _ = result.bound
    return optima


def by_highs(problem, changes):
    highs, bases, optima = loaded_highs(problem), {}, {}
    highs.setOptionValue("presolve", "off")
    highs.setOptionValue("simplex_strategy", 1)  # the dual method
    highs.setOptionValue("simplex_dual_edge_weight_strategy", 1)  # Devex needs no set-up
    for step, (cols, lower, upper, parent, options) in enumerate(changes):
        highs.changeColsBounds(len(cols), cols, lower, upper)
        if parent is not None and parent != step - 1:
            highs.setBasis(bases[parent])
        highs.setOptionValue("simplex_iteration_limit", options.get("max_iter", 2**31 - 1))
        highs.setOptionValue("objective_bound", float(options["cutoff"]))
        highs.run()
        objective = highs.getObjectiveValue()
        if (
            "max_iter" not in options
            and highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
        ):
            bases[step], optima[step], _ = (
                highs.getBasis(),
                objective,
                highs.getSolution().col_value,
            )
    return optima


def main():
    ratios = []
    print_header("Problem", "Solves", "minorant", "highspy", "Speed-up")
    for name, make in PROBLEMS.items():
        recorder = Recorder(make())
        EXAMPLE["branch_and_bound"](recorder, NODES)
        recorder.update(lower=0, upper=1)
        replay = recorder.problem, as_changes(recorder.problem, recorder.steps)
        ours, theirs = by_minorant(*replay), by_highs(*replay)
        assert all(np.isclose(ours[step], theirs[step], rtol=1e-7) for step in ours)
        runs = {"ours": partial(by_minorant, *replay), "theirs": partial(by_highs, *replay)}
        times = best_times(runs, 1)
        ratios.append(times["theirs"] / times["ours"])
        print_row(name, len(recorder.steps), *map(seconds, times.values()), f"{ratios[-1]:.1f}×")
    print(f"\nIn the mean: {geometric_mean(ratios):.1f}×")


if __name__ == "__main__":
    with threadpool_limits(1):
        main()
