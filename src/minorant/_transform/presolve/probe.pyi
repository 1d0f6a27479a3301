import numpy as np
from numpy.typing import ArrayLike, NDArray

from minorant._model.problem import Problem

_Vector = NDArray[np.float64]

class Probe:
    farkas: _Vector | None
    ray: _Vector | None
    def __init__(self, problem: Problem, time_limit: float = ...) -> None: ...
    def reduced(
        self,
    ) -> tuple[_Vector, float, _Vector, _Vector, tuple[_Vector, list[int], list[int]]]: ...
    def restore(
        self, x: ArrayLike | None = None, y: ArrayLike | None = None
    ) -> _Vector | tuple[_Vector, _Vector]: ...
