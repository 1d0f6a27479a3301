"""The clock and the signal check."""

from cpython.exc cimport PyErr_CheckSignals
from libc.math cimport INFINITY

cdef extern from "clock.h" nogil:
    double monotonic_seconds()

cdef const double SIGNAL_INTERVAL = 0.1  # seconds: prompt to a person, rare to other threads


cdef void start_watch(Watch* watch, double time_limit, bint signals) noexcept nogil:
    watch.started = monotonic_seconds()
    watch.deadline = watch.started + time_limit
    watch.next_signal_check = watch.started + SIGNAL_INTERVAL if signals else INFINITY
    watch.cancelled = NULL
    watch.pulse = NULL
    watch.expired = False


cdef double elapsed(const Watch* watch) noexcept nogil:
    return monotonic_seconds() - watch.started


cdef int run_signal_handlers() except -1 with gil:
    return PyErr_CheckSignals()


cdef inline int check_signals(Watch* watch, double now) except -1 nogil:
    if now >= watch.next_signal_check:
        watch.next_signal_check = now + SIGNAL_INTERVAL
        run_signal_handlers()
        if watch.pulse != NULL:
            watch.pulse(watch.context)
    return 0


cdef int expired(Watch* watch) except -1 nogil:
    cdef double now = monotonic_seconds()
    check_signals(watch, now)
    if now >= watch.deadline or (watch.cancelled != NULL and watch.cancelled[0]):
        watch.expired = True
    return watch.expired


cdef double lap(Watch* watch, double time_limit) except -1 nogil:
    cdef double now = monotonic_seconds(), seconds = now - watch.started
    check_signals(watch, now)
    watch.started, watch.deadline, watch.expired = now, now + time_limit, False
    return seconds
