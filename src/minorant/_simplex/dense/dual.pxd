from minorant._base.watch cimport Watch
from minorant._simplex.dense.basis cimport DenseBasis

# Gives an Ending that nobody has verified: OPTIMAL; INFEASIBLE; UNBOUNDED, at an optimum within the
# artificial bounds; CUTOFF; ITERATION_LIMIT; or INACCURATE after a stall or at the deadline.
cdef int dense_dual(DenseBasis* self, Watch* watch) except -1 nogil
