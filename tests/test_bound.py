"""`bound` is never beyond the optimum, and `cutoff` rests on it."""

import itertools

import documented
import networks
import numpy as np
import planted
import public
import pytest
import scipy.sparse as sp
import workloads
from rational import solve_exactly

from minorant import Problem, Solver, solve, solve_batch
from minorant._verify.probe import Verifier

INF = np.inf
ROUTES = [
    {},
    {"method": "simplex"},
    {"method": "simplex", "presolve": False},
    {"method": "primal-dual", "crossover": False},
    {"method": "primal-dual", "presolve": False},
    {"method": "barrier"},
    {"method": "pdhg"},
]
every_route = pytest.mark.parametrize("route", ROUTES, ids=str)


def planted_optimum(seed):
    rng = np.random.default_rng(seed)
    return planted.optimal(rng, *rng.integers(1, 9, 2)), rng


def maximised(p, offset):
    sides = {name: getattr(p, name) for name in ("row_lower", "row_upper", "lower", "upper")}
    return Problem(-p.c, p.A, maximize=True, offset=offset, **sides)


def test_any_duals_give_a_bound_in_exact_arithmetic_and_the_documented_one():
    finite = 0
    for seed in range(150):
        case, rng = planted_optimum(seed)
        problem = case.problem([np.asarray, sp.csr_array][seed % 2])
        optimum, best = solve_exactly(case.problem())[1], solve(problem)
        for error in (0, 1e-15, 1e-9, 1e-3, 1, 1e15):
            y = best.row_duals + error * rng.normal(size=problem.shape[0])
            bound = Verifier(problem).bound(best.x, y)
            assert bound <= optimum
            if error == 0:
                assert bound == pytest.approx(optimum, rel=1e-9, abs=1e-9)
            elif error >= 1e-3:
                expected = documented.lines["dual_bound"](problem, best.x, y)
                rounding = 1e-11 * (100 + error)  # which the page leaves out
                assert bound == pytest.approx(expected, rel=1e-9, abs=rounding)
                finite += bound > -INF
    assert 50 < finite < 400


def test_huge_duals_that_cancel_excuse_no_cost():
    problem = Problem([-1, 0], [[1, -1], [1, -1], [0, 1]], row_lower=0, row_upper=[0, 0, 5])
    for size in 10.0 ** np.arange(0, 30):
        assert Verifier(problem).bound([0, 0], [size, -size, 0]) <= -5


def test_a_row_bounds_a_column_that_has_no_bound():
    problem = Problem([-1, -2], [[1, 1]], row_upper=4)
    assert Verifier(problem).bound([0, 0], [0]) == pytest.approx(-12)
    assert Verifier(Problem([-1, -2], [[1, -1]], row_upper=4)).bound([0, 0], [0]) == -INF


def lever(n, cost):
    """And its optimum. Each of n columns may be twice the next, and the last is at most 1."""
    chain = np.eye(n - 1, n + 1) - 2 * np.eye(n - 1, n + 1, 1)
    A = np.r_[chain, -np.eye(1, n + 1) - np.eye(1, n + 1, n)]
    sides = {"lower": np.r_[np.zeros(n), 1], "upper": np.r_[np.full(n - 1, INF), 1, INF]}
    problem = Problem(np.r_[cost, np.zeros(n - 1), 1], A, row_upper=0, **sides)
    return problem, 1 + cost * 2.0 ** (n - 1)


@every_route
@pytest.mark.parametrize(("cost", "tol"), [(-1e-9, 1e-8), (-1e-7, 1e-6)])
def test_a_tiny_cost_at_the_end_of_a_long_lever_is_not_excused(cost, tol, route):
    problem, optimum = lever(40, cost)
    for limit in (0, 1, 2, 4, 8, 30):
        result = solve(problem, max_iter=limit, cutoff=0.95, tol=tol, **route)
        assert result.status != "cutoff"
        assert result.bound <= optimum
    result = solve(problem, tol=tol, **route)
    assert result.bound <= optimum
    assert result.status != "optimal" or result.objective == pytest.approx(optimum)


