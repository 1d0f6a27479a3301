import numpy as np
import pytest

import minorant

cp = pytest.importorskip("cvxpy")
helpers = pytest.importorskip("cvxpy.tests.solver_test_helpers")


@pytest.mark.parametrize("name", [*map(str, range(7)), "bound_attr"])
def test_cvxpys_standard_lps(name):
    getattr(helpers.StandardTestLPs, f"test_lp_{name}")(solver=minorant.cvxpy.Minorant())


@pytest.mark.parametrize("name", ["test_lp_ineq_constraints", "test_lp_eq_constraints"])
def test_cvxpys_infeasible_lps(name):
    getattr(helpers.StandardTestInfeasibleProblems, name)(solver=minorant.cvxpy.Minorant())


def test_options_and_statistics():
    rng, x = np.random.default_rng(0), cp.Variable(5)
    loss = cp.norm1(rng.standard_normal((30, 5)) @ x - rng.standard_normal(30))
    problem = cp.Problem(cp.Maximize(7 - loss))
    expected = problem.solve(solver=cp.SCIPY)
    assert problem.solve(solver=minorant.cvxpy.Minorant()) == pytest.approx(expected)
    stats = problem.solver_stats
    assert (stats.solver_name, stats.num_iters) == ("MINORANT", stats.extra_stats.iterations)
    with pytest.warns(UserWarning, match="inaccurate"):
        problem.solve(solver=minorant.cvxpy.Minorant(), max_iter=1)
    assert problem.status == cp.USER_LIMIT


def test_what_is_not_an_lp_is_refused():
    x = cp.Variable(2, integer=True)
    with pytest.raises(cp.SolverError):
        cp.Problem(cp.Minimize(cp.sum(x)), [x >= 0.5]).solve(solver=minorant.cvxpy.Minorant())
