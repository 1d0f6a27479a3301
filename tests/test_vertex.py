"""The early ending by pivots. With presolve off, the iteration alone gives the reference."""

import numpy as np
import pytest
from checks import satisfies_optimality

from minorant import Problem, Solver, solve

SHAPES = [(3, 40), (40, 3), (12, 30), (30, 12), (25, 25), (70, 200), (200, 70)]


def two_sided(rows, cols, seed):
    """Every column and every row has two bounds, so pivots meet both."""
    rng = np.random.default_rng(seed)
    A, x = rng.standard_normal((rows, cols)), rng.uniform(-0.5, 0.5, cols)
    below, above = rng.uniform(0.1, 2, (2, rows))
    sides = {"row_lower": A @ x - below, "row_upper": A @ x + above}
    return Problem(rng.standard_normal(cols), A, lower=-0.6, upper=0.6, **sides)


@pytest.mark.parametrize(("rows", "cols"), SHAPES)
def test_pivots_reach_the_optimum_between_two_bounds(rows, cols):
    for seed in range(8):
        problem = two_sided(rows, cols, seed)
        result, reference = solve(problem), solve(problem, presolve=False)
        assert result.iterations <= 4 < reference.iterations
        assert satisfies_optimality(problem, result)
        assert np.allclose(result.x, reference.x, atol=1e-7)


@pytest.mark.parametrize(("rows", "cols"), SHAPES)
def test_a_long_path_of_pivots_from_a_poor_start(rows, cols):
    problem, rng = two_sided(rows, cols, 0), np.random.default_rng(1)
    solver = Solver(problem)
    solver.solve()
    solver.update(c=problem.c + 0.5 * rng.standard_normal(cols))
    result = solver.solve()
    assert result.iterations <= 1
    assert np.allclose(result.x, solve(solver.problem, presolve=False).x, atol=1e-7)


def test_an_unchanged_problem_needs_no_step():
    solver = Solver(two_sided(30, 12, 0))
    first, again = solver.solve(), solver.solve()
    assert (again.status, again.iterations) == ("optimal", 0)
    assert np.allclose(again.x, first.x, rtol=0, atol=1e-12)
