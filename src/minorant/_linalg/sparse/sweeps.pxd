# The passes over the eliminated lines, between the whole system and the reduced one. Each has one
# or two sides, whose reduced vectors follow each other in x.

from minorant._kernels.supernodes cimport Factor
from minorant._linalg.sparse.reduction cimport Reduced


cdef void set_diagonal(const Reduced* self, const Factor* L, const double* D) noexcept nogil
# x = the reduced system's right-hand side
cdef void reduce_rhs(
    const Reduced* self, const Factor* L, int sides, const double** rhs, double* x
) noexcept nogil
# out = the whole solution, given the reduced one
cdef void expand_solution(
    const Reduced* self, const Factor* L, int sides, const double** rhs, double* x, double** out
) noexcept nogil
