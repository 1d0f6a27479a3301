"""SciPy's forms of `linprog`'s arguments. Arrays that are already in shape never come here."""

import sys
import warnings
from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from minorant._model.arrays import as_real
from minorant._model.options import Options
from minorant._model.problem import Problem

_Array = NDArray[np.float64]

_METHODS = {
    **dict.fromkeys(["highs", "highs-ds", "revised simplex", "simplex"], "auto"),
    **dict.fromkeys(["highs-ipm", "interior-point", "primal-dual"], "primal-dual"),
    "barrier": "barrier",
}
_OUR_OWN = ("step", "linear_solver", "crossover")
_RENAMED = {
    "maxiter": "max_iter",
    "disp": "verbose",
    "time_limit": "time_limit",
    "presolve": "presolve",
    "tol": "tol",
    "ipm_optimality_tolerance": "tol",
    "primal_feasibility_tolerance": "tol",
    "dual_feasibility_tolerance": "tol",
}
_ALLOWANCE = 10  # a row or a reduced cost may be out by this many times `tol`
# SciPy knows these, and they have no meaning here.
_IGNORED = ("mip_rel_gap", "mip_max_nodes", "sparse")
_PRICING_RULES = ("dantzig", "devex", "steepest", "steepest-devex")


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

    return sparse.vstack([_checked_csr(*block) for block in blocks.items()], format="csr")


def _checked_csr(name: str, block: Any) -> Any:
    """`Problem` checks the indices, and converts to float64 before it adds up repeated entries."""
    from scipy import sparse

    try:
        return sparse.csr_array(Problem(np.zeros(block.shape[1]), block).A)
    except (TypeError, ValueError) as error:
        raise type(error)(name + str(error).removeprefix("A")) from None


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
    if not isinstance(method, str) or method.lower() not in _METHODS:
        raise ValueError(f"Unknown solver {method!r}: method must be one of {', '.join(_METHODS)}")
    if not isinstance(options, Mapping | None):
        raise TypeError(f"options is {options!r}; it must be a dictionary")
    given = {name: value for name, value in (options or {}).items() if value is not None}
    chosen: dict[str, Any]
    chosen = {"method": _METHODS[method.lower()], "crossover": method.lower() != "interior-point"}
    chosen |= {name: given.pop(name) for name in _OUR_OWN if name in given}
    for name in [name for name in given if name in _RENAMED]:
        try:
            ours, value = _translated(name, given[name])
            chosen[ours] = min(value, chosen.get(ours, value))  # the smallest of the tolerances
        except (TypeError, ValueError) as error:
            _warn(f"Option {name}={given[name]!r} is ignored: {str(error).partition('; ')[2]}")
    if (rule := given.pop("simplex_dual_edge_weight_strategy", "devex")) not in _PRICING_RULES:
        _warn(f"Option simplex_dual_edge_weight_strategy={rule!r} is ignored: it is not a rule")
    if unknown := [str(name) for name in given if name not in (*_RENAMED, *_IGNORED)]:
        _warn(f"Unknown solver options: {', '.join(unknown)}")
    return chosen


def _translated(name: str, value: Any) -> tuple[str, Any]:
    if name == "maxiter" and isinstance(value, float | np.floating):
        value = sys.maxsize if value == np.inf else int(value) if value.is_integer() else value
    Options({_RENAMED[name]: value})  # raises if the value is bad
    return _RENAMED[name], value / _ALLOWANCE if "feasibility" in name else value


def start(x0: object, cols: int, used: bool) -> _Array | None:
    point = vector("x0", x0)
    if point.shape != (cols,) or not np.isfinite(point).all():
        raise ValueError(f"x0 must hold {cols} finite numbers, one per entry of c")
    if not used:
        _warn('x0 is used only when method is "barrier"')
    return point if used else None


def refuse_integers(integrality: Any) -> None:
    for index in np.flatnonzero(integrality)[:1]:
        raise ValueError(
            f"integrality marks variable {index} as not continuous, and minorant solves only "
            "linear programs; use scipy.optimize.milp"
        )
