from minorant._base.arena cimport Arena
from minorant._linalg.matrix cimport LP, Matrix

# Give a unit to each line whose unit is 0.
cdef int scale_new_lines(const Matrix* A, double* unit, Arena* arena) except -1 nogil
# The geometric mean of the scaled costs, as a power of two.
cdef double typical_cost(const LP* lp, const double* unit) noexcept nogil
