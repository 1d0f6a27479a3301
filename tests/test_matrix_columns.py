"""A matrix that is given by columns becomes rows with no copy in between."""

import numpy as np
import pytest
import scipy.sparse as sp

from minorant import Problem


def by_columns(values, index, start):
    """With no check by SciPy."""
    A = sp.csc_array((3, 3))
    A.data, A.indices, A.indptr = np.array(values, float), np.intc(index), np.intc(start)
    return A


@pytest.mark.parametrize(
    ("values", "index", "start", "expected"),
    [
        ([2, 2, 2], [0, 2, 1], [0, 2, 2, 3], [[2, 0, 0], [0, 0, 2], [2, 0, 0]]),
        ([0, 0, 0], [0, 2, 1], [0, 2, 2, 3], np.zeros((3, 3))),
        ([1, 2, 3], [2, 0, 1], [0, 2, 2, 3], [[2, 0, 0], [0, 0, 3], [1, 0, 0]]),
        ([1, 2, 3], [2, 2, 1], [0, 2, 2, 3], [[0, 0, 0], [0, 0, 3], [3, 0, 0]]),
        ([1, 0, 3], [0, 2, 1], [0, 2, 2, 2], [[1, 0, 0], [0, 0, 0], [0, 0, 0]]),
        ([], [], [0, 0, 0, 0], np.zeros((3, 3))),
    ],
    ids=["equal", "zeros", "unsorted", "repeated", "spare room", "empty"],
)
def test_it_is_read_as_scipy_reads_it(values, index, start, expected):
    A = Problem(np.ones(3), by_columns(values, index, start)).A
    assert np.array_equal(A.toarray(), expected)
    assert A.nnz == np.count_nonzero(expected)


@pytest.mark.parametrize(
    ("index", "start"),
    [
        ([0, 3, 1], [0, 2, 2, 3]),
        ([0, -1, 1], [0, 2, 2, 3]),
        ([0, 2, 1], [0, 2, 1, 3]),
        ([0, 2, 1], [0, 9, 2, 3]),
        ([0, 2, 1], [0, 2, 2, 4]),
        ([0, 2, 1], [1, 2, 2, 3]),
    ],
)
def test_a_stray_index_or_start_is_refused(index, start):
    with pytest.raises(ValueError, match="malformed sparse"):
        Problem(np.ones(3), by_columns([1, 2, 3], index, start))
