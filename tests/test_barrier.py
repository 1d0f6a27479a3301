import numpy as np
import pytest
import scipy.sparse as sp
import workloads
from checks import is_right, ray_holds, satisfies_optimality

from minorant import Problem, paper, solve
from minorant._linalg.registry import LINEAR_SOLVERS

INF = np.inf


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


@pytest.mark.parametrize(
    "problem",
    [
        Problem([1, 2], [[1, 1], [-1, -1]], row_lower=[1, -1]),
        Problem([1, 0], sp.csr_array([[1.0, 1]]), row_lower=1),
    ],
    ids=["no strictly feasible point", "unbounded optima"],
)
def test_failed_assumptions_end_quickly_and_point_to_the_default(problem):
    result = solve(problem, method="barrier", presolve=False, crossover=False)
    assert result.status == "no_interior"
    assert "primal-dual" in result.message
    assert result.iterations < 60


def test_infeasible_and_unbounded():
    infeasible = Problem([1, 1], [[1, 1], [1, 1]], row_lower=[2, -INF], row_upper=[INF, 1])
    assert solve(infeasible, method="barrier", presolve=False).status == "infeasible"
    unbounded = Problem([-1, -1], [[1, -1]], row_upper=1)
    assert ray_holds(unbounded, solve(unbounded, method="barrier", presolve=False).certificate)


def test_a_start_that_drifts_off_is_no_feasible_point():
    sides = {"row_lower": [-2, -INF], "row_upper": [-2, 3], "lower": [-INF, 1]}
    problem = Problem([-1, 0], [[1, -1], [-2, 2]], **sides)
    assert solve(problem, method="barrier", presolve=False).status in ("infeasible", "no_interior")


def test_a_run_along_an_unbounded_face_says_so():
    problem = Problem([1, -1], [[2, 2], [-1, 1]], row_upper=[1, -2], lower=-INF)
    assert solve(problem, method="barrier", presolve=False, crossover=False).status == "no_interior"
