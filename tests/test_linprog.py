import inspect

import numpy as np
import pytest
import scipy.optimize
import scipy.sparse as sp
from scipy.optimize.tests import test_linprog as scipy_tests

from minorant import linprog


class TestSciPysOwnSuite(scipy_tests.LinprogCommonTests):
    method = "highs"
    options = {}  # noqa: RUF012

    # SciPy's own default method fails these two as well.
    test_callback = test_integrality_without_highs = None

    @pytest.fixture(autouse=True)
    def _use_minorant(self, monkeypatch):
        monkeypatch.setattr(scipy_tests, "linprog", linprog)


def general(seed):
    rng = np.random.default_rng(seed)
    A, x = rng.standard_normal((12, 8)), rng.uniform(-1, 1, 8)
    return {
        "c": rng.standard_normal(8),
        "A_ub": A[:9],
        "b_ub": A[:9] @ x + rng.random(9),
        "A_eq": A[9:],
        "b_eq": A[9:] @ x,
        "bounds": [(-1, 1)] * 6 + [(None, 2), (-2, None)],
    }


def test_the_signature_is_scipys():
    assert inspect.signature(linprog) == inspect.signature(scipy.optimize.linprog)


@pytest.mark.parametrize("convert", [np.asarray, np.ndarray.tolist, sp.coo_matrix])
@pytest.mark.parametrize("seed", range(5))
def test_every_field_agrees_with_scipy(seed, convert):
    arguments = general(seed)
    theirs = scipy.optimize.linprog(**arguments)
    ours = linprog(**arguments | {"A_ub": convert(arguments["A_ub"])})
    assert isinstance(ours, scipy.optimize.OptimizeResult)
    assert (ours.status, ours.success) == (0, True)
    for name in ("x", "fun", "slack", "con"):
        np.testing.assert_allclose(ours[name], theirs[name], atol=1e-8)
    for name in ("ineqlin", "eqlin", "lower", "upper"):
        np.testing.assert_allclose(ours[name].marginals, theirs[name].marginals, atol=1e-8)
        np.testing.assert_allclose(ours[name].residual, theirs[name].residual, atol=1e-8)


def test_callback_and_options(capsys):
    seen, arguments = [], general(0)
    result = linprog(**arguments, callback=seen.append, options={"maxiter": 2, "disp": True})
    assert (result.status, result.nit, [state.nit for state in seen]) == (1, 2, [1, 2])
    np.testing.assert_allclose(seen[0].slack, arguments["b_ub"] - arguments["A_ub"] @ seen[0].x)
    assert "objective" in capsys.readouterr().out
    assert linprog(**arguments, options={"time_limit": 0}).status == 1
    with pytest.warns(scipy.optimize.OptimizeWarning, match="Unknown solver options: speed"):
        linprog(**arguments, method="interior-point", options={"speed": 11, "tol": 1e-9})


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"integrality": [0, 1] + [0] * 6}, "variable 1 as not continuous"),
        ({"b_eq": [1, np.nan, 1]}, r"b_eq\[1\] is nan"),
        ({"b_ub": None}, "b_ub has shape"),
        ({"A_eq": np.ones((3, 2))}, "A_eq has shape"),
        ({"A_ub": sp.eye_array(9, 8) * np.inf}, r"A_ub\[0, 0\] is inf"),
        ({"bounds": [(0, 1)] * 3}, "bounds has shape"),
        ({"method": "newton"}, "Unknown solver"),
    ],
)
def test_bad_input_is_named_in_scipys_terms(changes, message):
    with pytest.raises(ValueError, match=message):
        linprog(**general(0) | changes)
