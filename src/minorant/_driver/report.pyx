"""The user's sense of optimisation, around a minimisation."""

from libc.math cimport INFINITY, NAN

from minorant._driver.driver cimport Route, solve_afresh, solve_lp
from minorant._driver.job cimport Answer, Job
from minorant._kernels.arena cimport doubles
from minorant._kernels.ending cimport INFEASIBLE, OPTIMAL, UNBOUNDED
from minorant._kernels.matrix cimport LP
from minorant._kernels.pool cimport Pool, close_pool, open_pool
from minorant._kernels.vector cimport copy, fill, scale
from minorant._verify.optimality cimport Point


cdef int optimise(Job* job, const LP* lp, bint maximize, Answer* answer) except -1 nogil:
    return optimise_by(solve_afresh, NULL, job, lp, maximize, answer)


cdef int optimise_by(
    Route route, void* context, Job* job, const LP* lp, bint maximize, Answer* answer
) except -1 nogil:
    cdef LP minimisation = lp[0]
    cdef double* cost
    cdef Pool pool
    if maximize:
        cost = doubles(job.arena, lp.A.cols)
        scale(lp.A.cols, -1, lp.cost, cost)
        minimisation.cost, minimisation.offset = cost, -lp.offset
    open_pool(&pool, job.settings.threads)
    job.pool = &pool
    try:
        solve_lp(route, context, job, &minimisation, answer)
    finally:
        close_pool(&pool)
    if answer.ending != OPTIMAL:
        answer.basis = NULL
    return 0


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
