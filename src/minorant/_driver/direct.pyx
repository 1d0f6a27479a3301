"""Solving an LP as a whole: one attempt, and different ones if that stalls."""

from libc.math cimport INFINITY, exp2, floor, log2

from minorant._driver.attempt cimport attempt
from minorant._driver.certify cimport NO_PROOF
from minorant._driver.floors cimport Floors, dual_reach, primal_reach
from minorant._driver.job cimport Answer, Job, Settings
from minorant._driver.referee cimport Judge, judge_candidate, new_judge
from minorant._driver.verify cimport Point, passes
from minorant._kernels.arena cimport Mark, doubles, reserve, rewind
from minorant._kernels.cholesky cimport PADDING
from minorant._kernels.matrix cimport LP, nonzeros
from minorant._kernels.vector cimport copy, scale
from minorant._methods.run cimport INACCURATE, INFEASIBLE, OPTIMAL, STOPPED, UNBOUNDED
from minorant._prepare.auxiliary cimport least_violation, steepest_ray
from minorant._prepare.scaling cimport Units, find_units

include "../thresholds.pxi"


cdef int solve_directly(Job* job, const LP* lp, double enough, Answer* answer) except -1 nogil:
    cdef Judge judge
    cdef LP counted = lp[0]
    counted.A.counted = nonzeros(&lp.A)
    cdef bint presolved = first_attempt(job, &counted, &judge, answer)
    if answer.ending == INACCURATE and not job.settings.feasible_start:
        if not answer.point.error < enough:
            answer.ending = try_again(&judge, presolved)
    if answer.ending >= INACCURATE and answer.ending != STOPPED:
        if passes(&answer.point, job.settings.tol):  # no better point was found
            answer.ending = OPTIMAL
    return 0


cdef int try_again(Judge* judge, bint presolved) except -1 nogil:
    cdef bint diverged = judge.saw_divergence
    judge.job.start_x = judge.job.start_y = NULL
    cdef int ending = seek_certificate(judge) if diverged else INACCURATE
    if ending == INACCURATE:
        ending = attempt(judge, judge.job.settings.presolve and not presolved, True)
    if ending == INACCURATE:
        ending = in_other_units(judge, False)
    if ending == INACCURATE:
        ending = in_other_units(judge, True)
    return seek_certificate(judge) if ending == INACCURATE and not diverged else ending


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


cdef inline double power_below(double value) noexcept nogil:
    return exp2(floor(log2(value)))


cdef int in_other_units(Judge* judge, bint finest) except -1 nogil:
    """The units follow the majority of the data, which need not be those that decide. Take the
    units of the best point, or else of the finest data."""
    cdef const Point* best = &judge.answer.point
    cdef Floors* floors = &judge.checker.floors
    if best.error == INFINITY:
        return INACCURATE
    cdef double primal = power_below(primal_reach(floors, NULL if finest else best.x, DIVERGED))
    cdef double dual = power_below(dual_reach(floors, NULL if finest else best.y, DIVERGED))
    if max(primal, dual, 1 / primal, 1 / dual) < WRONG_UNITS:
        return INACCURATE
    cdef Units units = judge.units
    cdef Py_ssize_t quantities = <Py_ssize_t>floors.lp.A.cols + floors.lp.A.rows
    judge.units = Units(doubles(judge.job.arena, quantities), primal * dual * units.objective)
    scale(quantities, primal, units.quantity, judge.units.quantity)
    cdef int ending = attempt(judge, False, False)
    judge.units = units
    return ending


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
    if judge.proof != NO_PROOF and found.ending != STOPPED:
        return judge.proved
    return found.ending if found.ending > INACCURATE else INACCURATE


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
