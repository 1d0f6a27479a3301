"""Transport, assignment and flow problems, from nothing and from the last basis."""

import networks
import numpy as np

import minorant


class Network:
    params = (list(networks.FAMILIES),)
    param_names = ("family",)

    def setup(self, family):
        self.arguments = networks.FAMILIES[family]().arguments

    def time_solve(self, family):
        minorant.solve(minorant.Problem(**self.arguments), crossover=True)

    def peakmem_solve(self, family):
        minorant.solve(minorant.Problem(**self.arguments), crossover=True)


class NetworkAgain:
    params = (["clouds", "random_flow"],)
    param_names = ("family",)

    def setup(self, family):
        problem = minorant.Problem(**networks.FAMILIES[family]().arguments)
        rng = np.random.default_rng(0)
        self.costs = problem.c * rng.uniform(0.99, 1.01, (2, len(problem.c)))
        self.solver = minorant.Solver(problem)
        self.solver.solve()

    def time_two_changes_of_cost(self, family):
        for c in self.costs:
            self.solver.update(c=c)
            self.solver.solve()
