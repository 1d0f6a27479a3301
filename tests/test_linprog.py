import inspect
import itertools

import numpy as np
import pytest
import scipy.optimize
import scipy.sparse as sp
from scipy.optimize.tests import test_linprog as scipy_tests

import minorant
from minorant import linprog


class TestSciPysOwnSuite(scipy_tests.LinprogHiGHSTests):
    method = "highs"
    options = {}  # noqa: RUF012

    test_callback = None  # wants callbacks refused
    test_integrality_without_highs = None  # wants integrality ignored, and fails with HiGHS too
    test_bug_20336 = None  # calls SciPy's own linprog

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
    assert ours.keys() == theirs.keys()
    for name in ("x", "fun", "slack", "con", "mip_node_count", "mip_dual_bound", "mip_gap"):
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


@pytest.mark.parametrize("dtype", [np.int8, np.uint8, np.float32])
def test_repeated_entries_are_added_in_float64(dtype):
    A = sp.coo_array((np.array([100] * 3, dtype), ([0] * 3, [0] * 3)))
    for matrix in (A, sp.csr_array((A.data, A.col, [0, 3]))):
        assert linprog([-1], matrix, [600]).x == pytest.approx([2])
        assert linprog([1], [[1]], [9], matrix, [600]).x == pytest.approx([2])
        assert matrix.data.tolist() == [100] * 3


@pytest.mark.parametrize(
    "option", [{"maxiter": 2.5}, {"maxiter": np.nan}, {"time_limit": "1"}, {"tol": 0}, {"disp": 2}]
)
def test_a_bad_value_is_ignored_with_a_warning(option):
    with pytest.warns(scipy.optimize.OptimizeWarning, match="is ignored: it must"):
        assert linprog(**general(0), options=option | {"presolve": False}).success


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("limit", [np.inf, np.float32("inf"), 1e3, np.int64(1000), 10**30])
def test_any_whole_number_or_infinity_is_a_limit(limit):
    assert linprog(**general(0), options={"maxiter": limit, "time_limit": limit}).success


def network(kind, n, rng):
    """The arcs and the supplies of a network. Costs of 1 or 2 make it full of ties."""
    if kind in ("assignment", "transport"):
        arcs = [(i, n + j) for i in range(n) for j in range(n)]
        supply = rng.integers(1, 9, n) if kind == "transport" else np.ones(n)
        return arcs, np.r_[supply, -rng.permutation(supply)]
    grid = np.arange(n * n).reshape(n, n)
    arcs = [*zip(grid[:-1].flat, grid[1:].flat, strict=True)]
    arcs += zip(grid[:, :-1].flat, grid[:, 1:].flat, strict=True)
    return arcs, np.r_[1, np.zeros(n * n - 2), -1] * (5 if kind == "flow" else 1)


@pytest.mark.parametrize("method", ["highs", "highs-ipm"])
@pytest.mark.parametrize("n", [3, 4, 5, 8, 13, 30])
@pytest.mark.parametrize("kind", ["assignment", "transport", "shortest path", "flow"])
def test_tied_networks_give_whole_numbers(kind, n, method):
    rng = np.random.default_rng(n)
    arcs, supply = network(kind, n, rng)
    ends = np.ravel(arcs), np.repeat(np.arange(len(arcs)), 2)
    A = sp.coo_array((np.tile([1, -1], len(arcs)), ends))
    for dearest, matrix in itertools.product([1, 2], [A, A.toarray()][: 1 + (n < 30)]):
        c = rng.integers(1, dearest + 1, len(arcs))
        arguments = {"A_eq": matrix, "b_eq": supply, "bounds": (0, 3 if kind == "flow" else None)}
        result = linprog(c, **arguments, method=method)
        np.testing.assert_allclose(result.x, result.x.round(), rtol=0, atol=1e-12)
        assert np.array_equal(A @ result.x.round(), supply)
        assert result.fun == round(scipy.optimize.linprog(c, **arguments).fun)


def test_a_tie_is_split_only_on_request():
    tie = {"c": [1, 1, 1], "A_eq": [[1, 1, 1]], "b_eq": [3]}
    plain = {"presolve": False}
    crossed = linprog(**tie, method="highs-ipm", options=plain)
    assert sorted(crossed.x) == [0, 0, 3]
    for method, options in [("interior-point", plain), ("highs", plain | {"crossover": False})]:
        result = linprog(**tie, method=method, options=options)
        assert (result.x, result.crossover_nit) == (pytest.approx([1, 1, 1]), 0)


def test_the_pivots_of_a_crossover_are_counted():
    A = np.r_[np.kron(np.eye(20), np.ones(20)), np.kron(np.ones(20), np.eye(20))]
    b, c = np.ones(40), np.random.default_rng(0).integers(1, 3, 400)  # an assignment with ties
    result = linprog(c, A_eq=A, b_eq=b, bounds=(0, 1), method="highs-ipm")
    problem = minorant.Problem(c, A, row_lower=b, row_upper=b, upper=1)
    same = minorant.solve(problem, method="primal-dual", crossover=True)
    assert (result.nit, result.crossover_nit) == (same.iterations, same.pivots)
    assert result.crossover_nit > 0


@pytest.mark.parametrize(("tolerance", "status"), [(None, 2), (1e-6, 2), (1e-4, 0)])
def test_the_feasibility_tolerance_is_a_rows_allowance(tolerance, status):
    A, b = np.array([[1, 1], [-1, -1]]), np.array([1, -1.00005])
    result = linprog([1, 2], A, b, options={"primal_feasibility_tolerance": tolerance})
    assert result.status == status
    assert status or max(A @ result.x - b) <= tolerance
