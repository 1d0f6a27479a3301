"""What every method does between two iterations."""

from libc.math cimport INFINITY

from minorant._base.ending cimport ITERATION_LIMIT, STOPPED, TIME_LIMIT, UNDECIDED
from minorant._base.watch cimport expired

# These first steps on so small a problem take milliseconds at most, and reading the clock for the
# signal check would be a noticeable part of them.
cdef const int BRIEF_VARIABLES = 200
cdef const int BRIEF_STEPS = 10


cdef int count_iteration(Run* run, const Progress* progress) except -1 nogil:
    run.iterations += 1
    run.work[0] += run.step_work
    if run.verifier.observe != NULL and run.verifier.observe(run.verifier.context, progress):
        run.stopped = True
    return 0


cdef int check_limits(Run* run) except -1 nogil:
    if run.stopped:
        return STOPPED
    if run.iterations >= run.max_iter:
        return ITERATION_LIMIT
    cdef bint is_brief = run.form.variables <= BRIEF_VARIABLES and run.iterations < BRIEF_STEPS
    if is_brief and run.watch.deadline == INFINITY:
        return UNDECIDED
    return TIME_LIMIT if expired(run.watch) else UNDECIDED
