"""A basis, as the status of each column and row."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

_PICKLE_VERSION = 1
_CODES = "0 (at the lower bound), 1 (basic), 2 (at the upper bound) or 3 (free at zero)"


def _statuses(name: str, given: ArrayLike) -> NDArray[np.int8]:
    try:
        array = np.asarray(given)
    except ValueError:
        raise ValueError(f"{name} is ragged; it must be a vector") from None
    if array.ndim != 1:
        raise ValueError(f"{name} has shape {array.shape}; it must be a vector")
    if array.size and array.dtype.kind not in "iuf":
        raise TypeError(f"{name} has the type {array.dtype}; its entries must be {_CODES}")
    bad = (array != 0) & (array != 1) & (array != 2) & (array != 3)
    if bad.any():
        raise ValueError(f"{name}[{bad.argmax()}] is {array[bad.argmax()]}; it must be {_CODES}")
    return np.frombuffer(array.astype(np.int8).tobytes(), np.int8)


class Basis:
    """The status of each column, and of each row's activity, in two read-only int8 arrays.

    The codes are 0 at the lower bound, 1 basic, 2 at the upper bound, and 3 free at zero.
    """

    __module__ = "minorant"
    __slots__ = ("_col_status", "_row_status")

    def __init__(self, col_status: ArrayLike, row_status: ArrayLike) -> None:
        self._col_status = _statuses("col_status", col_status)
        self._row_status = _statuses("row_status", row_status)

    @property
    def col_status(self) -> NDArray[np.int8]:
        return self._col_status.view()

    @property
    def row_status(self) -> NDArray[np.int8]:
        return self._row_status.view()

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Basis):
            return NotImplemented
        return self._key() == other._key()

    def __hash__(self) -> int:
        return hash(self._key())

    def _key(self) -> tuple[bytes, bytes]:
        return self._col_status.tobytes(), self._row_status.tobytes()

    def __repr__(self) -> str:
        cols, rows = self._col_status, self._row_status
        return (
            f"<Basis: {np.count_nonzero(cols == 1):,} of {len(cols):,} columns and "
            f"{np.count_nonzero(rows == 1):,} of {len(rows):,} rows are basic>"
        )

    def __reduce__(self) -> tuple[Any, ...]:
        return restore_basis, (_PICKLE_VERSION, self._col_status, self._row_status)


def restore_basis(version: int, col_status: ArrayLike, row_status: ArrayLike) -> Basis:
    """Stored pickles call this by its module and name: neither may change."""
    if version > _PICKLE_VERSION:
        raise ValueError(f"this Basis was pickled by a later minorant (format {version})")
    return Basis(col_status, row_status)


def unpack_basis(statuses: bytes, cols: int) -> Basis:
    """From the core's statuses, the columns' and then the rows', which need no check."""
    basis, array = Basis.__new__(Basis), np.frombuffer(statuses, np.int8)
    basis._col_status, basis._row_status = array[:cols], array[cols:]
    return basis


def pack_basis(basis: object, rows: int, cols: int) -> bytes:
    """The reverse, for a problem of this shape."""
    if not isinstance(basis, Basis):
        raise TypeError(f"basis is a {type(basis).__name__}; it must be a minorant.Basis")
    col_status, row_status = basis._key()
    if (len(row_status), len(col_status)) != (rows, cols):
        raise ValueError(
            f"basis has {len(col_status)} columns and {len(row_status)} rows; "
            f"the problem has {cols} and {rows}"
        )
    return col_status + row_status
