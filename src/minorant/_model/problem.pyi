import os
from collections.abc import Iterable
from typing import IO, Any, final

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.sparse import csr_array, sparray, spmatrix

@final
class Problem:
    def __new__(
        cls,
        c: ArrayLike,
        A: ArrayLike | sparray[Any, Any] | spmatrix[Any] | None = None,
        *,
        row_lower: ArrayLike = ...,
        row_upper: ArrayLike = ...,
        lower: ArrayLike = 0.0,
        upper: ArrayLike = ...,
        offset: float = 0.0,
        maximize: bool = False,
        row_names: Iterable[str] | None = None,
        col_names: Iterable[str] | None = None,
    ) -> Problem: ...
    @staticmethod
    def inequality_form(
        A: ArrayLike | sparray[Any, Any] | spmatrix[Any], b: ArrayLike, c: ArrayLike
    ) -> Problem: ...
    @property
    def shape(self) -> tuple[int, int]: ...
    @property
    def A(self) -> NDArray[np.float64] | csr_array[np.float64]: ...
    @property
    def c(self) -> NDArray[np.float64]: ...
    @property
    def lower(self) -> NDArray[np.float64]: ...
    @property
    def upper(self) -> NDArray[np.float64]: ...
    @property
    def row_lower(self) -> NDArray[np.float64]: ...
    @property
    def row_upper(self) -> NDArray[np.float64]: ...
    @property
    def offset(self) -> float: ...
    @property
    def maximize(self) -> bool: ...
    @property
    def row_names(self) -> tuple[str, ...] | None: ...
    @property
    def col_names(self) -> tuple[str, ...] | None: ...
    def write(
        self, path: str | os.PathLike[str] | IO[str] | IO[bytes], *, format: str | None = None
    ) -> None: ...
