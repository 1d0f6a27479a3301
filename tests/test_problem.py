import pickle

import numpy as np
import pytest
import scipy.sparse as sp

import minorant
from minorant import Problem, solve

A = np.array([[1.0, 0], [0, 2], [3, 2]])
C, B = np.array([-3.0, -5]), np.array([4.0, 12, 18])
NAN = float("nan")


def read_only(array):
    array = array.copy()
    array.flags.writeable = False
    return array


FORMS = {
    "list": lambda a: a.tolist(),
    "int": lambda a: a.astype(int),
    "float32": lambda a: a.astype(np.float32),
    "fortran": np.asfortranarray,
    "strided": lambda a: np.repeat(a, 2, axis=-1)[..., ::2],
    "reversed": lambda a: a[::-1].copy()[::-1],
    "big-endian": lambda a: a.astype(">f8"),
    "object": lambda a: a.astype(object),
    "read-only": read_only,
}


@pytest.mark.parametrize("form", FORMS)
def test_every_array_form_gives_the_same_bits_and_stays_unchanged(form):
    c, matrix, b = map(FORMS[form], (C, A, B))
    result = solve(Problem(c, matrix, row_upper=b))
    assert result.x.tolist() == [2, 6]
    assert result.row_duals.tolist() == [0, -1.5, -1]
    assert all(map(np.array_equal, (c, matrix, b), (C, A, B)))


@pytest.mark.parametrize("form", ["csr", "csc", "coo", "lil", "dok", "dia", "bsr"])
def test_sparse_formats(form):
    assert solve(Problem(C, sp.coo_matrix(A).asformat(form), row_upper=B)).objective == -36


def test_repeated_sparse_entries_are_summed_in_a_copy():
    matrix = sp.csr_array(([1.0, 0, 2, 2, 1, 2], [0, 1, 1, 1, 0, 0], [0, 2, 3, 6]), shape=(3, 2))
    assert np.array_equal(Problem(C, matrix).A.toarray(), A)
    assert matrix.indices.tolist() == [0, 1, 1, 1, 0, 0]


@pytest.mark.parametrize(
    ("changes", "error", "message"),
    [
        ({"c": [1, NAN]}, ValueError, r"c\[1\] is nan"),
        ({"c": [np.inf, 1]}, ValueError, r"c\[0\] is inf"),
        ({"c": [[1, 2]]}, ValueError, r"c has shape \(1, 2\)"),
        ({"c": [1, 2j]}, TypeError, r"c\[1\] is complex"),
        ({"c": [1, "2"]}, TypeError, r"c\[1\] is '2'"),
        ({"c": [None, 1]}, TypeError, r"c\[0\] is None"),
        ({"c": [10**400, 1]}, ValueError, "c cannot be held"),
        ({"c": np.ma.array([1, 2], mask=[0, 1])}, ValueError, r"c\[1\] is masked"),
        ({"A": [[1, 0], [0, 2], [3, NAN]]}, ValueError, r"A\[2, 1\] is nan"),
        ({"A": sp.csc_array([[1, 0], [0, NAN], [3, 2]])}, ValueError, r"A\[1, 1\] is nan"),
        ({"A": sp.csr_array(A * 1j)}, TypeError, "A has the type complex"),
        ({"A": [[1, 0], [0], [3, 2]]}, ValueError, r"ragged: A\[1\]"),
        ({"A": A.T}, ValueError, r"A has shape \(2, 3\)"),
        ({"A": [1, 2]}, ValueError, r"A has shape \(2,\)"),
        ({"row_upper": [1, 2]}, ValueError, r"row_upper has shape \(2,\).*\(3,\)"),
        ({"row_lower": [0, NAN, 0]}, ValueError, r"row_lower\[1\] is nan"),
        ({"lower": NAN}, ValueError, "lower is nan"),
        ({"offset": np.inf}, ValueError, "offset is inf"),
        ({"maximize": "yes"}, TypeError, "maximize is 'yes'"),
        ({"col_names": ["x"]}, ValueError, "col_names has 1 names"),
        ({"row_names": ["a", 2, "c"]}, TypeError, r"row_names\[1\]"),
    ],
)
def test_malformed_data_are_named(changes, error, message):
    with pytest.raises(error, match=message):
        Problem(**({"c": C, "A": A, "row_upper": B} | changes))


