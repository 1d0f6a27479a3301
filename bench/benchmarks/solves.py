"""Newton steps, whole solves, the simplex method, solving again and batches."""

import families
import numpy as np
import workloads
from timing import best_times

import minorant
from minorant._linalg.registry import LINEAR_SOLVERS

DENSE = [name for suite in workloads.SUITES.values() for name in suite]


class NewtonStep:
    params = (["random 20x60", "random 200x400", "random 500x1000"], LINEAR_SOLVERS[1:])
    param_names = ("problem", "linear_solver")
    unit = "seconds"

    def track_iteration(self, name, linear_solver):
        """The second to the fourth iteration, without the set-up."""
        problem = workloads.problem(name)
        options = {"linear_solver": linear_solver, "presolve": False}
        times = best_times(
            {n: lambda n=n: minorant.solve(problem, max_iter=n, **options) for n in (1, 4)}, 0.3
        )
        return (times[4] - times[1]) / 3


class WholeSolve:
    params = ([*DENSE, "median 20x20000"],)
    param_names = ("problem",)

    def setup(self, name):
        self.arguments = workloads.arguments(name)

    def time_solve(self, name):
        minorant.solve(minorant.Problem(**self.arguments))

    def peakmem_solve(self, name):
        minorant.solve(minorant.Problem(**self.arguments))


SPARSE = {
    "energy": {"hours": 48},
    "transport": {"n": 100},
    "stochastic": {"scenarios": 30},
}


class SparseSolve:
    params = (list(SPARSE), ["default", "crossover", "simplex"])
    param_names = ("family", "form")

    def setup(self, family, form):
        self.problem = families.FAMILIES[family](**SPARSE[family])
        self.options = {"crossover": {"crossover": True}, "simplex": {"method": "simplex"}}.get(
            form, {}
        )

    def time_solve(self, family, form):
        minorant.solve(self.problem, **self.options)


class SolveAgain:
    params = ([*SPARSE, "random 50x500"],)
    param_names = ("problem",)

    def setup(self, name):
        problem = (
            families.FAMILIES[name](**SPARSE[name]) if name in SPARSE else workloads.problem(name)
        )
        rng = np.random.default_rng(0)
        self.costs = problem.c * rng.uniform(0.99, 1.01, (2, len(problem.c)))
        self.solver = minorant.Solver(problem)
        self.time_two_changes_of_cost(name)

    def time_two_changes_of_cost(self, name):
        for c in self.costs:
            self.solver.update(c=c)
            self.solver.solve()


class Batch:
    params = (workloads.TINY,)
    param_names = ("problem",)

    def setup(self, name):
        self.stack = workloads.stack(name, 1000)[0]

    def time_batch(self, name):
        minorant.solve_batch(**self.stack, threads=1)
