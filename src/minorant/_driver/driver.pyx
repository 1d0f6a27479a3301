"""From an LP to a verified ending: which attempts are made, and in what order."""

from libc.math cimport INFINITY

from minorant._driver.attempt cimport attempt
from minorant._driver.job cimport Answer, Job
from minorant._driver.referee cimport Judge, new_judge
from minorant._kernels.arena cimport reserve, zeros
from minorant._kernels.matrix cimport LP, nonzeros
from minorant._kernels.vector cimport dot, fill
from minorant._methods.run cimport INACCURATE, INFEASIBLE, OPTIMAL, UNBOUNDED

include "../thresholds.pxi"


cdef int solve_lp(Job* job, const LP* lp, Answer* answer) except -1 nogil:
    cdef Judge judge
    new_judge(&judge, job, lp, answer)
    answer.crossed = find_crossed_bounds(lp)
    if answer.crossed >= 0:
        fill(lp.A.rows, 0, answer.certificate)
        if answer.crossed >= lp.A.cols:
            answer.certificate[answer.crossed - lp.A.cols] = 1
        answer.ending = INFEASIBLE
        return 0

    cdef bint barrier = job.settings.feasible_start
    cdef bint may_presolve = job.settings.presolve and not (barrier and job.start_x != NULL)
    cdef bint presolved = may_presolve and is_worth_presolving(lp)
    answer.ending = attempt(&judge, presolved, False)
    if answer.ending == INACCURATE and not barrier and T(40):
        job.start_x = job.start_y = NULL
        answer.ending = attempt(&judge, may_presolve and not presolved, True)
    if answer.ending == UNBOUNDED or (answer.ending == INACCURATE and judge.has_cost and T(40)):
        settle_feasibility(job, lp, answer)
    return 0


cdef Py_ssize_t find_crossed_bounds(const LP* lp) noexcept nogil:
    cdef Py_ssize_t q
    for q in range(<Py_ssize_t>lp.A.cols + lp.A.rows):
        if not lp.upper[q] - lp.lower[q] >= 0:  # so too if both are the same infinity
            return q
    return -1


cdef bint is_worth_presolving(const LP* lp) noexcept nogil:
    """The rules feed on zeros and on fixed columns. A full matrix is spared even the conversion."""
    cdef double entries = <double>lp.A.rows * lp.A.cols, zeros = entries - nonzeros(&lp.A)
    cdef Py_ssize_t j
    if zeros >= PRESOLVE_ZEROS * entries or entries <= PRESOLVE_ALWAYS:
        return True
    if entries > PRESOLVE_SMALL:
        return False
    for j in range(lp.A.cols):
        if lp.lower[j] == lp.upper[j]:
            return True
    return zeros >= min(lp.A.rows, lp.A.cols) - 1  # enough for a line with a single entry


cdef int settle_feasibility(Job* job, const LP* lp, Answer* answer) except -1 nogil:
    """Solve without the objective. A ray needs a feasible point, and a stall may hide a proof."""
    cdef LP constraints = lp[0]
    cdef Answer found
    constraints.cost = zeros(job.arena, lp.A.cols)
    job.start_y = NULL
    solve_lp(job, &constraints, &found)
    if found.ending == INFEASIBLE:
        answer[0] = found
    elif answer.ending == UNBOUNDED:
        answer.point = found.point
        answer.point.gap = answer.point.dual_residual = INFINITY
        answer.point.objective = dot(lp.A.cols, lp.cost, found.point.x) if found.point.error < INFINITY else 0
        answer.ending = UNBOUNDED if found.ending == OPTIMAL else found.ending
    return 0
