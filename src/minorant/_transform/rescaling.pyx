"""Keeping a scaling up to date while its LP changes, for much less than a new one costs."""

from libc.math cimport fabs

from minorant._base.arena cimport Arena, doubles
from minorant._base.precision cimport NOISE
from minorant._linalg.matrix cimport LP, Matrix, multiply_sizes_transposed, row_size
from minorant._transform.scaling cimport exponent, power_of_two


cdef int scale_new_lines(const Matrix* A, double* unit, Arena* arena) except -1 nogil:
    """The sizes of a new line's scaled entries add up to about 1. The columns go first."""
    cdef Py_ssize_t i, j
    cdef double* row_factors
    cdef double* sums = NULL
    cdef double size
    for j in range(A.cols):
        if unit[j] == 0:
            if sums == NULL:
                sums, row_factors = doubles(arena, A.cols), doubles(arena, A.rows)
                for i in range(A.rows):
                    row_factors[i] = 1 / unit[A.cols + i] if unit[A.cols + i] else 0
                multiply_sizes_transposed(A, row_factors, sums)
            unit[j] = power_of_two(-exponent(sums[j])) if sums[j] else 1
    for i in range(A.rows):
        if unit[A.cols + i] == 0:
            size = row_size(A, i, unit)
            unit[A.cols + i] = power_of_two(exponent(size)) if size else 1
    return 0


cdef double typical_cost(const LP* lp, const double* unit) noexcept nogil:
    cdef Py_ssize_t j, tally = 0, count = 0
    cdef bint counts
    for j in range(lp.A.cols):
        counts = fabs(lp.cost[j]) > NOISE
        tally += counts * exponent(lp.cost[j] * unit[j])
        count += counts
    return power_of_two(<int>(tally // max(count, 1)))
