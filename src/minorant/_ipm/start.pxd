from minorant._ipm.iterate cimport Iterate
from minorant._ipm.kkt cimport KKT, KKTSolution

cdef void cold_start(Iterate* point) noexcept nogil
# It takes one factorisation. Its typical slack is enlarged by `room`, and its dual by the root.
cdef int fitted_start(Iterate* point, KKT* kkt, KKTSolution work, double room) except -1 nogil
cdef void warm_start(Iterate* point, const double* x, const double* y) noexcept nogil
