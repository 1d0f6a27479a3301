"""From an LP to its status: a restart, the short cuts and the general path, as choose.pyx says."""

from libc.math cimport INFINITY, isnan

from minorant._base.arena cimport REUSED_BYTES, doubles, reserve, zeros
from minorant._base.ending cimport INFEASIBLE, OPTIMAL, UNBOUNDED, UNDECIDED
from minorant._base.pool cimport Pool, close_pool, open_pool
from minorant._driver.choose cimport (
    choose_restart, choose_short_cuts, choose_start, is_long_and_full, prepares_restart,
    suits_dense_storage,
)
from minorant._driver.general cimport take_general_path
from minorant._driver.incumbent cimport (
    Incumbent, ends_at_optimum, is_over, judge_duals, may_cut_off, verdict,
)
from minorant._driver.job cimport ALWAYS, Answer, Job, Request, Start, tell, users_request
from minorant._driver.networks cimport try_network
from minorant._driver.plans cimport follow_plan
from minorant._driver.task cimport Task, first_task
from minorant._driver.warm.memory cimport WarmStart, set_shape
from minorant._driver.warm.restart cimport remember_fresh_solve
from minorant._kernels.cholesky cimport PADDING
from minorant._kernels.vector cimport all_ordered, dot, scale
from minorant._linalg.matrix cimport LP, make_dense
from minorant._verify.certificates cimport find_crossed_bounds

# A dense solve takes up to this many vectors over the variables, with two sides for each.
cdef const int WORK_VECTORS = 128


cdef int optimise(Job* job, const LP* given, bint maximize, Answer* answer) except -1 nogil:
    cdef LP lp = given[0]
    cdef Pool pool
    cdef Request request = users_request(job)
    if lp.A.is_sparse and suits_dense_storage(&lp.A):
        make_dense(&lp.A, job.arena)
    if not (lp.A.is_sparse or is_long_and_full(&lp.A)):
        reserve(job.arena, dense_memory(&lp))
    if maximize:
        lp.cost, lp.offset = doubles(job.arena, lp.A.cols), -lp.offset
        scale(lp.A.cols, -1, given.cost, <double*>lp.cost)
    if not isnan(job.settings.cutoff):
        request.cutoff = -job.settings.cutoff if maximize else job.settings.cutoff
    if prepares_restart(job):
        request.crossover = ALWAYS
    answer.crossed, answer.basis, answer.waived = -1, NULL, [0, 0]
    if not all_ordered(<Py_ssize_t>lp.A.cols + lp.A.rows, lp.lower, lp.upper):
        answer.crossed = find_crossed_bounds(&lp, job.settings.tol)
        if answer.crossed >= 0:
            return blame_bounds(job, &lp, answer)
        uncross(job, &lp)
    open_pool(&pool, job.settings.threads)
    job.pool, job.solve = &pool, minimise
    try:
        minimise(job, &lp, &request, &job.start, answer)
        if answer.ending == UNBOUNDED:
            request.cutoff, answer.bound = INFINITY, -INFINITY
            settle_feasibility(job, &lp, &request, answer)
    finally:
        close_pool(&pool)
    if answer.ending == OPTIMAL:  # a point that uses its allowances may be better than the bound
        answer.bound = min(answer.bound, answer.point.objective + lp.offset)
    else:
        answer.basis = NULL
    return 0


cdef int minimise(
    Job* job, const LP* lp, const Request* request, const Start* start, Answer* answer
) except -1 nogil:
    cdef Incumbent incumbent
    cdef Task task
    first_task(&task, &incumbent, job, lp, request, answer)
    task.start = start[0]
    if start.warm != NULL:
        set_shape(start.warm, lp.A.rows, lp.A.cols)
    cdef int ending = try_network(&task)
    cdef bint is_network = ending != UNDECIDED
    if not is_network:
        ending = follow_plan(&task, choose_restart(&task), UNDECIDED)
    cdef bint is_restarted = not is_network and is_over(&incumbent, ending)
    cdef double work_before = job.work
    if not (is_network or is_restarted):
        task.start = choose_start(&task)
        ending = follow_plan(&task, choose_short_cuts(&task), UNDECIDED)
    if not is_over(&incumbent, ending):
        ending = take_general_path(&task)
    if start.warm != NULL:  # a vertex that only prepares a restart is no part of the answer
        incumbent.needs_basis = job.settings.crossover == ALWAYS
    cdef bint is_decided = incumbent.proved != UNDECIDED or incumbent.is_cut_off
    if not (is_decided or ends_at_optimum(&incumbent, ending)):
        salvage_bound(&incumbent, start.warm, is_restarted and job.pivots > 0)
    answer.ending, answer.waived = verdict(&incumbent, ending), incumbent.checker.waived
    if start.warm != NULL and not is_restarted:
        remember_fresh_solve(start.warm, &incumbent, job.work - work_before, job.iterations > 0)
    return 0


cdef void salvage_bound(
    Incumbent* incumbent, const WarmStart* warm, bint has_pivoted
) noexcept nogil:
    """After a change of bounds, the last optimum's duals are still feasible. The pivots of a
    restart only improve on them."""
    cdef const Answer* answer = incumbent.answer
    if answer.point.error < INFINITY and not may_cut_off(incumbent, &answer.point):
        judge_duals(incumbent, answer.point.x, answer.point.y)
    if warm != NULL and warm.has_point and not (has_pivoted and answer.bound > -INFINITY):
        judge_duals(incumbent, warm.last.point, warm.last.point + warm.cols)


cdef size_t dense_memory(const LP* lp) noexcept nogil:
    """A little more than a dense solve takes, so that it calls the allocator once."""
    cdef size_t padding = 2 * PADDING
    cdef size_t short = min(lp.A.rows, lp.A.cols) + padding
    cdef size_t long = max(lp.A.rows, lp.A.cols) + padding
    cdef size_t entries = 2 * short * (long + short) + WORK_VECTORS * (short + long)
    return min(entries * sizeof(double), <size_t>REUSED_BYTES)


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
    Job* job, const LP* lp, const Request* request, Answer* answer
) except -1 nogil:
    """A ray makes an LP unbounded only if it is feasible, so solve it without the objective."""
    cdef LP constraints = lp[0]
    cdef Answer found = answer[0]
    cdef Start start = job.start
    tell(&job.listener, "phase 1", "there is a ray, so only feasibility is in question", 0, 0, 0)
    constraints.cost = zeros(job.arena, lp.A.cols)
    start.lanes = NULL
    minimise(job, &constraints, request, &start, &found)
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
