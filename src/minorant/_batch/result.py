"""What `solve_batch` returns."""

import operator
from dataclasses import dataclass, field, fields
from functools import cached_property
from typing import Any, SupportsIndex

import numpy as np
from numpy.typing import NDArray

from minorant._model.basis import Basis, unpack_basis
from minorant._model.result import Result, fields_since_format_3, restore_result
from minorant._model.status import Status

_PICKLE_VERSION = 3


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class BatchResult:
    """The fields of `Result` as arrays, with one entry per member. ``batch[i]`` is a `Result`."""

    status: NDArray[np.object_]
    message: NDArray[np.object_]
    x: NDArray[np.float64]
    objective: NDArray[np.float64]
    row_duals: NDArray[np.float64]
    col_duals: NDArray[np.float64]
    iterations: NDArray[np.int64]
    gap: NDArray[np.float64]
    primal_residual: NDArray[np.float64]
    dual_residual: NDArray[np.float64]
    certificate: NDArray[np.object_]
    solve_time: NDArray[np.float64]
    trace: NDArray[np.object_]
    pivots: NDArray[np.int64] = field(default_factory=lambda: np.zeros(0, np.int64))
    bound: NDArray[np.float64] = field(default_factory=lambda: np.zeros(0))
    row_values: NDArray[np.float64] = field(default_factory=lambda: np.zeros(0))
    _statuses: NDArray[np.int8] | None = None  # per member and variable; −1 where there is no basis

    def __post_init__(self) -> None:
        if not len(self.pivots):
            object.__setattr__(self, "pivots", np.zeros_like(self.iterations))
        if self.row_values.ndim == 1:  # from an older pickle
            for name, values in fields_since_format_3(self._arrays()).items():
                object.__setattr__(self, name, values)

    @cached_property
    def basis(self) -> NDArray[np.object_]:
        """Each member's `Basis` or None. They are made on first use."""
        return np.fromiter(map(self._basis_of, range(len(self))), object, len(self))

    def _basis_of(self, member: int) -> Basis | None:
        if self._statuses is None or self.status[member] != Status.optimal:
            return None
        statuses = self._statuses[member]
        return None if -1 in statuses[:1] else unpack_basis(statuses.tobytes(), self.x.shape[1])

    def _arrays(self) -> dict[str, Any]:
        return {field.name: getattr(self, field.name) for field in fields(self)}

    def __len__(self) -> int:
        return len(self.status)

    def __getitem__(self, member: SupportsIndex) -> Result:
        index = operator.index(member)
        values = {name: array[index] for name, array in self._arrays().items() if name[0] != "_"}
        return restore_result(_PICKLE_VERSION, values | {"basis": self._basis_of(index)})

    def __repr__(self) -> str:
        counts = {status: np.count_nonzero(self.status == status) for status in Status}
        listed = "".join(f", {count:,} {status}" for status, count in counts.items() if count)
        return f"<BatchResult: {len(self):,} members{listed}>"

    def __reduce__(self) -> tuple[Any, ...]:
        return restore_batch, (_PICKLE_VERSION, self._arrays())


def restore_batch(version: int, arrays: dict[str, Any]) -> BatchResult:
    """Stored pickles call this by its module and name: neither may change."""
    if version > _PICKLE_VERSION:
        raise ValueError(f"this BatchResult was pickled by a later minorant (format {version})")
    return BatchResult(**arrays)


restore_batch.__module__ = "minorant._interfaces.batch_result"
