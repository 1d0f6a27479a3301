"""cobra's genome-scale models as plain LPs, with bounds near and far, against HiGHS."""

import functools
from importlib.resources import files

import numpy as np
import pytest
import scipy.optimize
import scipy.sparse as sp

from minorant import Problem, Solver, solve

cobra = pytest.importorskip("cobra")
pytestmark = pytest.mark.tools


@functools.cache
def network(name):
    model = cobra.io.read_sbml_model(str(files("cobra.data") / f"{name}.xml.gz"))
    S = sp.csr_array(cobra.util.create_stoichiometric_matrix(model, array_type="lil"))
    growth = np.array([reaction.objective_coefficient for reaction in model.reactions])
    return S, growth, np.array([reaction.bounds for reaction in model.reactions], float)


def least(S, c, bounds, **options):
    problem = Problem(c, S, row_lower=0, row_upper=0, lower=bounds[:, 0], upper=bounds[:, 1])
    result = solve(problem, **options)
    expected = scipy.optimize.linprog(c, A_eq=S, b_eq=np.zeros(S.shape[0]), bounds=bounds)
    assert result.status == {0: "optimal", 2: "infeasible"}[expected.status]
    if expected.status == 0:
        assert result.objective == pytest.approx(expected.fun, rel=1e-6, abs=1e-6)
    return result


@pytest.mark.parametrize("far", [1e3, 1e7])
@pytest.mark.parametrize("name", ["textbook", "iJO1366", "salmonella"])
def test_growth_knock_outs_and_variability(name, far):
    S, growth, bounds = network(name)
    bounds = np.where(abs(bounds) >= 1000, np.sign(bounds) * far, bounds)
    best, rng = least(S, -growth, bounds, crossover=False), np.random.default_rng(0)
    for reaction in rng.choice(np.flatnonzero(abs(best.x) > 1e-3), 6):
        least(S, -growth, bounds * (np.arange(len(bounds)) != reaction)[:, None])
    bounds[growth != 0, 0] = -0.9 * best.objective
    for reaction in rng.choice(len(bounds), 6):
        for sign in 1, -1:
            least(S, sign * (np.arange(len(bounds)) == reaction), bounds)


def test_an_optimum_of_zero_among_large_terms():
    """With growth held at its optimum, most fluxes are zero, and their gap is all rounding."""
    S, growth, bounds = network("iJO1366")
    sides = {"row_lower": 0, "row_upper": 0, "lower": bounds[:, 0], "upper": bounds[:, 1]}
    solver = Solver(Problem(growth, S, maximize=True, **sides), crossover=True)
    solver.update(lower=solver.solve().objective, cols=growth.nonzero()[0])
    results = []
    for reaction in range(len(growth)):
        solver.update(c=1.0 * (np.arange(len(growth)) == reaction))
        results.append(solver.solve())
    assert {result.status for result in results} == {"optimal"}
    assert sum(result.iterations > 0 for result in results) < 0.01 * len(results)
