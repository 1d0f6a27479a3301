"""One BLAS thread while our own threads solve: threads within threads are up to 60× slower."""

import contextlib
import functools
import threading
from collections.abc import Iterator
from typing import Any


class _Limit:
    """The BLAS thread count is the whole process's, so overlapping batches share one limit."""

    def __init__(self) -> None:
        self.lock = threading.Lock()
        self.holders = 0
        self.limiter: Any = None

    @functools.cached_property
    def controller(self) -> Any:
        from threadpoolctl import ThreadpoolController

        return ThreadpoolController()  # a millisecond to find the libraries

    @contextlib.contextmanager
    def held(self) -> Iterator[None]:
        with self.lock:
            if self.holders == 0:
                self.limiter = self.controller.limit(limits=1, user_api="blas")
            self.holders += 1
        try:
            yield
        finally:
            with self.lock:
                self.holders -= 1
                if self.holders == 0:
                    self.limiter.restore_original_limits()


one_blas_thread = _Limit().held
