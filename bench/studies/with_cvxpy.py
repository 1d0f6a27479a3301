"""CVXPY, against its default, Clarabel, and against HiGHS."""

from functools import partial

import cvxpy as cp
import numpy as np
from cvxpy.reductions.solvers.solving_chain import SolvingChain

import minorant
from studies.clock import Entrant


def portfolio(solver, assets=100, scenarios=2000):
    """The least conditional value at risk, for a given return."""
    rng = np.random.default_rng(0)
    factors = rng.standard_normal((scenarios, 5)) @ rng.normal(0, 0.01, (5, assets))
    returns = factors + rng.normal(rng.uniform(0, 0.002, assets), 0.02, (scenarios, assets))
    shares, level = cp.Variable(assets, nonneg=True), cp.Variable()
    risk = level + cp.sum(cp.pos(-returns @ shares - level)) / (0.05 * scenarios)
    wanted = [cp.sum(shares) == 1, returns.mean(axis=0) @ shares >= 0.0015]
    return partial(cp.Problem(cp.Minimize(risk), wanted).solve, solver=solver)


def sweep(solver, points=200, features=20):
    rng = np.random.default_rng(0)
    X = rng.standard_normal((points, features))
    y = X @ rng.standard_normal(features) + rng.standard_normal(points)
    weights, penalty = cp.Variable(features), cp.Parameter(nonneg=True)
    problem = cp.Problem(cp.Minimize(cp.norm1(X @ weights - y) + penalty * cp.norm1(weights)))

    def at(value):
        penalty.value = value
        return problem.solve(solver=solver)

    return lambda: [at(value) for value in np.geomspace(0.1, 50, 100)]


def entrants(study):
    solvers = {"minorant": minorant.cvxpy.Minorant(), "Clarabel": cp.CLARABEL, "HiGHS": cp.HIGHS}
    return {
        name: Entrant(partial(study, solver), (SolvingChain, "solve_via_data"))
        for name, solver in solvers.items()
    }


STUDIES = {
    "a portfolio, 100 assets × 2,000 scenarios": entrants(portfolio),
    "100 penalties of a robust lasso": entrants(sweep),
}
