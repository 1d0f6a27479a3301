"""From an LP to its status: what comes before any method, and after a ray."""

from libc.math cimport INFINITY

from minorant._driver.dense_pivots cimport pivot_densely
from minorant._driver.direct cimport solve_directly
from minorant._driver.job cimport BARRIER, Answer, Job, log_stage
from minorant._driver.sifting cimport sift
from minorant._kernels.arena cimport doubles, zeros
from minorant._kernels.ending cimport INFEASIBLE, OPTIMAL, UNBOUNDED
from minorant._kernels.matrix cimport LP
from minorant._kernels.vector cimport all_ordered, dot
from minorant._verify.certificates cimport find_crossed_bounds


cdef int solve_afresh(void* context, Job* job, const LP* lp, Answer* answer) except -1 nogil:
    if pivot_densely(job, lp, answer) or sift(job, lp, answer):
        return 0
    return solve_directly(job, lp, answer)


cdef int solve_lp(
    Route route, void* context, Job* job, const LP* given, Answer* answer
) except -1 nogil:
    cdef LP lp = given[0]
    answer.crossed, answer.basis = -1, NULL
    if not all_ordered(<Py_ssize_t>lp.A.cols + lp.A.rows, lp.lower, lp.upper):
        answer.crossed = find_crossed_bounds(&lp, job.settings.tol)
        if answer.crossed >= 0:
            return blame_bounds(job, &lp, answer)
        uncross(job, &lp)
    route(context, job, &lp, answer)
    if answer.ending == UNBOUNDED:
        settle_feasibility(route, context, job, &lp, answer)
    return 0


cdef int blame_bounds(Job* job, const LP* lp, Answer* answer) except -1 nogil:
    answer.ending, answer.certificate = INFEASIBLE, zeros(job.arena, lp.A.rows)
    if answer.crossed >= lp.A.cols:
        answer.certificate[answer.crossed - lp.A.cols] = 1
    return 0


cdef int uncross(Job* job, LP* lp) except -1 nogil:
    """Bounds that cross by noise meet at the upper one."""
    cdef Py_ssize_t q, variables = <Py_ssize_t>lp.A.cols + lp.A.rows
    cdef double* lower = doubles(job.arena, variables)
    for q in range(variables):
        lower[q] = min(lp.lower[q], lp.upper[q])
    lp.lower = lower
    return 0


cdef int settle_feasibility(
    Route route, void* context, Job* job, const LP* lp, Answer* answer
) except -1 nogil:
    """A ray makes an LP unbounded only if it is feasible, so solve it without the objective."""
    cdef LP constraints = lp[0]
    cdef Answer found
    log_stage(job, "phase 1", "there is a ray, so only feasibility is in question", 0, 0, 0)
    constraints.cost = zeros(job.arena, lp.A.cols)
    if job.settings.method != BARRIER:
        job.start_x = job.start_y = NULL
    solve_lp(route, context, job, &constraints, &found)
    answer.basis = NULL
    if found.ending == INFEASIBLE:
        answer[0] = found
    elif found.ending == OPTIMAL:
        answer.point = found.point
    else:
        answer.ending = found.ending
        if answer.point.error == INFINITY and found.point.error < INFINITY:
            answer.point = found.point  # whose duals know nothing of the cost
            answer.point.objective = dot(lp.A.cols, lp.cost, found.point.x)
            answer.point.gap = answer.point.dual_residual = INFINITY
    return 0
