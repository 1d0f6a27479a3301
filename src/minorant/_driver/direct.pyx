"""Solving an LP as a whole: one attempt, and different ones if that stalls."""

from libc.math cimport INFINITY

from minorant._driver.attempt cimport attempt
from minorant._driver.certify cimport NO_PROOF
from minorant._driver.job cimport Answer, Job, Listener, Settings
from minorant._driver.referee cimport Judge, judge_candidate, new_judge
from minorant._kernels.arena cimport Mark, reserve, rewind
from minorant._kernels.cholesky cimport PADDING
from minorant._kernels.matrix cimport LP, nonzeros
from minorant._kernels.vector cimport copy, dot
from minorant._methods.run cimport INACCURATE, INFEASIBLE, UNBOUNDED, Progress
from minorant._prepare.auxiliary cimport least_violation, steepest_ray
from minorant._prepare.scaling cimport Units, find_units

include "../thresholds.pxi"


cdef int solve_directly(Job* job, const LP* lp, Answer* answer) except -1 nogil:
    cdef Judge judge
    cdef LP counted = lp[0]
    counted.A.counted = nonzeros(&lp.A)
    cdef bint presolved = first_attempt(job, &counted, &judge, answer)
    if job.settings.feasible_start:
        return 0
    job.start_x = job.start_y = NULL
    cdef bint diverged = judge.saw_divergence
    if answer.ending == INACCURATE and diverged:
        answer.ending = seek_certificate(&judge)
    if answer.ending == INACCURATE:
        answer.ending = attempt(&judge, job.settings.presolve and not presolved, True)
    if answer.ending == INACCURATE and not diverged:
        answer.ending = seek_certificate(&judge)
    return 0


cdef bint first_attempt(Job* job, const LP* lp, Judge* judge, Answer* answer) except -1 nogil:
    """True if it used presolve."""
    cdef Units units
    # A start would not survive presolve's substitutions, and is worth more than they are.
    cdef bint presolved = job.settings.presolve and job.start_x == NULL and is_worth_presolving(lp)
    if not presolved and not lp.A.is_sparse:
        reserve(job.arena, dense_memory(lp))
    find_units(lp, NULL, &units, job.arena)
    new_judge(judge, job, lp, units, answer)
    answer.ending = attempt(judge, presolved, False)
    return presolved


cdef int seek_certificate(Judge* judge) except -1 nogil:
    """A diverging run resolves a certificate only to about √ε. An optimum is resolved in full."""
    cdef int ending = seek(judge, INFEASIBLE)
    return seek(judge, UNBOUNDED) if ending == INACCURATE and judge.has_cost else ending


cdef int seek(Judge* judge, int claim) except -1 nogil:
    cdef const LP* lp = judge.checker.lp
    cdef Job job = judge.job[0]
    cdef Settings settings = job.settings[0]
    cdef Mark mark = job.arena.top
    cdef LP auxiliary
    cdef Judge inner
    cdef Answer found
    settings.tol, job.settings = AUXILIARY_TOLERANCE, &settings
    if job.listener.hear != NULL:
        job.listener = Listener(judge, hear_of_auxiliary)
    if claim == INFEASIBLE:
        least_violation(lp, judge.units, &auxiliary, job.arena)
    else:
        steepest_ray(lp, judge.units, &auxiliary, job.arena)
    first_attempt(&job, &auxiliary, &inner, &found)
    judge.job.iterations = job.iterations
    if found.point.error < INFINITY:
        if claim == INFEASIBLE:
            copy(lp.A.rows, found.point.y, judge.candidate)
        else:
            copy(lp.A.cols, found.point.x, judge.candidate)
        judge_candidate(judge, claim)
    rewind(job.arena, mark)
    if judge.proof != NO_PROOF:
        return judge.proved
    return found.ending if found.ending > INACCURATE else INACCURATE


cdef int hear_of_auxiliary(void* context, int iteration, const Progress* progress) except -1 nogil:
    """Both auxiliary LPs start with the user's columns."""
    cdef Judge* judge = <Judge*>context
    cdef const LP* lp = judge.checker.lp
    cdef Progress shown = progress[0]
    shown.objective = dot(lp.A.cols, lp.cost, progress.x) + lp.offset
    return judge.job.listener.hear(judge.job.listener.context, iteration, &shown)


cdef size_t dense_memory(const LP* lp) noexcept nogil:
    """A little more than a dense solve takes, so that it calls the allocator once."""
    cdef size_t padding = 2 * PADDING
    cdef size_t short = min(lp.A.rows, lp.A.cols) + padding
    cdef size_t long = max(lp.A.rows, lp.A.cols) + padding
    cdef size_t entries = 2 * short * (long + short) + WORK_VECTORS * (short + long)
    return min(entries * sizeof(double), <size_t>LARGEST_RESERVE)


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
