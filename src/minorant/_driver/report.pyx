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
    const LP* lp, bint maximize, const Answer* answer, Solution out
) noexcept nogil:
    cdef const Point* point = &answer.point
    cdef double sense = -1 if maximize else 1
    cdef double bound = sense * (INFINITY if answer.ending == INFEASIBLE else answer.bound) + 0.0
    cdef bint has_point = answer.ending != INFEASIBLE and point.error < INFINITY
    if has_point:
        copy(lp.A.cols, point.x, out.x)
        copy(lp.A.rows, point.activity, out.row_values)
    else:
        fill(lp.A.cols, NAN, out.x)
        fill(lp.A.rows, NAN, out.row_values)
    if has_point and answer.ending != UNBOUNDED:
        write_duals(lp.A.rows, sense, point.y, out.row_duals)
        write_duals(lp.A.cols, sense, point.col_duals, out.col_duals)
        return Figures(
            sense * point.objective + lp.offset + 0.0,
            point.gap, point.primal_residual, point.dual_residual, bound,
        )
    fill(lp.A.rows, NAN, out.row_duals)
    fill(lp.A.cols, NAN, out.col_duals)
    if has_point:
        return Figures(-sense * INFINITY, NAN, point.primal_residual, NAN, bound)
    return Figures(NAN, NAN, NAN, NAN, bound)
