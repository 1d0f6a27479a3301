"""From an LP to a verified ending: which attempts are made, and in what order."""

from libc.math cimport INFINITY

from minorant._driver.direct cimport solve_directly
from minorant._driver.job cimport Answer, Job
from minorant._driver.sifting cimport sift
from minorant._kernels.arena cimport zeros
from minorant._kernels.ending cimport INFEASIBLE, OPTIMAL, UNBOUNDED
from minorant._kernels.matrix cimport LP
from minorant._kernels.vector cimport all_ordered, dot


cdef int solve_lp(Job* job, const LP* lp, Answer* answer) except -1 nogil:
    answer.crossed = find_crossed_bounds(lp)
    if answer.crossed >= 0:
        answer.ending = INFEASIBLE
        answer.certificate = zeros(job.arena, lp.A.rows)
        if answer.crossed >= lp.A.cols:
            answer.certificate[answer.crossed - lp.A.cols] = 1
        return 0
    if not sift(job, lp, answer):
        solve_directly(job, lp, 0, answer)
    if answer.ending == UNBOUNDED:
        settle_feasibility(job, lp, answer)
    return 0


cdef Py_ssize_t find_crossed_bounds(const LP* lp) noexcept nogil:
    cdef Py_ssize_t q = 0
    if all_ordered(<Py_ssize_t>lp.A.cols + lp.A.rows, lp.lower, lp.upper):
        return -1
    while all_ordered(1, lp.lower + q, lp.upper + q):
        q += 1
    return q


cdef int settle_feasibility(Job* job, const LP* lp, Answer* answer) except -1 nogil:
    """A ray makes an LP unbounded only if it is feasible, so solve it without the objective."""
    cdef LP constraints = lp[0]
    cdef Answer found
    constraints.cost = zeros(job.arena, lp.A.cols)
    if not job.settings.feasible_start:
        job.start_x = job.start_y = NULL
    solve_lp(job, &constraints, &found)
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
