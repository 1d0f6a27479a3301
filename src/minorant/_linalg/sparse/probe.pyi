import numpy as np
from numpy.typing import ArrayLike, NDArray

from minorant._model.problem import Problem

Vector = NDArray[np.float64]

class Probe:
    @property
    def effort(self) -> dict[str, float]: ...
    @property
    def size(self) -> tuple[float, float]: ...
    @property
    def threads(self) -> int: ...
    def __init__(
        self,
        problem: Problem,
        free_cols: int = 0,
        equality_rows: int = 0,
        time_limit: float = ...,
        threads: int = 1,
        allocate: bool = True,
    ) -> None: ...
    def factor(self, D: ArrayLike, time_limit: float = ...) -> None: ...
    def substitute(self, rhs: ArrayLike) -> Vector: ...
    def substitute_pair(self, rhs: ArrayLike, other: ArrayLike) -> tuple[Vector, Vector]: ...
    def solve(self, D: ArrayLike, rhs: ArrayLike, time_limit: float = ...) -> Vector: ...
