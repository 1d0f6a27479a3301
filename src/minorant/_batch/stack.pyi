from enum import IntEnum
from typing import Any

import numpy as np
from numpy.typing import NDArray

RECORD: np.dtype[np.void]

class Remark(IntEnum):
    PLAIN = 0
    MALFORMED = 1
    CROSSED = 2
    START_REFUSED = 3
    OUT_OF_MEMORY = 4

class Stack:
    x: NDArray[np.float64]
    row_values: NDArray[np.float64]
    row_duals: NDArray[np.float64]
    col_duals: NDArray[np.float64]
    statuses: NDArray[np.int8]
    records: NDArray[np.void]
    certificate: NDArray[np.object_]
    block: int
    cancelled: bool
    def __new__(
        cls,
        members: int,
        arrays: dict[str, Any],
        maximize: bool,
        options: dict[str, Any],
        block: int,
    ) -> Stack: ...
    def solve_range(self, first: int, last: int) -> None: ...
