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
