"""Time a study as a whole, and the part of it that is spent in the solver."""

import contextlib
import time
from collections.abc import Callable
from typing import NamedTuple
from unittest import mock

import highspy


class Entrant(NamedTuple):
    """`prepare` builds the model, off the clock. It returns the user's call, which gives the values
    to compare. `solver` is the owner and the name of the function that solves."""

    prepare: Callable
    solver: tuple


class Timing(NamedTuple):
    whole: float
    solver: float
    values: object


@contextlib.contextmanager
def time_in(owner, name):
    original, spent = getattr(owner, name), []

    def timed(*args, **keywords):
        start = time.perf_counter()
        try:
            return original(*args, **keywords)
        finally:
            spent.append(time.perf_counter() - start)

    with mock.patch.object(owner, name, timed):
        yield spent


def measure(entrant):
    highspy.Highs.resetGlobalScheduler(True)  # or it fails on a count of threads unlike the last
    call = entrant.prepare()
    with time_in(*entrant.solver) as spent:
        start = time.perf_counter()
        values = call()
        whole = time.perf_counter() - start
    if not spent:
        raise RuntimeError(f"the study never called {entrant.solver}")
    return Timing(whole, sum(spent), values)
