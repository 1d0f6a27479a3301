"""One short visit to each method and back end, for platforms that are tested under emulation."""

import numpy as np
import planted
import public
import pytest
import scipy.sparse as sp
from checks import is_right

from minorant import solve, solve_batch
from minorant._ipm.steps.registry import STEP_RULES
from minorant._linalg.registry import LINEAR_SOLVERS
from minorant._model.options import METHODS


@pytest.mark.parametrize("method", METHODS)
def test_the_smallest_netlib_models(data_dir, method):
    models = list(public.models(data_dir / "netlib", 400, 3000))
    assert len(models) >= 25
    for name, problem, objective in models:
        assert is_right(problem, solve(problem, method=method), objective), name


@pytest.mark.parametrize("convert", [np.asarray, sp.csr_array], ids=["dense", "sparse"])
@pytest.mark.parametrize("shape", [(5, 7), (67, 93), (900, 11), (13, 1100)], ids=str)
@pytest.mark.parametrize("method", METHODS)
def test_each_method_on_each_shape(method, shape, convert):
    case = planted.optimal(np.random.default_rng(0), *shape)
    problem = case.problem(convert)
    assert is_right(problem, solve(problem, method=method), case.objective)


@pytest.mark.parametrize(
    "options",
    [{"linear_solver": name} for name in LINEAR_SOLVERS]
    + [{"method": "barrier", "step": name} for name in STEP_RULES],
    ids=str,
)
def test_each_back_end_and_step_rule(options):
    case = planted.optimal(np.random.default_rng(1), 21, 35)
    problem = case.problem()
    assert is_right(problem, solve(problem, presolve=False, **options), case.objective)


def test_a_batch():
    """The least cost on the unit simplex is at a corner."""
    c = np.random.default_rng(2).normal(size=(101, 5))
    batch = solve_batch(c, np.ones((1, 5)), row_lower=1, row_upper=1, threads=2)
    assert batch.objective == pytest.approx(c.min(axis=1))
