import numpy as np
import pytest
import scipy.sparse as sp
import workloads
from checks import farkas_holds, is_right, ray_holds, satisfies_optimality

from minorant import Problem, paper, solve
from minorant._linalg.registry import LINEAR_SOLVERS

INF = np.inf


def own_steps(problem, **options):
    return solve(problem, method="barrier", presolve=False, crossover=False, **options)


@pytest.mark.parametrize("example", paper.table_2(), ids=lambda example: example.name)
def test_table_2_takes_at_most_three_steps(example):
    n = example.problem.shape[0]
    result = solve(example.problem, method="barrier", x0=example.x0, eta0=1e-6 / (2 * n), tol=1e-6)
    assert is_right(example.problem, result, 0)
    assert 1 <= result.iterations <= 3


@pytest.mark.parametrize("example", paper.table_1(), ids=lambda example: example.name)
def test_the_papers_form_2(example):
    first = example.problem
    second = Problem(
        first.row_lower, first.A.T, row_lower=first.c, row_upper=first.c, maximize=True
    )
    result = solve(second, method="barrier", presolve=False)
    assert is_right(second, result, example.objective)


@pytest.mark.parametrize("linear_solver", LINEAR_SOLVERS)
@pytest.mark.parametrize("family", ["random", "standard", "quantile", "game", "minimax"])
def test_general_problems_with_an_interior(family, linear_solver):
    problem = workloads.problem(f"{family} 12x40")
    result = solve(problem, method="barrier", linear_solver=linear_solver)
    assert is_right(problem, result, solve(problem).objective)
    assert satisfies_optimality(problem, result)


def test_every_iterate_is_strictly_feasible():
    example, points = paper.table_1()[4], []
    solve(example.problem, method="barrier", x0=example.x0, callback=lambda i: points.append(i.x))
    assert len(points) > 3
    assert all(np.all(example.problem.A @ x > example.problem.row_lower) for x in points)


@pytest.mark.parametrize("x0", [-np.ones(5), np.zeros(5)])
def test_a_start_that_is_not_strictly_feasible_is_replaced_with_a_warning(x0):
    example = paper.table_1()[4]
    with pytest.warns(UserWarning, match="x0 is not strictly feasible"):
        result = solve(example.problem, method="barrier", x0=x0)
    assert is_right(example.problem, result, example.objective)


NO_CENTRE = {
    "no strictly feasible point": (Problem([1, 2], [[1, 1], [-1, -1]], row_lower=[1, -1]), 1),
    "unbounded optima": (Problem([1, 0], sp.csr_array([[1.0, 1]]), row_lower=1), 0),
    "a line of optima": (Problem([1, -1], [[2, 2], [1, -1]], row_lower=[-INF, 2], lower=-INF), 2),
    "only equalities": (Problem([1, 1], [[1, 1]], row_lower=3, row_upper=3, lower=-INF), 3),
}


@pytest.mark.parametrize("name", NO_CENTRE)
def test_problems_without_a_centre(name):
    problem, objective = NO_CENTRE[name]
    assert is_right(problem, own_steps(problem), objective)


def test_a_start_from_which_the_barrier_has_no_minimum():
    problem, objective = NO_CENTRE["unbounded optima"]
    assert is_right(problem, own_steps(problem, x0=[1, 1]), objective)


@pytest.mark.parametrize(
    "problem",
    [
        Problem([1, 1], [[1, 1], [1, 1]], row_lower=[2, -INF], row_upper=[INF, 1]),
        Problem([-1, 0], [[1, -1], [-2, 2]], row_lower=[-2, -INF], row_upper=[-2, 3], lower=-INF),
    ],
    ids=["bounded", "with a ray too"],
)
def test_infeasible(problem):
    assert farkas_holds(problem, own_steps(problem).certificate)


@pytest.mark.parametrize("x0", [None, [1, 1]])
def test_unbounded(x0):
    problem = Problem([-1, -1], [[1, -1]], row_upper=1)
    assert ray_holds(problem, own_steps(problem, x0=x0).certificate)


def test_the_published_starts_take_the_released_steps():
    started = [example for example in paper.table_1() if example.x0 is not None]
    counts = [own_steps(example.problem, x0=example.x0, tol=1e-6).iterations for example in started]
    assert counts == [12, 14, 17]


def test_the_log_falls():
    trace = own_steps(workloads.problem("standard 12x40"), trace=True).trace
    for name in ("eta", "dual_residual"):
        values = np.maximum(trace[name], 1e-12)
        assert np.all(values <= 3 * np.minimum.accumulate(values)), name
    assert max(trace[-1][name] for name in ("gap", "primal_residual", "dual_residual")) < 1e-4
