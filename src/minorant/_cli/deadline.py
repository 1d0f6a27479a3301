"""One time limit over all that a command does."""

import contextlib
import math
import signal
import threading
import time
from collections.abc import Iterator

_GRACE = 0.25  # seconds, so that a small file is read and reported on under any limit
_SOONEST_ALARM = 1e-6  # seconds; 0 would cancel it
_LONGEST_ALARM = 1e8  # seconds; some systems refuse more


class Overdue(BaseException):
    """Not an Exception, so that nothing that it interrupts takes it for a fault of its own."""


class Deadline:
    def __init__(self, seconds: float | None) -> None:
        self._end = time.monotonic() + (math.inf if seconds is None else seconds)

    def remaining(self) -> float:
        return max(0.0, self._end - time.monotonic())

    @contextlib.contextmanager
    def enforced(self) -> Iterator[None]:
        """Raise Overdue in a block that runs late. Without an alarm signal, the block finishes."""
        in_main_thread = threading.current_thread() is threading.main_thread()
        if self.remaining() > _LONGEST_ALARM or not (in_main_thread and hasattr(signal, "SIGALRM")):
            yield
            return
        started, (delay, interval) = time.monotonic(), signal.setitimer(signal.ITIMER_REAL, 0)
        previous = signal.signal(signal.SIGALRM, _raise_overdue)
        try:
            signal.setitimer(signal.ITIMER_REAL, max(self.remaining(), _GRACE))
            yield
        finally:
            try:
                signal.setitimer(signal.ITIMER_REAL, 0)
            finally:  # the alarm may have come just then
                signal.signal(signal.SIGALRM, previous)
                if delay:  # the process has one timer, and the caller had set it
                    left = max(started + delay - time.monotonic(), _SOONEST_ALARM)
                    signal.setitimer(signal.ITIMER_REAL, left, interval)


def _raise_overdue(*_: object) -> None:
    raise Overdue
