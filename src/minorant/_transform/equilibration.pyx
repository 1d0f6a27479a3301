"""Equilibration to a mean entry of 1 in every line, by Sinkhorn's iteration.

That scaling is unique, so the user's own units drop out, and tiny entries hardly move it.
"""

from libc.math cimport fabs, log

from minorant._base.arena cimport Arena, doubles, int_zeros, ints
from minorant._base.watch cimport Watch, expired
from minorant._kernels.vector cimport copy, fill, largest_size, replace_by_ratios, smallest, total
from minorant._linalg.matrix cimport (
    Compressed, Matrix, add_columns, as_sparse, multiply_sizes, multiply_sizes_transposed,
)

# It ends once no two columns change by more than this ratio: the factors become powers of 2 anyway.
cdef const double EQUILIBRATED = 2
# A matrix that needs more passes converges too slowly to gain from them.
cdef const int EQUILIBRATION_PASSES = 12
# Below this density, and with factors this far apart, a second start is tried.
cdef const double MIXES_FAST = 0.9
cdef const double WILD_UNITS = 1e5


cdef inline double update(
    Py_ssize_t n, const double* counts, const double* sums, double* factors
) noexcept nogil:
    return replace_by_ratios(n, counts, sums, LARGEST_UNIT, factors)


cdef int iterate(
    const Matrix* A, const double* counts, double* factors, double* sums, Watch* watch
) except -1 nogil:
    cdef int _, cols = A.cols
    for _ in range(EQUILIBRATION_PASSES):
        multiply_sizes(A, factors, sums)
        update(A.rows, counts + cols, sums, factors + cols)
        multiply_sizes_transposed(A, factors + cols, sums)
        if update(cols, counts, sums, factors) < EQUILIBRATED or expired(watch):
            break
    return 0


cdef int propagate(const Matrix* source, double* factors, Arena* arena) except -1 nogil:
    """Breadth first, scale each line against the lines before it. No scaling changes the result."""
    cdef Matrix A
    as_sparse(source, &A, arena)
    add_columns(&A, arena)
    cdef int variables = A.cols + A.rows, root, q, line, other, p, head = 0, tail = 0, known
    cdef int* queue = ints(arena, variables)
    cdef int* queued = int_zeros(arena, variables)
    cdef const Compressed* lines
    cdef double size
    fill(variables, 0, factors)
    for root in range(variables):
        if not queued[root]:
            queue[tail], queued[root] = root, True
            tail += 1
        while head < tail:
            q, size, known = queue[head], 0, 0
            head += 1
            lines = &A.csc if q < A.cols else &A.csr
            line = q if q < A.cols else q - A.cols
            for p in range(lines.start[line], lines.start[line + 1]):
                other = lines.index[p] + (A.cols if q < A.cols else 0)
                size += fabs(lines.values[p]) * factors[other]
                known += factors[other] > 0
                if not queued[other]:
                    queue[tail], queued[other] = other, True
                    tail += 1
            factors[q] = min(max(known / size, 1 / LARGEST_UNIT), LARGEST_UNIT) if known else 1
    return 0


cdef double log_volume(Py_ssize_t n, const double* counts, const double* factors) noexcept nogil:
    """Σ ln|entry| up to a constant. At a fixed mean, it is largest for the most even entries."""
    cdef double volume = 0
    cdef Py_ssize_t q
    for q in range(n):
        volume += counts[q] * log(factors[q])
    return volume


cdef inline bint is_wild(Py_ssize_t n, const double* factors) noexcept nogil:
    return largest_size(n, factors) > WILD_UNITS * smallest(n, factors)


cdef int equilibrate(
    const Matrix* A, const double* counts, double* factors, Arena* arena, Watch* watch
) except -1 nogil:
    cdef Py_ssize_t variables = <Py_ssize_t>A.cols + A.rows
    cdef double* sums = doubles(arena, variables)
    fill(A.rows, 1, factors + A.cols)
    iterate(A, counts, factors, sums, watch)
    if watch.expired or total(A.cols, counts) >= MIXES_FAST * A.rows * A.cols:
        return 0
    if not (is_wild(A.cols, factors) or is_wild(A.rows, factors + A.cols)):
        return 0
    # In a sparse matrix with wild units, large entries hide the others and the iteration crawls.
    cdef double* other = doubles(arena, variables)
    propagate(A, other, arena)
    iterate(A, counts, other, sums, watch)
    if log_volume(variables, counts, other) > log_volume(variables, counts, factors):
        copy(variables, other, factors)
    return 0
