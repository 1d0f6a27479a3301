"""What a release has pickled must open in every later one. These files are never rewritten."""

import pickle
from pathlib import Path

import minorant


def stored(name):
    return pickle.loads((Path(__file__).parent / "stored" / f"{name}.pickle").read_bytes())


def test_format_1():
    dense, sparse, result, batch = stored("format-1")
    assert dense.A.tolist() == sparse.A.toarray().tolist() == [[1, 0], [0, 2], [3, 2]]
    assert (dense.col_names, dense.maximize, dense.offset) == (("x", "y"), True, 1)
    assert minorant.solve(dense).objective == result.objective == 37
    assert result.status is minorant.Status.optimal
    assert result.trace["iteration"][-1] == result.iterations
    assert list(batch.status) == ["optimal", "infeasible"]
    assert batch[0].x.tolist() == [1]
