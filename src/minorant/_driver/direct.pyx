"""Solving an LP as a whole: one attempt, and different ones if that stalls."""

from libc.math cimport INFINITY, exp2, floor, log2

from minorant._driver.attempt cimport attempt
from minorant._driver.auxiliary cimport least_violation, steepest_ray
from minorant._driver.certify cimport NO_PROOF
from minorant._driver.floors cimport Floors, dual_reach, primal_reach
from minorant._driver.job cimport Answer, Job, Settings
from minorant._driver.referee cimport Judge, judge_candidate, new_judge
from minorant._driver.verify cimport Point, passes
from minorant._kernels.arena cimport Mark, doubles, reserve, rewind
from minorant._kernels.cholesky cimport PADDING
from minorant._kernels.ending cimport (
    INACCURATE, INFEASIBLE, OPTIMAL, STOPPED, UNBOUNDED, is_cut_short, is_verdict,
)
from minorant._kernels.matrix cimport LP, nonzeros
from minorant._kernels.vector cimport copy, scale
from minorant._presolve.scaling cimport Scaling, find_scaling

# If a point that fails lies this many times above or below the scaling, an attempt takes others.
cdef const double WRONG_UNITS = 1e3
# An auxiliary LP is solved to rounding level, since its errors are the certificate's.
cdef const double AUXILIARY_TOLERANCE = 1e-12
# An iterate this large may be near a certificate; one this large will never give it.
cdef const double DIVERGED = 1e30
# Presolve runs on a matrix with this share of zeros, or with up to this many entries. On one with
# up to this many, it runs if a rule can plainly apply.
cdef const double PRESOLVE_ZEROS = 0.5
cdef const double PRESOLVE_ALWAYS = 16
cdef const double PRESOLVE_SMALL = 1e4
# A dense solve takes up to this many vectors over the variables, with two sides for each.
cdef const int WORK_VECTORS = 128
# Beyond this many bytes the allocator maps fresh pages anyway, so one block gains nothing.
cdef const int LARGEST_RESERVE = 33554432


cdef int solve_directly(Job* job, const LP* lp, double enough, Answer* answer) except -1 nogil:
    cdef Judge judge
    cdef LP counted = lp[0]
    counted.A.counted = nonzeros(&lp.A)
    cdef bint presolved = first_attempt(job, &counted, &judge, answer)
    if answer.ending == INACCURATE and not job.settings.feasible_start:
        if not answer.point.error < enough:
            answer.ending = try_again(&judge, presolved)
    if not is_verdict(answer.ending) and answer.ending != STOPPED:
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
    cdef Scaling scaling
    # A start would not survive presolve's substitutions, and is worth more than they are.
    cdef bint presolved = job.settings.presolve and job.start_x == NULL and is_worth_presolving(lp)
    if not presolved and not lp.A.is_sparse:
        reserve(job.arena, dense_memory(lp))
    find_scaling(lp, NULL, &scaling, job.arena, job.watch)
    new_judge(judge, job, lp, scaling, answer)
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
    cdef Scaling scaling = judge.scaling
    cdef Py_ssize_t variables = <Py_ssize_t>floors.lp.A.cols + floors.lp.A.rows
    judge.scaling = Scaling(doubles(judge.job.arena, variables), primal * dual * scaling.objective)
    scale(variables, primal, scaling.unit, judge.scaling.unit)
    cdef int ending = attempt(judge, False, False)
    judge.scaling = scaling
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
        least_violation(lp, judge.scaling, &auxiliary, job.arena)
    else:
        steepest_ray(lp, judge.scaling, &auxiliary, job.arena)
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
    return found.ending if is_cut_short(found.ending) else INACCURATE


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
