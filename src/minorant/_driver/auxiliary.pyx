"""The LPs whose optima are certificates."""

from libc.math cimport INFINITY

from minorant._kernels.arena cimport Arena, doubles, zeros
from minorant._kernels.matrix cimport (
    LP, Compressed, Matrix, as_sparse, new_compressed, nonzeros, sparse_matrix,
)
from minorant._kernels.vector cimport copy, fill
from minorant._presolve.scaling cimport Scaling


cdef int least_violation(const LP* lp, Scaling scaling, LP* out, Arena* arena) except -1 nogil:
    cdef int i, p, side, entries = 0, rows = lp.A.rows, cols = lp.A.cols, wider = cols + 2 * rows
    cdef Matrix A
    cdef Compressed csr
    as_sparse(&lp.A, &A, arena)
    new_compressed(&csr, rows, nonzeros(&A) + 2 * <Py_ssize_t>rows, arena)
    cdef double* cost = zeros(arena, wider)
    cdef double* lower = zeros(arena, <Py_ssize_t>wider + rows)
    cdef double* upper = doubles(arena, <Py_ssize_t>wider + rows)
    fill(wider, INFINITY, upper)
    copy(cols, lp.lower, lower)
    copy(cols, lp.upper, upper)
    copy(rows, lp.lower + cols, lower + wider)
    copy(rows, lp.upper + cols, upper + wider)
    for i in range(rows):
        for p in range(A.csr.start[i], A.csr.start[i + 1]):
            csr.index[entries], csr.values[entries] = A.csr.index[p], A.csr.values[p]
            entries += 1
        for side in range(2):  # one column that raises the row, and one that lowers it
            csr.index[entries] = cols + 2 * i + side
            csr.values[entries] = (1 - 2 * side) * scaling.unit[cols + i]
            cost[cols + 2 * i + side] = 1
            entries += 1
        csr.start[i + 1] = entries
    out[0] = LP(sparse_matrix(wider, csr), cost, lower, upper, 0)
    return 0


cdef int steepest_ray(const LP* lp, Scaling scaling, LP* out, Arena* arena) except -1 nogil:
    cdef Py_ssize_t q, variables = <Py_ssize_t>lp.A.cols + lp.A.rows
    cdef double* lower = doubles(arena, variables)
    cdef double* upper = doubles(arena, variables)
    cdef double far
    for q in range(variables):
        far = scaling.unit[q] if q < lp.A.cols else INFINITY
        lower[q] = -far if lp.lower[q] == -INFINITY else 0
        upper[q] = far if lp.upper[q] == INFINITY else 0
    out[0] = LP(lp.A, lp.cost, lower, upper, 0)
    return 0
