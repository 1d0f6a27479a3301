# The objective of a vertex, to the last bit.

from minorant._base.long_sum cimport LongSum, add_product


cdef double lagrangian(
    const LP* lp, const double* b, const double* x, const double* y
) noexcept nogil:
    """cᵀx + yᵀ(b − Ax). At a vertex the rounding errors of x cancel in it, to first order.

    So it does not depend on the path to the vertex, and a change of data that leaves the vertex
    where it is leaves it the same: a finite difference is then exactly zero.
    """
    cdef LongSum total = LongSum(0, 0), residual
    cdef Py_ssize_t i, k
    cdef Row row
    for k in range(lp.A.cols):
        total = add_product(total, lp.cost[k], x[k])
    for i in range(lp.A.rows):
        if y[i] != 0:
            row, residual = row_of(&lp.A, i), LongSum(b[i], 0)
            for k in range(row.count):
                residual = add_product(residual, -row.values[k], x[column_at(row, k)])
            total = add_product(total, y[i], residual.high + residual.low)
    return total.high + total.low
