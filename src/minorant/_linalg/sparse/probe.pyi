import numpy as np
from numpy.typing import ArrayLike, NDArray

from minorant._model.problem import Problem

class Probe:
    effort: dict[str, float]
    def __init__(
        self,
        problem: Problem,
        free_cols: int = ...,
        equality_rows: int = ...,
        careful: bool = ...,
        time_limit: float = ...,
    ) -> None: ...
    def solve(
        self, D: ArrayLike, rhs: ArrayLike, time_limit: float = ...
    ) -> NDArray[np.float64]: ...
