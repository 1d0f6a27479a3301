"""Newton steps, whole solves and peak memory."""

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


class Pipeline:
    def setup(self):
        self.stack = workloads.chebyshev_stack(1000)[0]
        self.solver = minorant.Solver(workloads.problem("random 50x500"))
        self.solver.solve()
        change = np.random.default_rng(0).uniform(0.99, 1.01, (2, 500))
        self.sides = self.solver.problem.row_lower * change

    def time_batch(self):
        minorant.solve_batch(**self.stack, threads=1)

    def time_two_warm_solves(self):
        for side in self.sides:
            self.solver.update(row_lower=side)
            self.solver.solve()