def check_draw(seed, route):
    """Gives the count of finite bounds before the end."""
    case, finite = planted.draw(seed), 0
    problem = case.problem([np.asarray, sp.csr_array][seed % 2])
    for limit in (0, 1, 2, 4, 8, 16, None):
        result = solve(problem, max_iter=limit, **route)
        if result.status in ("optimal", "infeasible", "unbounded"):
            if result.status == "optimal":
                assert result.bound <= result.objective
            else:
                assert result.bound == (INF if result.status == "infeasible" else -INF)
        if case.status == "optimal":
            slack = 1e-9 * (case.unit + abs(case.objective))  # some cases carry noise
            assert result.bound <= case.objective + slack
            finite += result.status != "optimal" and result.bound > -INF
    return finite


@every_route
def test_no_limit_gives_a_bound_beyond_the_optimum_in_any_units(route):
    assert sum(check_draw(seed, route) for seed in range(120)) > 0


@pytest.mark.slow
def test_no_limit_gives_a_bound_beyond_the_optimum_of_a_public_model(data_dir):
    for name, problem, optimum in public.models(data_dir / "netlib", most_nonzeros=10_000):
        slack = 1e-9 * abs(optimum)  # the index has eleven digits
        for method, limit in itertools.product(("simplex", "primal-dual"), (5, 10, 20, 200)):
            assert solve(problem, method=method, max_iter=limit).bound <= optimum + slack, name
        assert solve(problem).bound == pytest.approx(optimum, rel=1e-7), name


@every_route
@pytest.mark.parametrize("maximize", [False, True])
def test_the_status_is_cutoff_just_where_the_optimum_is_no_better(route, maximize):
    for seed in range(25):
        case = planted_optimum(seed)[0]
        problem, optimum, better = case.problem(), case.objective, -1
        if maximize:
            problem, optimum, better = maximised(problem, 1000), 1000 - optimum, 1
        for margin in (1e-3, 1, 1e6):
            result = solve(problem, cutoff=optimum + better * margin, **route)
            assert (result.status, result.basis) == ("cutoff", None)
            assert 0 <= better * (result.bound - optimum) <= margin
            assert solve(problem, cutoff=optimum - better * margin, **route).status == "optimal"
        assert solve(problem, cutoff=-better * INF, **route).status == "optimal"


@every_route
def test_a_cutoff_hides_no_ray(route):
    for seed in range(25):
        problem = planted.unbounded(np.random.default_rng(seed), 5, 6).problem()
        result = solve(problem, cutoff=-1e9, **route)
        assert (result.status, result.bound) == ("unbounded", -INF)


def test_a_cutoff_hides_no_shallow_ray():
    problem = Problem([-1e-8, 1], [[1, 1]], row_lower=1, lower=[0, 1])
    assert solve(problem, method="primal-dual", presolve=False, cutoff=0.5).status == "unbounded"


def test_a_cutoff_saves_pivots_on_a_tall_problem():
    problem = covering(5000, 10, 1, np.asarray)
    whole = solve(problem)
    cut = solve(problem, cutoff=-3 + (whole.objective + 3) / 2)
    assert cut.status == "cutoff"
    assert cut.pivots < whole.pivots / 2


def covering(rows, cols, density, convert):
    rng = np.random.default_rng(0)
    A = rng.uniform(1, 2, (rows, cols)) * (rng.random((rows, cols)) < density)
    return Problem(rng.uniform(1, 2, cols), convert(A), row_lower=1, offset=-3)


SHAPES = [(40, 60, 0.5, np.asarray), (300, 500, 0.03, sp.csr_array)]


