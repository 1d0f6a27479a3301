"""SciPy's forms of `linprog`'s arguments. Arrays that are already in shape never come here."""

import sys
import warnings
from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from minorant._model.stack import as_real

_Array = NDArray[np.float64]

_METHODS = ("highs", "highs-ds", "highs-ipm", "interior-point", "revised simplex", "simplex")
_RENAMED = {"maxiter": "max_iter", "disp": "verbose"}
_KEPT = ("time_limit", "presolve", "step", "linear_solver")
_TOLERANCES = (
    "tol",
    "primal_feasibility_tolerance",
    "dual_feasibility_tolerance",
    "ipm_optimality_tolerance",
)
# SciPy knows these, and they have no meaning here.
_IGNORED = ("simplex_dual_edge_weight_strategy", "mip_rel_gap", "mip_max_nodes", "sparse")


def _warn(message: str) -> None:
    from scipy.optimize import OptimizeWarning

    warnings.warn(message, OptimizeWarning, stacklevel=3)


def _real(name: str, value: object) -> _Array:
    try:
        return as_real(name, value)
    except TypeError:
        if np.iscomplexobj(value):  # type: ignore[arg-type]
            raise
        try:  # as in SciPy, None counts as NaN and a numeral as its number
            return np.array(value, dtype=float)
        except (TypeError, ValueError):
            pass
        raise
    except ValueError as error:
        raise RaggedError(str(error)) from None


class RaggedError(TypeError, ValueError):
    """SciPy raises TypeError for ragged data, and `Problem` raises ValueError."""


def vector(name: str, value: object) -> _Array:
    array = np.atleast_1d(_real(name, () if value is None else value).squeeze())
    if array.ndim != 1 and array.size:
        raise ValueError(f"{name} has shape {np.shape(array)}; it must be a vector")
    return array.reshape(-1)


def matrix(name: str, value: Any, cols: int) -> Any:
    sparse = sys.modules.get("scipy.sparse")
    if sparse is None or not sparse.issparse(value):
        value = _real(name, value)
    if len(value.shape) != 2 or value.shape[1] != cols:
        raise ValueError(
            f"{name} has shape {value.shape}; it must have two dimensions and {cols} columns, "
            "one per entry of c"
        )
    return value


def stack_sparse(blocks: dict[str, Any]) -> Any:
    from scipy import sparse

    for name, block in blocks.items():
        entries = sparse.coo_array(block)
        for k in np.flatnonzero(~np.isfinite(entries.data))[:1]:
            place = f"{name}[{entries.row[k]}, {entries.col[k]}]"
            raise ValueError(f"{place} is {entries.data[k]}; it must be finite")
    return sparse.vstack([sparse.csr_array(block) for block in blocks.values()], format="csr")


def bound_pairs(bounds: Any, cols: int) -> tuple[Any, Any]:
    try:
        pairs = np.atleast_2d(np.array([] if bounds is None else bounds, dtype=float))
    except (TypeError, ValueError) as error:
        raise type(error)(f"bounds must be (lower, upper) pairs of numbers: {error}") from None
    if pairs.shape == (1, 0):
        return 0.0, np.inf
    if pairs.shape == (cols, 2):
        lower, upper = pairs.T
    elif pairs.shape in ((1, 2), (2, 1)):
        lower, upper = pairs.flat
    else:
        raise ValueError(
            f"bounds has shape {pairs.shape}; it must be one (lower, upper) pair or {cols} of them"
        )
    return np.where(np.isnan(lower), -np.inf, lower), np.where(np.isnan(upper), np.inf, upper)


def solver_options(method: object, options: Mapping[str, Any] | None) -> dict[str, Any]:
    if not isinstance(method, str) or method.lower() not in (*_METHODS, "primal-dual", "barrier"):
        raise ValueError(f"Unknown solver {method!r}: method must be one of {', '.join(_METHODS)}")
    if not isinstance(options, Mapping | None):
        raise TypeError(f"options is {options!r}; it must be a dictionary")
    given = {name: value for name, value in (options or {}).items() if value is not None}
    chosen = {
        _RENAMED.get(name, name): given.pop(name) for name in (*_RENAMED, *_KEPT) & given.keys()
    }
    if isinstance(chosen.get("max_iter"), float) and chosen["max_iter"].is_integer():
        chosen["max_iter"] = int(chosen["max_iter"])
    if tolerances := [given.pop(name) for name in _TOLERANCES if name in given]:
        chosen["tol"] = min(tolerances)
    if method.lower() == "barrier":
        chosen["method"] = "barrier"
    if unknown := [str(name) for name in given if name not in _IGNORED]:
        _warn(f"Unknown solver options: {', '.join(unknown)}")
    return chosen


def check_start(x0: object, cols: int, used: bool) -> _Array:
    start = vector("x0", x0)
    if start.shape != (cols,) or not np.isfinite(start).all():
        raise ValueError(f"x0 must hold {cols} finite numbers, one per entry of c")
    if not used:
        _warn('x0 is used only when method is "barrier"')
    return start


def refuse_integers(integrality: Any) -> None:
    for index in np.flatnonzero(integrality)[:1]:
        raise ValueError(
            f"integrality marks variable {index} as not continuous, and minorant solves only "
            "linear programs; use scipy.optimize.milp"
        )
