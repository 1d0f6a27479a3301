# The time limit and Ctrl-C, for loops that hold no GIL.

cdef struct Watch:
    double started
    double deadline
    double next_signal_check  # infinite where Python's signal handlers must not run
    const bint* cancelled  # another thread's request to stop, or NULL
    # Called with each check for signals, so that a log can show signs of life. Or NULL.
    int (*pulse)(void* context) except -1 nogil
    void* context
    bint expired  # stays set once the deadline has passed or the work was cancelled

cdef void start_watch(Watch* watch, double time_limit, bint signals) noexcept nogil
cdef double elapsed(const Watch* watch) noexcept nogil
# 1 once the watch has expired, else 0. Raises what a signal handler raises. Costs about 30 ns.
cdef int expired(Watch* watch) except -1 nogil
# Give the elapsed seconds, and start again for the next solve. It checks for signals too.
cdef double lap(Watch* watch, double time_limit) except -1 nogil
