"""What every method does between two iterations."""

from libc.math cimport INFINITY

from minorant._kernels.watch cimport expired

include "../thresholds.pxi"


cdef int count_iteration(Run* run, const Progress* progress) except -1 nogil:
    run.iterations += 1
    if run.referee.observe != NULL and run.referee.observe(run.referee.context, progress):
        run.stopped = True
    return 0


cdef int check_limits(Run* run) except -1 nogil:
    if run.stopped:
        return STOPPED
    if run.iterations >= run.max_iter:
        return ITERATION_LIMIT
    cdef bint is_brief = run.form.quantities <= BRIEF_QUANTITIES and run.iterations < BRIEF_STEPS
    if is_brief and run.watch.deadline == INFINITY:
        return UNDECIDED
    return TIME_LIMIT if expired(run.watch) else UNDECIDED
