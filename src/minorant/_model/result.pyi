from typing import Any, Final, final

import numpy as np
from numpy.typing import NDArray

from minorant._model.basis import Basis
from minorant._model.status import Status

@final
class Result:
    status: Final[Status]
    message: Final[str]
    x: Final[NDArray[np.float64]]
    objective: Final[float]
    bound: Final[float]
    row_values: Final[NDArray[np.float64]]
    row_duals: Final[NDArray[np.float64]]
    col_duals: Final[NDArray[np.float64]]
    iterations: Final[int]
    pivots: Final[int]
    basis: Final[Basis | None]
    gap: Final[float]
    primal_residual: Final[float]
    dual_residual: Final[float]
    certificate: Final[NDArray[np.float64] | None]
    solve_time: Final[float]
    trace: Final[NDArray[np.void] | None]

def restore_result(version: int, fields: dict[str, Any]) -> Result: ...
def fields_since_format_3(fields: dict[str, Any]) -> dict[str, Any]: ...