def test_a_sparse_index_out_of_range_is_refused():
    matrix = sp.csr_array(A)
    matrix.indices[0] = 7
    with pytest.raises(ValueError, match="malformed sparse"):
        Problem(C, matrix)


@pytest.mark.parametrize(
    ("options", "error", "message"),
    [
        ({"tolerance": 1}, TypeError, "unknown option 'tolerance'"),
        ({"method": "ellipsoid"}, ValueError, "method is 'ellipsoid'"),
        ({"step": "newton"}, ValueError, "step is 'newton'"),
        ({"linear_solver": "qr"}, ValueError, "linear_solver is 'qr'"),
        ({"tol": 0}, ValueError, "tol is 0"),
        ({"tol": NAN}, ValueError, "tol is nan"),
        ({"max_iter": -1}, ValueError, "max_iter is -1"),
        ({"max_iter": 2.5}, TypeError, "max_iter is 2.5"),
        ({"time_limit": -1}, ValueError, "time_limit is -1"),
        ({"presolve": "off"}, TypeError, "presolve is 'off'"),
        ({"callback": 3}, TypeError, "callback is 3"),
        ({"method": "barrier", "x0": [1]}, ValueError, r"x0 has shape \(1,\)"),
        ({"method": "barrier", "x0": [1, NAN]}, ValueError, r"x0\[1\] is nan"),
        ({"method": "barrier", "eta0": -1}, ValueError, "eta0 is -1"),
    ],
)
def test_bad_options_are_named(options, error, message):
    with pytest.raises(error, match=message):
        solve(Problem(C, A, row_upper=B), **options)


def test_solve_needs_a_problem():
    with pytest.raises(TypeError, match="must be a minorant"):
        solve(None)


def test_a_bound_of_1e20_is_infinite_and_attributes_are_read_only():
    problem = Problem(C, A, row_upper=[1e20, 9e19, 1e30], lower=-1e20)
    assert problem.row_upper.tolist() == [np.inf, 9e19, np.inf]
    assert problem.lower.tolist() == [-np.inf] * 2
    for array in (problem.c, problem.A, problem.upper):
        with pytest.raises(ValueError, match="read-only"):
            array[0] = 1


def test_a_nan_written_into_a_shared_matrix_is_never_optimal():
    matrix = np.random.default_rng(0).uniform(1, 2, (8, 6))
    problem = Problem(-np.ones(6), matrix, row_upper=1)
    matrix[3, 3] = NAN
    assert solve(problem).status == "inaccurate"


@pytest.mark.parametrize("convert", [np.asarray, sp.csc_array])
def test_problems_and_results_pickle(convert):
    problem = Problem(C, convert(A), row_upper=B, offset=1, maximize=True, col_names=["x", "y"])
    copy = pickle.loads(pickle.dumps(problem))
    assert (repr(copy), copy.col_names, copy.offset) == (repr(problem), ("x", "y"), 1)
    assert abs(copy.A - problem.A).max() == 0
    result = solve(copy, trace=True, presolve=False)
    again = pickle.loads(pickle.dumps(result))
    assert again.status is minorant.Status.optimal
    assert repr(again) == repr(result)
    assert np.array_equal(again.trace, result.trace)


def test_reprs():
    problem = Problem(C, A, row_upper=B)
    assert repr(problem) == "<Problem: minimize, 3 rows, 2 columns, 4 nonzeros, dense>"
    assert repr(solve(problem)).startswith("<Result: optimal, objective -36, ")
