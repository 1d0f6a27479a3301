# How a solve, or a stage of one, ends. The numbers index `Status` and are public through capi.pxd,
# but they have no order: ask with the functions below.

cdef enum Ending:
    OPTIMAL = 0
    INFEASIBLE = 1
    UNBOUNDED = 2
    INACCURATE = 3
    ITERATION_LIMIT = 4
    TIME_LIMIT = 5
    STOPPED = 6
    NO_INTERIOR = 7  # only in stored results
    CUTOFF = 8
    UNDECIDED = 9  # the work goes on; it never reaches the user


cdef inline bint is_verdict(int ending) noexcept nogil:
    return ending == OPTIMAL or ending == INFEASIBLE or ending == UNBOUNDED


cdef inline bint is_cut_short(int ending) noexcept nogil:
    return ending in (ITERATION_LIMIT, TIME_LIMIT, STOPPED, CUTOFF)
