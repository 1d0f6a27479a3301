from collections.abc import Callable, Mapping
from typing import Any

from numpy.typing import ArrayLike
from scipy.optimize import OptimizeResult
from scipy.sparse import sparray, spmatrix

def linprog(
    c: ArrayLike,
    A_ub: ArrayLike | sparray[Any, Any] | spmatrix[Any] | None = None,
    b_ub: ArrayLike | None = None,
    A_eq: ArrayLike | sparray[Any, Any] | spmatrix[Any] | None = None,
    b_eq: ArrayLike | None = None,
    bounds: Any = (0, None),
    method: str = "highs",
    callback: Callable[[OptimizeResult], object] | None = None,
    options: Mapping[str, Any] | None = None,
    x0: ArrayLike | None = None,
    integrality: ArrayLike | None = None,
) -> OptimizeResult: ...
