from minorant._ipm.iterate cimport Iterate
from minorant._ipm.run cimport Run

cdef extern from *:
    # The barrier's iterates must stay on the equalities, so its KKT solves are strict.
    const double BARRIER_REGULARISATION "1e-8"
    const double BARRIER_ALLOWANCE "1e-12"

# Put a strictly feasible x and its slacks into `out` and give UNDECIDED, or give another Ending.
cdef int phase_one(Run* run, Iterate* out) except -1 nogil
