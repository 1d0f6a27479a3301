from collections.abc import Iterable
from typing import Any, SupportsIndex, TypeAlias, Unpack, final

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.sparse import sparray, spmatrix

from minorant._model.basis import Basis
from minorant._model.options import Keywords
from minorant._model.problem import Problem
from minorant._model.result import Result

_Matrix: TypeAlias = ArrayLike | sparray[Any, Any] | spmatrix[Any]

@final
class Solver:
    def __new__(cls, problem: Problem, **options: Unpack[Keywords]) -> Solver: ...
    @property
    def problem(self) -> Problem: ...
    def update(
        self,
        *,
        cols: ArrayLike | None = None,
        rows: ArrayLike | None = None,
        c: ArrayLike | None = None,
        A: _Matrix | None = None,
        row_lower: ArrayLike | None = None,
        row_upper: ArrayLike | None = None,
        lower: ArrayLike | None = None,
        upper: ArrayLike | None = None,
        offset: float | None = None,
        maximize: bool | None = None,
    ) -> None: ...
    def set_entries(self, rows: ArrayLike, cols: ArrayLike, values: ArrayLike) -> None: ...
    def add_rows(
        self,
        A: _Matrix,
        *,
        row_lower: ArrayLike = ...,
        row_upper: ArrayLike = ...,
        names: Iterable[str] | None = None,
    ) -> None: ...
    def add_cols(
        self,
        c: ArrayLike,
        A: _Matrix,
        *,
        lower: ArrayLike = 0.0,
        upper: ArrayLike = ...,
        names: Iterable[str] | None = None,
    ) -> None: ...
    def delete_rows(self, indices: ArrayLike) -> None: ...
    def delete_cols(self, indices: ArrayLike) -> None: ...
    def _set_options(self, **options: Unpack[Keywords]) -> None: ...
    def solve(self, warm_start: bool | Basis = True, **options: Unpack[Keywords]) -> Result: ...
    def tableau_row(self, k: SupportsIndex | str) -> NDArray[np.float64]: ...
