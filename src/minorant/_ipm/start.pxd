from minorant._ipm.iterate cimport Iterate

cdef void cold_start(Iterate* point) noexcept nogil
cdef void warm_start(Iterate* point, const double* x, const double* y) noexcept nogil
