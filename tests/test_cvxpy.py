import pickle

import numpy as np
import pytest
import scipy.sparse as sp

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


def planning(rows=40, cols=60):
    """Parameters enter the costs, the right side and the matrix."""
    rng = np.random.default_rng(0)
    A = rng.random((rows, cols))
    parameters = [cp.Parameter(n, value=1 + rng.random(n)) for n in (cols, rows, cols, cols)]
    price, stock, usage, capacity = parameters
    x = cp.Variable(cols, bounds=[0, 1.5])
    constraints = [A @ x <= 9 * stock, usage @ x <= 30, x <= capacity]
    return cp.Problem(cp.Maximize(price @ x), constraints), parameters


def test_a_change_of_parameters_takes_no_compilation_and_only_pivots(monkeypatch):
    (problem, parameters), (reference, twins) = planning(), planning()
    problem.solve(solver=minorant.cvxpy.Minorant(crossover=True, tol=1e-9))
    monkeypatch.setattr(problem, "_construct_chain", None)
    rng, pivots = np.random.default_rng(1), 0
    for step in range(12):
        changed = parameters[step % 4]
        changed.value = twins[step % 4].value = changed.value * rng.uniform(0.9, 1.1, changed.size)
        found = problem.solve(solver=minorant.cvxpy.Minorant(crossover=True, tol=1e-9))
        assert found == pytest.approx(reference.solve(solver=cp.SCIPY), rel=1e-9)
        assert problem.constraints[0].dual_value == pytest.approx(
            reference.constraints[0].dual_value, abs=1e-7
        )
        assert problem.solver_stats.num_iters == 0
        pivots += problem.solver_stats.extra_stats.pivots
    assert 0 < pivots < 12 * 20


def test_a_cold_start_gives_the_first_solves_bits():
    problem, (price, *_) = planning()
    solver, first = minorant.cvxpy.Minorant(), price.value
    problem.solve(solver=solver)
    expected = problem.solver_stats.extra_stats
    price.value = first[::-1]
    problem.solve(solver=solver)
    price.value = first
    problem.solve(solver=solver, warm_start=False)
    found = problem.solver_stats.extra_stats
    assert (found.iterations, found.pivots) == (expected.iterations, expected.pivots)
    assert found.x.tolist() == expected.x.tolist()


def test_warm_solves_pass_through_infeasibility():
    problem, (_, stock, *_) = planning()
    solver, first = minorant.cvxpy.Minorant(), stock.value
    expected = problem.solve(solver=solver)
    stock.value = -first
    assert problem.solve(solver=solver) == -np.inf
    stock.value = first
    assert problem.solve(solver=solver) == pytest.approx(expected, rel=1e-8)


def test_other_options_are_obeyed_whatever_is_cached():
    problem, _ = planning()
    for built, given in ({}, {}), ({"trace": True}, {}), ({}, {}), ({}, {"trace": True}), ({}, {}):
        problem.solve(solver=minorant.cvxpy.Minorant(**built), **given)
        assert (problem.solver_stats.extra_stats.trace is not None) == bool(built | given)


def test_a_basis_starts_another_problem():
    (problem, _), (twin, _) = planning(), planning()
    problem.solve(solver=minorant.cvxpy.Minorant(), crossover=True)
    twin.solve(solver=minorant.cvxpy.Minorant(), basis=problem.solver_stats.extra_stats.basis)
    assert twin.value == pytest.approx(problem.value)
    assert twin.solver_stats.num_iters == twin.solver_stats.extra_stats.pivots == 0


def test_crossover_breaks_a_tie():
    x = cp.Variable((12, 12), nonneg=True)
    problem = cp.Problem(cp.Minimize(cp.sum(x)), [x.sum(axis=0) == 1, x.sum(axis=1) == 1])
    problem.solve(solver=minorant.cvxpy.Minorant(), crossover=True)
    assert x.value == pytest.approx(x.value.round(), abs=1e-12)


def test_a_solved_problem_can_be_pickled():
    problem, _ = planning()
    expected = problem.solve(solver=minorant.cvxpy.Minorant())
    twin = pickle.loads(pickle.dumps(problem))
    assert twin.solve(solver=minorant.cvxpy.Minorant()) == pytest.approx(expected)


@pytest.mark.parametrize("limit", [{"time_limit": 0}, {"max_iter": 0}, {"cutoff": 1}])
def test_a_limit_or_a_cutoff_is_a_user_limit(limit):
    rng, x = np.random.default_rng(0), cp.Variable(900, nonneg=True)
    A = sp.csr_array(rng.random((300, 900)) < 0.01, dtype=float)
    problem = cp.Problem(cp.Minimize(rng.uniform(1, 2, 900) @ x), [A @ x == A @ np.ones(900)])
    with pytest.warns(UserWarning, match="inaccurate"):
        problem.solve(solver=minorant.cvxpy.Minorant(), **limit)
    assert problem.status == cp.USER_LIMIT
    assert np.isnan(x.value).all() == np.isnan(problem.solver_stats.extra_stats.objective)
    problem.solve(solver=minorant.cvxpy.Minorant())
    assert problem.status == cp.OPTIMAL
