from minorant._base.watch cimport Watch
from minorant._simplex.dense.basis cimport DenseBasis

# Gives an Ending that nobody has verified: OPTIMAL; INFEASIBLE; UNBOUNDED, at an optimum within the
# artificial bounds; CUTOFF; ITERATION_LIMIT; or INACCURATE if the pivots stalled or the watch expired.
cdef int dense_dual(DenseBasis* self, Watch* watch) except -1 nogil
