"""Running the members of a batch in chunks: on this thread, on several, or on an executor."""

import contextlib
import math
from collections import deque
from collections.abc import Callable
from concurrent.futures import FIRST_COMPLETED, Executor, Future, ThreadPoolExecutor, wait
from typing import Any

from minorant._batch.arguments import Arrays, members_of, varies
from minorant._batch.blas_threads import one_blas_thread
from minorant._batch.stack import Stack

Advance = Callable[[int], None]

_OUTPUTS = ("x", "row_values", "row_duals", "col_duals", "records", "certificate", "statuses")
_CHUNKS_PER_WORKER = 16  # enough to even out the load and to show progress
_SMALLEST_SHARE = 128  # of a thread's members: each chunk costs a turn with the GIL
_LARGEST_BLOCK = 64  # by then a block's one fresh solve hardly counts
_EXECUTOR_CHUNKS = 64  # an executor does not say how many workers it has
_TRIES = 3  # for a chunk whose worker fails
_WAKE_SECONDS = 0.1  # on Windows, Ctrl-C cannot interrupt a wait
_THREADED_BLAS_FROM = 48  # rows plus columns: no BLAS shares out a smaller problem's products


def block_size(members: int, arrays: Arrays) -> int:
    """Chunks are made of whole blocks, so the answers do not depend on how they are shared out."""
    return 1 if varies("A", arrays["A"]) else min(math.isqrt(members), _LARGEST_BLOCK) or 1


def _chunks(stack: Stack, most: int) -> list[range]:
    members = len(stack.records)
    size = max(1, math.ceil(members / (most * stack.block))) * stack.block
    return [range(first, min(first + size, members)) for first in range(0, members, size)]


def _tapering_chunks(stack: Stack, threads: int) -> list[range]:
    """They shrink towards the end, so that all the threads finish together."""
    members, chunks, first = len(stack.records), [], 0
    while first < members:
        size = min(members // _CHUNKS_PER_WORKER, (members - first) // 2) // threads
        size = max(size, members // (_SMALLEST_SHARE * threads))
        size = (size // stack.block or 1) * stack.block
        chunks.append(range(first, min(first + size, members)))
        first += size
    return chunks


def _run_here(stack: Stack, chunks: list[range], advance: Advance) -> None:
    """BLAS is limited here too, since its bits depend on its threads."""
    is_large = stack.x.shape[1] + stack.row_duals.shape[1] >= _THREADED_BLAS_FROM
    with one_blas_thread() if is_large else contextlib.nullcontext():
        for chunk in chunks:
            stack.solve_range(chunk.start, chunk.stop)
            advance(len(chunk))


def run_on_threads(stack: Stack, threads: int, advance: Advance) -> None:
    """This thread works too, and it alone reports progress."""
    members = len(stack.records)
    if min(threads, members) <= 1:
        return _run_here(stack, _chunks(stack, _CHUNKS_PER_WORKER), advance)
    waiting = iter(_tapering_chunks(stack, threads))
    solved: deque[int] = deque()
    helpers: list[Future[None]] = []

    def report() -> None:
        while solved:
            advance(solved.popleft())

    def work(after_chunk: Callable[[], None] = lambda: None) -> None:
        with one_blas_thread():
            for chunk in waiting:
                stack.solve_range(chunk.start, chunk.stop)
                solved.append(len(chunk))
                after_chunk()

    with one_blas_thread(), ThreadPoolExecutor(threads - 1) as pool:
        try:
            with contextlib.suppress(RuntimeError):  # those that could start do all the work
                while len(helpers) < min(threads, members) - 1:
                    helpers.append(pool.submit(work))
            work(report)
            while wait(helpers, _WAKE_SECONDS).not_done:
                report()
            for helper in helpers:
                helper.result()
            report()
        finally:
            stack.cancelled = True  # after an error, the threads stop within a few iterations


def solve_chunk(
    members: int, arrays: Arrays, maximize: bool, options: dict[str, Any], threads: int, block: int
) -> dict[str, Any]:
    """What an executor's worker runs."""
    stack = Stack(members, arrays, maximize, options, block)
    run_on_threads(stack, threads, lambda count: None)
    return {name: getattr(stack, name) for name in _OUTPUTS}


def run_on_executor(
    stack: Stack, executor: Executor, arrays: Arrays, settings: tuple[Any, ...], advance: Advance
) -> dict[range, BaseException]:
    """Give the chunks that it failed on, each with its last error. Those are solved here."""
    pending: dict[Future[dict[str, Any]], tuple[range, int]] = {}
    failed: dict[range, BaseException] = {}

    def submit(chunk: range, tries: int) -> None:
        part = members_of(arrays, chunk.start, chunk.stop)
        future = executor.submit(solve_chunk, len(chunk), part, *settings)
        if not isinstance(future, Future):
            raise TypeError(f"executor is {executor!r}; it must give concurrent.futures.Future")
        pending[future] = chunk, tries + 1

    def collect(future: Future[dict[str, Any]], chunk: range, tries: int) -> None:
        try:
            if tries < _TRIES and (future.cancelled() or future.exception() is not None):
                return submit(chunk, tries)
            for name, values in future.result().items():
                getattr(stack, name)[chunk.start : chunk.stop] = values
        except Exception as error:
            failed[chunk] = error
        else:
            advance(len(chunk))

    try:
        for chunk in _chunks(stack, _EXECUTOR_CHUNKS):
            try:
                submit(chunk, 0)
            except (OSError, RuntimeError) as error:  # it broke, or cannot start a worker
                if not pending and "after shutdown" in str(error):  # the caller's mistake
                    raise
                failed[chunk] = error
        while pending:
            done = wait(pending, _WAKE_SECONDS, FIRST_COMPLETED).done
            for future in [f for f in pending if f in done or f.cancelled()]:
                collect(future, *pending.pop(future))
    finally:
        for future in pending:
            future.cancel()
    if failed:
        _run_here(stack, list(failed), advance)
    return failed
