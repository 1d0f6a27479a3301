"""`solve_batch`: many problems of one shape."""

import math
import numbers
import sys
import warnings
from collections.abc import Callable
from concurrent.futures import Executor
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from minorant._base.machine import available_threads
from minorant._batch.arguments import Arrays, member_problem, stack_arguments
from minorant._batch.result import BatchResult
from minorant._batch.runs import (
    Advance,
    block_size,
    run_on_executor,
    run_on_threads,
)
from minorant._batch.stack import Remark, Stack
from minorant._model.options import DEFAULTS
from minorant._model.solving import solve
from minorant._model.status import MESSAGES, Status

_STATUSES = np.array([*Status], dtype=object)
_MESSAGES = np.array([MESSAGES[status] for status in Status], dtype=object)
_FIGURES = (
    "objective",
    "bound",
    "gap",
    "primal_residual",
    "dual_residual",
    "solve_time",
    "iterations",
    "pivots",
)


def solve_batch(
    c: ArrayLike,
    A: Any = None,
    *,
    row_lower: ArrayLike = -math.inf,
    row_upper: ArrayLike = math.inf,
    lower: ArrayLike = 0.0,
    upper: ArrayLike = math.inf,
    offset: ArrayLike = 0.0,
    maximize: bool = False,
    threads: int | None = None,
    executor: Executor | None = None,
    progress: bool | Callable[[int, int], object] = False,
    **options: Any,
) -> BatchResult:
    """Solve many problems of one shape.

    Each argument of `Problem` may have a leading axis with one entry per member. One without it
    is shared, and not copied. A sparse `A` is always shared.

    threads : how many; by default every core, or one per chunk on an executor
    executor : any `concurrent.futures.Executor` or a Dask client, which is sent chunks of members
    progress : True for a line on standard error, or a function of (done, total)
    options : those of `solve`, except `callback`, `verbose` and `trace`; limits are per member

    A member whose own data are malformed, or that runs out of memory, ends as ``inaccurate`` with
    the cause in its message, and a warning is given. The others are solved. What an executor fails
    on is solved here.
    """
    _check_settings(threads, executor, progress, options)
    members, arrays = stack_arguments(
        {"c": c, "A": A, "row_lower": row_lower, "row_upper": row_upper}
        | {"lower": lower, "upper": upper, "offset": offset}
    )
    stack = Stack(members, arrays, maximize, options, block_size(members, arrays))
    advance = _reporter(progress, members)
    if executor is None:
        run_on_threads(stack, threads or available_threads(), advance)
    else:
        if hasattr(executor, "get_executor"):  # a Dask client
            executor = executor.get_executor()
        settings = maximize, options, threads or 1, stack.block
        if failed := run_on_executor(stack, executor, arrays, settings, advance):
            warnings.warn(
                f"{sum(map(len, failed)):,} of {members:,} members were solved locally, "
                f"as the executor failed with {next(iter(failed.values()))!r}",
                stacklevel=2,
            )
    return _gather(stack, arrays, options)


def _check_settings(
    threads: object, executor: object, progress: object, options: dict[str, Any]
) -> None:
    if threads is not None:
        if isinstance(threads, bool) or not isinstance(threads, numbers.Integral):
            raise TypeError(f"threads is {threads!r}; it must be an integer or None")
        if int(threads) < 1:
            raise ValueError(f"threads is {threads}; it must be at least 1")
    if executor is not None and not hasattr(executor, "submit"):
        raise TypeError(f"executor is {executor!r}; it must be a concurrent.futures.Executor")
    if not (progress is None or isinstance(progress, bool) or callable(progress)):
        raise TypeError(f"progress is {progress!r}; it must be True, False or a function")
    for name in ("callback", "verbose", "trace"):
        if options.get(name):
            raise ValueError(f"{name} follows a single solve; for a batch use progress")


def _print_progress(done: int, total: int) -> None:
    end = "\n" if done == total else ""
    print(f"\rsolved {done:,} of {total:,}", end=end, file=sys.stderr, flush=True)


def _reporter(progress: bool | Callable[[int, int], object], total: int) -> Advance:
    report = _print_progress if progress is True else progress
    done = 0

    def advance(count: int) -> None:
        nonlocal done
        done += count
        if report:
            report(done, total)

    return advance


def _explain(arrays: Arrays, member: int, options: dict[str, Any]) -> str:
    """The message for a member that is malformed, or has bounds that cross by its tolerance."""
    tol = options.get("tol", DEFAULTS["tol"])
    try:
        return solve(member_problem(arrays, member), tol=tol).message
    except ValueError as error:
        return f"Not solved: {error}."


def _gather(stack: Stack, arrays: Arrays, options: dict[str, Any]) -> BatchResult:
    records = stack.records
    message, remark = _MESSAGES[records["ending"]], records["remark"]
    for member in np.flatnonzero((remark == Remark.MALFORMED) | (remark == Remark.CROSSED)):
        message[member] = _explain(arrays, int(member), options)
    message[remark == Remark.OUT_OF_MEMORY] = "Not solved: the memory ran out."
    unsolved = (remark == Remark.MALFORMED) | (remark == Remark.OUT_OF_MEMORY)
    if unsolved.any():
        first = unsolved.argmax()
        warnings.warn(
            f"{unsolved.sum():,} of {len(records):,} members were not solved. "
            f"Member {first}: {message[first]}",
            stacklevel=3,
        )
    if (remark == Remark.START_REFUSED).any():
        warnings.warn("x0 is not strictly feasible for every member", stacklevel=3)
    return BatchResult(
        status=_STATUSES[records["ending"]],
        message=message,
        x=stack.x,
        row_values=stack.row_values,
        row_duals=stack.row_duals,
        col_duals=stack.col_duals,
        certificate=stack.certificate,
        _statuses=stack.statuses,
        trace=np.full(len(records), None),
        **{name: records[name].copy() for name in _FIGURES},
    )
