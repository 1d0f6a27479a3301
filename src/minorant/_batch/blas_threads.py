"""One BLAS thread while our own threads solve: threads within threads are up to 60× slower."""

import contextlib
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from typing import Any

from minorant._base.machine import blas_libraries


def _on_a_passing_thread(function: Callable[[], Any]) -> Any:
    """A limit set there takes effect only in a BLAS whose limit is the whole process's.

    Nor does it keep a claim: threadpoolctl 3.8 lets only the first living thread that set such a
    limit change it again.
    """
    with ThreadPoolExecutor(1) as pool:
        try:
            outcome = pool.submit(function)
        except RuntimeError:  # no thread can start
            return function()
        return outcome.result()


class _Limit:
    """Overlapping holders share the process's limit. Under OpenMP or MKL each needs its own."""

    def __init__(self) -> None:
        self.lock = threading.Lock()
        self.holders = 0
        self.shared: Any = None

    def is_threaded(self) -> bool:
        return any(library.num_threads != 1 for library in blas_libraries().lib_controllers)

    @contextlib.contextmanager
    def held(self) -> Iterator[None]:
        """For the calling thread."""
        with self.lock:
            if self.shared is None and self.is_threaded():
                self.shared = _on_a_passing_thread(lambda: blas_libraries().limit(limits=1))
            self.holders += 1
        try:
            with (
                blas_libraries().limit(limits=1) if self.is_threaded() else contextlib.nullcontext()
            ):
                yield
        finally:
            with self.lock:
                self.holders -= 1
                if self.holders == 0 and self.shared is not None:
                    shared, self.shared = self.shared, None
                    _on_a_passing_thread(shared.restore_original_limits)


one_blas_thread = _Limit().held
