"""What `solve_batch` returns."""

import operator
from dataclasses import dataclass, fields
from typing import Any, SupportsIndex

import numpy as np
from numpy.typing import NDArray

from minorant._model.result import Result, restore_result
from minorant._model.status import Status

_PICKLE_VERSION = 1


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

    def __len__(self) -> int:
        return len(self.status)

    def __getitem__(self, member: SupportsIndex) -> Result:
        index = operator.index(member)
        return restore_result(1, {name: array[index] for name, array in vars(self).items()})

    def __repr__(self) -> str:
        counts = {status: np.count_nonzero(self.status == status) for status in Status}
        listed = "".join(f", {count:,} {status}" for status, count in counts.items() if count)
        return f"<BatchResult: {len(self):,} members{listed}>"

    def __reduce__(self) -> tuple[Any, ...]:
        return restore_batch, (_PICKLE_VERSION, vars(self))


def restore_batch(version: int, arrays: dict[str, Any]) -> BatchResult:
    """Stored pickles call this by its module and name: neither may change."""
    if version > _PICKLE_VERSION:
        raise ValueError(f"this BatchResult was pickled by a later minorant (format {version})")
    return BatchResult(**{field.name: arrays[field.name] for field in fields(BatchResult)})
