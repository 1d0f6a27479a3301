"""The arguments of a batch, brought to arrays whose first axis runs over the members."""

import sys
from collections.abc import Mapping
from typing import Any

import numpy as np

from minorant._model.problem import Problem
from minorant._model.stack import as_real

Arrays = dict[str, Any]

_DIMENSIONS = {"c": 1, "A": 2, "row_lower": 1, "row_upper": 1, "lower": 1, "upper": 1, "offset": 0}


def _is_sparse(value: object) -> bool:
    sparse = sys.modules.get("scipy.sparse")
    return sparse is not None and bool(sparse.issparse(value))


def _with_member_axis(name: str, value: Any) -> Any:
    if name == "A" and _is_sparse(value):
        if value.ndim != 2:
            raise ValueError(f"A has shape {value.shape}; a sparse A must have 2 dimensions")
        return value
    if isinstance(value, np.ndarray) and value.ndim > _DIMENSIONS[name] and value.strides[0] == 0:
        value = value[:1]  # a broadcast view: converting it would copy it for every member
    array, dimensions = as_real(name, value), _DIMENSIONS[name]
    if array.ndim > dimensions + 1 or (name in ("c", "A") and array.ndim < dimensions):
        raise ValueError(
            f"{name} has shape {array.shape}; it must have {dimensions} dimensions, "
            f"or {dimensions + 1} with one for the members"
        )
    if name == "A":
        return array[0] if array.ndim == 3 and len(array) == 1 else array
    return array.reshape((1,) * (dimensions + 1 - array.ndim) + array.shape)


def varies(name: str, array: Any) -> bool:
    return bool(array.ndim > _DIMENSIONS[name] and array.shape[0] != 1)


def stack_arguments(given: Mapping[str, Any]) -> tuple[int, Arrays]:
    """The number of members, and the arrays. A matrix that all share keeps its two dimensions."""
    arrays = {name: _with_member_axis(name, given[name]) for name in _DIMENSIONS if name != "A"}
    cols = arrays["c"].shape[1]
    arrays["A"] = _with_member_axis("A", np.empty((0, cols)) if given["A"] is None else given["A"])
    rows = arrays["A"].shape[-2]

    counts = {name: len(array) for name, array in arrays.items() if varies(name, array)}
    for name, value in given.items():
        if isinstance(value, np.ndarray) and varies(name, value):
            counts[name] = len(value)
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
    return next(iter(counts.values()), 1), arrays


def members_of(arrays: Arrays, first: int, last: int) -> Arrays:
    return {name: a[first:last] if varies(name, a) else a for name, a in arrays.items()}


def member_problem(arrays: Arrays, member: int | None) -> Problem:
    """One member as a Problem, or with None only what all members share. Raises if malformed."""
    fields = {}
    for name, array in arrays.items():
        if varies(name, array):
            array = np.zeros(array.shape[1:]) if member is None else array[member]
        elif name != "A":
            array = array[0]
        fields[name] = array[0] if name not in ("c", "A") and array.shape == (1,) else array
    return Problem(**fields)
