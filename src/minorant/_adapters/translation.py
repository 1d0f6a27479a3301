"""What the adapters for modelling tools share: their models as a `Problem`, and the way back."""

import contextlib
import io
import math
import os
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple, TextIO

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array, issparse

from minorant._model.problem import Problem
from minorant._model.result import Result
from minorant._model.status import Status

Terms = Mapping[Any, float]  # coefficients, by whatever stands for a variable in the tool
Bounds = tuple[Any, Any]  # each a number of any type, or None for no bound


class StatusNames(NamedTuple):
    pulp: str
    pyomo: str
    linopy: str
    optlang: str


STATUS_NAMES = {
    Status.optimal: StatusNames("Optimal", "convergenceCriteriaSatisfied", "optimal", "optimal"),
    Status.infeasible: StatusNames("Infeasible", "provenInfeasible", "infeasible", "infeasible"),
    Status.unbounded: StatusNames("Unbounded", "unbounded", "unbounded", "unbounded"),
    Status.inaccurate: StatusNames("NumericalError", "error", "imprecise", "numeric"),
    Status.no_interior: StatusNames("NumericalError", "error", "other", "numeric"),
    Status.time_limit: StatusNames("TimeLimit", "maxTimeLimit", "time_limit", "time_limit"),
    Status.iteration_limit: StatusNames(
        "IterationLimit", "iterationLimit", "iteration_limit", "iteration_limit"
    ),
    Status.stopped: StatusNames("Interrupted", "interrupted", "user_interrupt", "interrupted"),
    Status.cutoff: StatusNames("GapLimit", "objectiveLimit", "terminated_by_limit", "cutoff"),
}


@contextlib.contextmanager
def importing(tool: str) -> Iterator[None]:
    """Say how to get a tool that is missing. Its adapter and its extra have the same name."""
    try:
        yield
    except ModuleNotFoundError as error:
        raise ModuleNotFoundError(
            f"minorant.{tool} needs a recent {tool}: pip install --upgrade {tool}", name=error.name
        ) from error


def shifted(bounds: Bounds, constant: float) -> Bounds:
    """The bounds on a row's terms, given those on its terms plus a constant."""
    lower, upper = (None if bound is None else float(bound) - constant for bound in bounds)
    return lower, upper


def as_limits(bounds: Iterable[Bounds]) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    pairs = [
        (-math.inf if lower is None else float(lower), math.inf if upper is None else float(upper))
        for lower, upper in bounds
    ]
    lower, upper = np.array(pairs).reshape(-1, 2).T
    return lower, upper


def as_matrix(rows: Sequence[Terms], cols: Mapping[Any, int]) -> "csr_array[np.float64]":
    indptr = np.cumsum([0, *map(len, rows)])
    indices = np.array([cols[key] for row in rows for key in row], dtype=np.intp)
    values = np.array([value for row in rows for value in row.values()], dtype=np.float64)
    return csr_array((values, indices, indptr), shape=(len(rows), len(cols)))


def positions(keys: Iterable[Hashable]) -> dict[Any, int]:
    return {key: position for position, key in enumerate(keys)}


def as_problem(
    cols: Mapping[Any, Bounds],
    costs: Terms,
    rows: Sequence[Terms],
    row_bounds: Iterable[Bounds],
    **rest: Any,
) -> Problem:
    """The columns are in the order of `cols`."""
    lower, upper = as_limits(cols.values())
    row_lower, row_upper = as_limits(row_bounds)
    return Problem(
        [float(costs.get(key, 0.0)) for key in cols],
        as_matrix(rows, positions(cols)),
        row_lower=row_lower,
        row_upper=row_upper,
        lower=lower,
        upper=upper,
        **rest,
    )


def refuse_integers(
    integers: Iterable[tuple[str, Bounds]], remedy: str, error: type[Exception] = ValueError
) -> None:
    """Take the integer variables' names and bounds. One fixed at a whole number does no harm."""
    names = [name for name, (low, high) in integers if low is None or low != high or low % 1]
    if names:
        more = f", as are {len(names) - 1:,} more" if len(names) > 1 else ""
        raise error(
            f"minorant solves linear programs only, but the variable {names[0]} is integer{more}. "
            f"To solve the relaxation, {remedy}."
        )


def for_a_vertex(options: Mapping[str, Any]) -> dict[str, Any]:
    """The users of these tools count on a vertex, for instance for whole flows in a network."""
    return {"crossover": True, **options}


def same_options(first: Mapping[str, Any], second: Mapping[str, Any]) -> bool:
    """Numbers and strings are compared by value. Arrays, callbacks and bases must be the same."""
    return first.keys() == second.keys() and all(
        value is second[name]
        or (np.isscalar(value) and type(value) is type(second[name]) and value == second[name])
        for name, value in first.items()
    )


def same_array(old: Any, new: Any) -> bool:
    """Sparse ones must also be stored alike."""
    if not issparse(old):
        return np.array_equal(old, new)
    parts = ("format", "indptr", "indices", "data")
    return all(np.array_equal(getattr(old, part), getattr(new, part)) for part in parts)


def solve_with_log(
    solve: Callable[..., Result],
    options: Mapping[str, Any],
    streams: Sequence[TextIO],
    path: str | os.PathLike[str] | None = None,
) -> tuple[Result, str]:
    """Write the log to the streams and the path as it grows, and return it too. With neither, keep
    none. The file is opened for the first line, so a solve that is refused leaves the old one."""
    if not (streams or path):
        return solve(**options), ""
    log = io.StringIO()
    targets = [log, *streams]

    def write(line: str) -> None:
        if path and not log.tell():
            targets.append(files.enter_context(open(path, "w", encoding="utf-8")))  # noqa: SIM115
        for stream in targets:
            print(line, file=stream, flush=True)

    with contextlib.ExitStack() as files:
        result = solve(**{**options, "verbose": True, "_log": write})
    return result, log.getvalue()
