"""Loose bounds and penalties that outnumber the data that decide the answer."""

import numpy as np
import pytest

from minorant import Problem, solve

INF = np.inf
KINDS = ["loose bounds", "loose rows", "penalties", "both", "one bound binds"]


def drowned(kind, rows, cols, large, small, seed):
    """A problem, and its optimum. That is planted, on `rows` columns."""
    rng = np.random.default_rng(seed)
    A, x, y = rng.standard_normal((rows, cols)), np.zeros(cols), rng.standard_normal(rows)
    x[:rows] = rng.uniform(0.5, 2, rows)
    reduced = np.where(x > 0, 0, rng.uniform(0.5, 2, cols))
    c, upper = A.T @ y + reduced, np.full(cols, INF)
    if kind in ("penalties", "both"):
        c *= small
        c[3 * rows :] = large
    if kind != "penalties":
        x *= small
        upper[:] = INF if kind == "loose rows" else large
    lower_sides = upper_sides = A @ x
    if kind == "loose rows":
        A = np.r_[A, rng.standard_normal((3 * rows, cols))]
        lower_sides = np.r_[lower_sides, np.full(3 * rows, -large)]
        upper_sides = np.r_[upper_sides, np.full(3 * rows, large)]
    if kind == "one bound binds":  # with a cost that keeps it from drowning the objective
        A[:, -1], c[-1], x[-1] = 0, -small / large, large
    return Problem(c, A, row_lower=lower_sides, row_upper=upper_sides, upper=upper), x


def is_close(problem, result, x):
    return abs(result.objective - problem.c @ x) <= 1e-6 * (abs(problem.c) @ x)


@pytest.mark.parametrize("presolve", [True, False])
@pytest.mark.parametrize(("large", "small"), [(1e6, 1e-3), (1e6, 1e-6), (1e3, 1e-7), (5e7, 1e-2)])
@pytest.mark.parametrize(("rows", "cols"), [(3, 30), (12, 90), (5, 2000)])
@pytest.mark.parametrize("kind", KINDS)
def test_the_few_small_data_decide(kind, rows, cols, large, small, presolve):
    for seed in range(3):
        problem, x = drowned(kind, rows, cols, large, small, seed)
        result = solve(problem, presolve=presolve)
        assert result.status == "optimal"
        assert is_close(problem, result, x)


@pytest.mark.parametrize("epsilon", [1e-13, 1e-11, 1e-9, 1e-6])
def test_epsilons_that_outnumber_the_data_do_not_set_the_scale(epsilon):
    """A chain x[0] <= 500, x[j + 1] <= x[j] + ε, with the last one maximised."""
    n = 40
    A = np.eye(n) - np.eye(n, k=-1)
    c = np.r_[np.full(n - 1, epsilon), -1]
    result = solve(Problem(c, A, row_upper=np.r_[500, np.full(n - 1, epsilon)]), presolve=False)
    assert result.status == "optimal"
    assert result.objective == pytest.approx(-500 + (n - 1) * epsilon * 499, rel=1e-8)


@pytest.mark.parametrize("presolve", [True, False])
def test_the_rounding_error_of_a_zero_proves_nothing(presolve):
    A, noise = [[1, 1, 0], [0, 1, 1]], 0.3 - 0.1 - 0.2
    problem = Problem([1, 1, 1], A, row_lower=[noise, 2], row_upper=[noise, 2])
    assert noise < 0
    assert solve(problem, presolve=presolve).objective == pytest.approx(2)


@pytest.mark.parametrize("presolve", [True, False])
@pytest.mark.parametrize("n", range(17, 42, 4))
def test_a_very_large_solution_is_no_certificate(n, presolve):
    """The expected time until a queue with load 1/2 and room n overflows."""
    A = 1.5 * np.eye(n) - 0.5 * np.eye(n, k=1) - np.eye(n, k=-1)
    A[0, 0], first, time = 0.5, np.eye(n)[0], 2.0 ** (n + 2) - 2 * n - 4
    for problem in (Problem(first, A, row_lower=1), Problem(first, A, row_upper=1, maximize=True)):
        result = solve(problem, presolve=presolve)
        assert result.status == "optimal"
        assert result.objective == pytest.approx(time, rel=1e-7)


def test_one_huge_value_beside_ordinary_ones():
    b = [7e10, 5e10 + 47, -36]
    problem = Problem([3, 5, 4], [[7, 0, 0], [5, 7, -8], [0, -6, 9]], row_lower=b, row_upper=b)
    result = solve(problem)
    assert result.status == "optimal"
    assert result.x == pytest.approx([1e10, 9, 2], rel=1e-9)


def test_large_terms_that_cancel_excuse_nothing_that_can_be_helped():
    A, b = [[8, 1, -4], [8, 5, 0], [-1, 5, 0]], 4e10 + 37
    sides = {"row_lower": [-INF, b, -INF], "row_upper": [-8e9 + 78, b, 4e10 + 4]}
    result = solve(Problem([2, -4, 8], A, upper=[20, 2e10, 2e10], **sides))
    assert result.objective == pytest.approx(-1396 / 15, rel=1e-6)
    b = -7_999_999_965
    sides = {"row_lower": [-INF, b, -INF], "row_upper": [11_999_999_974, b, -45]}
    assert solve(Problem([5, -2], [[-5, 3], [7, -2], [-9, 0]], **sides)).status == "infeasible"


@pytest.mark.parametrize("presolve", [True, False])
def test_a_penalised_slack_that_is_slightly_used(presolve):
    sides = {"row_lower": [100, -INF, -INF], "row_upper": [INF, 50, 49.999]}
    problem = Problem([3, 5, 1e10], [[1, 1, 1], [1, 0, 0], [0, 1, 0]], **sides)
    result = solve(problem, presolve=presolve)
    assert result.status == "optimal"
    assert result.objective == pytest.approx(10_000_399.995, rel=1e-8)
