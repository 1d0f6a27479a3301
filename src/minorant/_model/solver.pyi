from typing import Any, Unpack, final

from numpy.typing import ArrayLike
from scipy.sparse import sparray, spmatrix

from minorant._model.options import Keywords
from minorant._model.problem import Problem
from minorant._model.result import Result

@final
class Solver:
    def __new__(cls, problem: Problem, **options: Unpack[Keywords]) -> Solver: ...
    @property
    def problem(self) -> Problem: ...
    def update(
        self,
        *,
        c: ArrayLike | None = None,
        A: ArrayLike | sparray[Any, Any] | spmatrix[Any] | None = None,
        row_lower: ArrayLike | None = None,
        row_upper: ArrayLike | None = None,
        lower: ArrayLike | None = None,
        upper: ArrayLike | None = None,
        offset: float | None = None,
    ) -> None: ...
    def solve(self, warm_start: bool = True) -> Result: ...
