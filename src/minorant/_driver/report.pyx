"""An answer in the user's sense of optimisation."""

from libc.math cimport INFINITY, NAN

from minorant._base.ending cimport INFEASIBLE, UNBOUNDED
from minorant._driver.job cimport Answer
from minorant._kernels.vector cimport copy, fill
from minorant._linalg.matrix cimport LP
from minorant._verify.optimality cimport Point


cdef void write_duals(Py_ssize_t n, double sense, const double* duals, double* out) noexcept nogil:
    cdef Py_ssize_t i
    for i in range(n):
        out[i] = sense * duals[i] + 0.0  # never −0


cdef Figures report(
    const LP* lp, bint maximize, const Answer* answer,
    double* x, double* row_duals, double* col_duals,
) noexcept nogil:
    cdef const Point* point = &answer.point
    cdef double sense = -1 if maximize else 1
    cdef bint has_point = answer.ending != INFEASIBLE and point.error < INFINITY
    if has_point:
        copy(lp.A.cols, point.x, x)
    else:
        fill(lp.A.cols, NAN, x)
    if has_point and answer.ending != UNBOUNDED:
        write_duals(lp.A.rows, sense, point.y, row_duals)
        write_duals(lp.A.cols, sense, point.col_duals, col_duals)
        return Figures(
            sense * point.objective + lp.offset + 0.0,
            point.gap, point.primal_residual, point.dual_residual,
        )
    fill(lp.A.rows, NAN, row_duals)
    fill(lp.A.cols, NAN, col_duals)
    if has_point:
        return Figures(-sense * INFINITY, NAN, point.primal_residual, NAN)
    return Figures(NAN, NAN, NAN, NAN)
