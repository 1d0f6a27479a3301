"""The arguments of a batch, brought to arrays whose first axis runs over the members."""

import sys
from collections.abc import Mapping
from typing import Any

import numpy as np

from minorant._model.arrays import as_real
from minorant._model.problem import Problem

Arrays = dict[str, Any]

_DIMENSIONS = {"c": 1, "A": 2, "row_lower": 1, "row_upper": 1, "lower": 1, "upper": 1, "offset": 0}


def _is_sparse(value: object) -> bool:
    sparse = sys.modules.get("scipy.sparse")
    return sparse is not None and bool(sparse.issparse(value))


def _with_member_axis(name: str, value: Any) -> tuple[Any, int | None]:
    """Also the length of that axis as it was given, or None if there was none."""
    if name == "A" and _is_sparse(value):
        if value.ndim != 2:
            raise ValueError(f"A has shape {value.shape}; a sparse A must have 2 dimensions")
        return value, None
    length = None
    if isinstance(value, np.ndarray) and value.ndim > _DIMENSIONS[name] and value.strides[0] == 0:
        # A broadcast view: converting it would copy it for every member.
        value, length = value[:1], len(value)
    array, dimensions = as_real(name, value), _DIMENSIONS[name]
    if array.ndim > dimensions + 1 or (name in ("c", "A") and array.ndim < dimensions):
        raise ValueError(
            f"{name} has shape {array.shape}; it must have {dimensions} dimensions, "
            f"or {dimensions + 1} with one for the members"
        )
    if array.ndim > dimensions:
        return array, length or len(array)
    return array if name == "A" else array.reshape(
        (1,) * (dimensions + 1 - array.ndim) + array.shape
    ), None


def varies(name: str, array: Any) -> bool:
    return bool(array.ndim > _DIMENSIONS[name] and array.shape[0] != 1)


def stack_arguments(given: Mapping[str, Any]) -> tuple[int, Arrays]:
    """The number of members, and the arrays. A matrix that all share keeps its two dimensions.

    Shared data that are malformed raise. A member's own are left for its turn.
    """
    arrays: Arrays = {}
    lengths: dict[str, int | None] = {}
    for name in _DIMENSIONS:
        is_missing = name == "A" and given[name] is None
        value = np.empty((0, arrays["c"].shape[1])) if is_missing else given[name]
        arrays[name], lengths[name] = _with_member_axis(name, value)
    rows, cols = arrays["A"].shape[-2], arrays["c"].shape[1]

    counts = {name: n for name, n in lengths.items() if n is not None and n != 1}
    if len(set(counts.values())) > 1:
        listed = ", ".join(f"{name} has {count}" for name, count in counts.items())
        raise ValueError(f"the arguments disagree on the number of members: {listed}")
    for name in ("A", "lower", "upper", "row_lower", "row_upper"):
        length, per = (rows, "row of A") if name.startswith("row") else (cols, "entry of c")
        if arrays[name].shape[-1] not in ((length,) if name == "A" else (1, length)):
            raise ValueError(
                f"{name} has shape {np.shape(given[name])}; its last axis must have length "
                f"{length}, one per {per}"
            )
    members = next(iter(counts.values()), 1)
    own = {name for name in arrays if lengths[name] == members == len(arrays[name])}
    if arrays["A"].ndim == 3 and "A" not in own:
        arrays["A"] = arrays["A"][0]
    member_problem(arrays | {name: np.zeros((1, *arrays[name].shape[1:])) for name in own}, 0)
    return members, arrays


def members_of(arrays: Arrays, first: int, last: int) -> Arrays:
    return {name: a[first:last] if varies(name, a) else a for name, a in arrays.items()}


def member_problem(arrays: Arrays, member: int) -> Problem:
    """One member as a Problem. Raises if it is malformed."""
    fields = {}
    for name, array in arrays.items():
        if array.ndim > _DIMENSIONS[name]:
            array = array[member if varies(name, array) else 0]
        fields[name] = array[0] if name not in ("c", "A") and array.shape == (1,) else array
    return Problem(**fields)
