"""The paper's examples."""

import numpy as np
import pytest
from scipy.optimize import linprog

from minorant import paper, solve
from minorant._ipm.steps.registry import STEP_RULES
from minorant._linalg.registry import LINEAR_SOLVERS

EXAMPLES = [*paper.table_1(), paper.variable_size(50)]
each_example = pytest.mark.parametrize("example", EXAMPLES, ids=lambda example: example.name)


@each_example
def test_stated_optimum_agrees_with_highs(example):
    problem = example.problem
    found = linprog(problem.c, -problem.A, -problem.row_lower, bounds=(None, None))
    assert found.fun == pytest.approx(example.objective, rel=1e-10, abs=1e-10)


def test_starts_are_strictly_feasible():
    started = [example for example in EXAMPLES if example.x0 is not None]
    assert len(started) == 4
    for example in started:
        assert np.all(example.problem.A @ example.x0 > example.problem.row_lower)


def test_sizes_are_the_published_ones():
    shapes = [example.problem.shape for example in paper.table_1() + paper.table_2()]
    assert shapes[:5] == [(4, 2), (6, 3), (6, 3), (12, 6), (15, 5)]
    assert shapes[5:] == [(2 * m, m) for m in (50, 100, 200, 400, 500)]


def test_variable_size_takes_any_positive_integer():
    assert paper.variable_size(3).published_iterations == {}
    with pytest.raises(ValueError, match="m is 0"):
        paper.variable_size(0)
    with pytest.raises(TypeError):
        paper.variable_size(2.5)


@pytest.mark.parametrize("linear_solver", LINEAR_SOLVERS)
@pytest.mark.parametrize("method", ["barrier", "primal-dual"])
@pytest.mark.parametrize("step", STEP_RULES)
def test_every_rule_solves_the_examples(step, method, linear_solver):
    for example in EXAMPLES:
        options = {"x0": example.x0} if method == "barrier" else {}
        options |= {"method": method, "step": step, "linear_solver": linear_solver}
        result = solve(example.problem, **options, presolve=False)
        assert result.status == "optimal", example.name
        assert result.iterations > 0
        assert result.objective == pytest.approx(example.objective, rel=1e-7, abs=1e-7)