@pytest.mark.parametrize("shape", SHAPES, ids=["dense", "sparse"])
@pytest.mark.parametrize("route", ROUTES[1:5], ids=str)
def test_a_cutoff_saves_work(route, shape):
    problem = covering(*shape)
    whole = solve(problem, **route)
    cut = solve(problem, cutoff=-3 + (whole.objective + 3) / 2, **route)
    assert cut.status == "cutoff"
    assert cut.iterations + cut.pivots < 0.7 * (whole.iterations + whole.pivots)


@pytest.mark.parametrize("shape", SHAPES, ids=["dense", "sparse"])
def test_each_pivot_of_strong_branching_raises_the_bound(shape):
    solver = Solver(covering(*shape), method="simplex")
    parent = solver.solve()
    solver.update(cols=np.argsort(-parent.x)[:5], upper=0)
    child = solve(solver.problem)
    results = [solver.solve(basis=parent.basis, max_iter=limit) for limit in range(6)]
    assert [(r.status, r.pivots) for r in results] == [("iteration_limit", k) for k in range(6)]
    bounds = [parent.objective - 1e-9, *(result.bound for result in results), child.objective]
    assert np.all(np.diff(bounds) > 0)


@pytest.mark.parametrize("limit", [{"max_iter": 1}, {"time_limit": 0}], ids=str)
def test_the_last_optimum_still_gives_its_bound(limit):
    solver = Solver(covering(*SHAPES[1]))
    parent = solver.solve(crossover=True)
    solver.update(cols=np.argsort(-parent.x)[:5], upper=0)
    result = solver.solve(**limit)
    assert result.status != "optimal"
    assert parent.objective - 1e-9 <= result.bound <= solver.solve().objective


@pytest.mark.parametrize("name", ["random 3x12", "random 20x60", "minimax 10x3000"])
def test_a_batch_takes_a_cutoff_and_gives_bounds_and_row_values(name):
    stack, each = workloads.stack(name, 9, 0)
    optima = np.array([solve(Problem(**arguments)).objective for arguments in each])
    cutoff = np.sort(optima)[3:5].mean()
    batch = solve_batch(**stack, cutoff=cutoff)
    assert batch.status.tolist() == np.where(optima > cutoff, "cutoff", "optimal").tolist()
    assert np.all((np.minimum(optima - 1e-7, cutoff) <= batch.bound) & (batch.bound <= optima))
    for member, arguments in enumerate(each):
        result = batch[member]
        assert result.bound == batch.bound[member]
        assert result.row_values == pytest.approx(arguments["A"] @ result.x, abs=1e-9)


def test_row_values_are_those_of_the_solve():
    A = np.array([[1.0, 0], [0, 2], [3, 2]])
    result = solve(Problem([3, 5], A, row_upper=[4, 12, 18], maximize=True))
    A[:] = 0
    assert result.row_values.tolist() == [2, 12, 18]
    assert np.isnan(solve(Problem([1], [[1]], row_upper=-1)).row_values).all()


def test_pivots_on_a_network_leave_the_bound_of_the_last_optimum():
    solver = Solver(Problem(**networks.clouds(60).arguments))
    parent = solver.solve()
    solver.update(cols=np.argsort(-parent.x)[:5], upper=0)
    result = solver.solve(basis=parent.basis, max_iter=1)
    assert result.status == "iteration_limit"
    assert parent.objective - 1e-9 <= result.bound <= solver.solve().objective


@pytest.mark.parametrize("crossover", [None, False])
@pytest.mark.parametrize("method", ["primal-dual", "barrier"])
def test_an_interior_point_with_an_open_slope_gives_no_wrong_bound_or_optimum(method, crossover):
    for length, cost in itertools.product((20, 30, 40), (-1e-9, -1e-10, -1e-11)):
        problem, optimum = lever(length, cost)
        result = solve(problem, method=method, presolve=False, crossover=crossover)
        assert result.bound <= optimum + 1e-9
        assert result.status != "optimal" or result.objective == pytest.approx(optimum)
