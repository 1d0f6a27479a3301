"""Natural units for the columns, the rows and the objective.

Rows and columns are balanced until the nonzeros of each have a mean size of 1. That scaling is
unique, so the user's own units drop out, and tiny entries hardly move it.
"""

from libc.math cimport INFINITY, fabs, ldexp, sqrt
from libc.stdint cimport uint64_t
from libc.string cimport memcpy

from minorant._kernels.arena cimport Arena, Mark, doubles, rewind
from minorant._kernels.matrix cimport (
    LP, Matrix, multiply_sizes, multiply_sizes_transposed, nonzeros,
)
from minorant._kernels.vector cimport copy, fill, reciprocal

include "../thresholds.pxi"


cdef inline int exponent(double value) noexcept nogil:
    """⌊log₂|value|⌋: −1023 for zero and 1024 for infinity."""
    cdef uint64_t bits
    memcpy(&bits, &value, 8)
    return <int>(bits >> 52 & 0x7ff) - 1023


cdef inline double power_of_two(int power) noexcept nogil:
    cdef uint64_t bits = <uint64_t>(min(max(power, -MAX_EXPONENT), MAX_EXPONENT) + 1023) << 52
    cdef double value
    memcpy(&value, &bits, 8)
    return value


cdef void count_entries(const Matrix* A, double* counts) noexcept nogil:
    cdef Py_ssize_t i, j
    cdef const double* row
    cdef double* row_counts = counts + A.cols
    if A.is_sparse:
        fill(A.cols, 0, counts)
        for i in range(A.rows):
            row_counts[i] = A.csr.start[i + 1] - A.csr.start[i]
        for j in range(A.csr.start[A.rows]):
            counts[A.csr.index[j]] += 1
        return
    fill(A.cols, A.rows, counts)
    fill(A.rows, A.cols, row_counts)
    if nonzeros(A) < <Py_ssize_t>A.rows * A.cols:
        for i in range(A.rows):
            row = A.lines.values + i * A.lines.stride
            for j in range(A.cols):
                if row[j] == 0:
                    counts[j] -= 1
                    row_counts[i] -= 1


cdef double invert_means(
    Py_ssize_t n, const double* sums, const double* counts, double* factors
) noexcept nogil:
    """factors = counts/sums. Gives the spread of the ratios by which they changed."""
    cdef double factor, ratio, least = INFINITY, most = 0
    cdef Py_ssize_t i
    for i in range(n):
        if counts[i] > 0:
            factor = min(max(counts[i] / sums[i], 1 / LARGEST_UNIT), LARGEST_UNIT)
            ratio = factor / factors[i]
            least, most = min(least, ratio), max(most, ratio)
            factors[i] = factor
    return most / least


cdef void balance(
    const Matrix* A, const double* counts, double* factors, double* sums, int passes
) noexcept nogil:
    """Scale the columns and the rows in turn, by `factors`."""
    cdef int _, cols = A.cols
    for _ in range(passes):
        multiply_sizes(A, factors, sums)
        invert_means(A.rows, sums, counts + cols, factors + cols)
        multiply_sizes_transposed(A, factors + cols, sums)
        if invert_means(cols, sums, counts, factors) < T(31):
            break


cdef int typical(const int* exponents, Py_ssize_t n) noexcept nogil:
    """The mean of the exponents that are not far above the mean: big-M values drop out."""
    cdef double total, count, ceiling = INFINITY, mean = 0
    cdef Py_ssize_t i, _
    for _ in range(3 if n else 0):
        total = count = 0
        for i in range(n):
            if exponents[i] <= ceiling:
                total += exponents[i]
                count += 1
        mean = total / count
        ceiling = mean + T(33)
    return <int>(mean + 4096.5) - 4096


cdef int find_units(const LP* lp, const double* guess, Units* out, Arena* arena) except -1 nogil:
    cdef Py_ssize_t q, found = 0, cols = lp.A.cols, quantities = cols + lp.A.rows
    cdef double* unit = doubles(arena, quantities)
    cdef Mark mark = arena.top
    cdef double* counts = doubles(arena, quantities)
    cdef double* work = doubles(arena, quantities)
    cdef int* exponents = <int*>work
    count_entries(&lp.A, counts)
    fill(quantities, 1, unit)
    if guess != NULL:
        copy(cols, guess, unit)
    balance(&lp.A, counts, unit, work, <int>T(32))
    reciprocal(lp.A.rows, unit + cols, unit + cols)

    for q in range(quantities):
        if counts[q] > 0:
            if 0 < fabs(lp.lower[q]) < INFINITY:
                exponents[found] = exponent(lp.lower[q]) - exponent(unit[q])
                found += 1
            if 0 < fabs(lp.upper[q]) < INFINITY and lp.upper[q] != lp.lower[q]:
                exponents[found] = exponent(lp.upper[q]) - exponent(unit[q])
                found += 1
    cdef int size = typical(exponents, found)
    found = 0
    for q in range(quantities):
        unit[q] = power_of_two(exponent(sqrt(2.0) * unit[q]) + size)
    for q in range(cols):
        if counts[q] > 0 and lp.cost[q] != 0:
            exponents[found] = exponent(lp.cost[q]) + exponent(unit[q])
            found += 1
    out.quantity = unit
    out.objective = power_of_two(typical(exponents, found))
    rewind(arena, mark)
    return 0
