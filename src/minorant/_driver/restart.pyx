"""Solving again: pivots from the last basis, for as long as they cost less than a fresh solve."""

from libc.math cimport INFINITY

from minorant._driver.dense_pivots cimport (
    allows_dense_pivots, pivot_from, suits_dense_pivots, suits_kept_tableau,
)
from minorant._driver.direct cimport scale_lp
from minorant._driver.driver cimport solve_afresh
from minorant._driver.dust cimport sweep_dust
from minorant._driver.findings cimport Findings, is_settled, new_findings, verdict
from minorant._driver.job cimport (
    BARRIER, SIMPLEX, Answer, Job, Settings, allows_pivots_alone, log_stage,
)
from minorant._driver.pivots cimport attach, detach, find_basis, pivot_to_verdict
from minorant._driver.sifting cimport sift
from minorant._driver.warm_start cimport WarmStart, remember_optimum, set_shape
from minorant._driver.working_set cimport is_full, is_tall_or_wide
from minorant._kernels.arena cimport Mark, rewind, rewind_all
from minorant._kernels.ending cimport INACCURATE, OPTIMAL, UNDECIDED
from minorant._kernels.matrix cimport LP
from minorant._kernels.vector cimport copy
from minorant._presolve.rescaling cimport scale_new_lines, typical_cost
from minorant._presolve.scaling cimport Scaling
from minorant._simplex.dense_basis cimport adopt_statuses, new_dense_basis
from minorant._simplex.engine cimport Engine, load_vectors, new_engine
from minorant._simplex.revised cimport Simplex
from minorant._simplex.row_generation cimport tableau_rows

# What a fresh solve costs besides the work that it counts, per entry and per variable: its scaling,
# its presolve and its set-up. The entries of a dense matrix cost less.
cdef const double SET_UP_WORK = 30
cdef const double DENSE_SET_UP_WORK = 4
# A basis serves many solves, so crossover may cost this many fresh ones.
cdef const double CROSSOVER_SOLVES = 3
# The pause doubles with each failure in a row, up to this power of two.
cdef const int LONGEST_PAUSE = 6
# The LP is scaled anew once this share of its lines have joined it.
cdef const double RESCALE_SHARE = 0.25


cdef int solve_again(void* context, Job* job, const LP* lp, Answer* answer) except -1 nogil:
    cdef WarmStart* warm = <WarmStart*>context
    cdef double work
    if job.settings.method == BARRIER:
        return solve_afresh(NULL, job, lp, answer)
    set_shape(warm, lp.A.rows, lp.A.cols)
    cdef bint by_pivots = allows_restart(job.settings) and not suits_sifting(job, lp)
    if by_pivots and suits_tableau(warm, job, lp):
        if pivot_on_tableau(warm, job, lp, answer):
            return 0
    elif by_pivots and is_worth_trying(warm) and pivot_again(warm, job, lp, answer):
        return 0
    work = job.work
    if warm.has_point and not (by_pivots and lp.A.is_sparse):
        job.start_x, job.start_y = warm.last.point, warm.last.point + lp.A.cols
    if job.start_x == NULL or not solve_on_part(warm, job, lp, answer):
        solve_afresh(NULL, job, lp, answer)
    warm.fresh_work = job.work - work
    if answer.ending == OPTIMAL:
        remember_optimum(warm, answer)
    return 0


cdef bint solve_on_part(WarmStart* warm, Job* job, const LP* lp, Answer* answer) except -1 nogil:
    """The lines that bound last time are the first part of a tall or a wide LP."""
    if warm.has_basis and tableau_rows(lp) < lp.A.rows and suits_dense_pivots(job, lp):
        if pivot_from(NULL, warm.last.status, job, lp, answer):
            return True
    return sift(job, lp, answer)


cdef inline bint allows_restart(const Settings* settings) noexcept nogil:
    return settings.method == SIMPLEX or allows_pivots_alone(settings)


cdef inline bint suits_sifting(const Job* job, const LP* lp) noexcept nogil:
    """Each pivot would pass over the whole matrix, and sifting does so only a few times."""
    return job.settings.method != SIMPLEX and is_tall_or_wide(&lp.A) and is_full(&lp.A)


cdef inline bint suits_tableau(const WarmStart* warm, const Job* job, const LP* lp) noexcept nogil:
    if warm.has_tableau:
        return allows_dense_pivots(job)
    return warm.has_basis and not warm.has_engine and (
        suits_kept_tableau(job, lp, warm.is_same_matrix)
    )


cdef bint pivot_on_tableau(
    WarmStart* warm, Job* job, const LP* lp, Answer* answer
) except -1 nogil:
    """False if it is left to a fresh solve."""
    if not warm.has_tableau:
        rewind_all(&warm.engine_arena)
        new_dense_basis(&warm.tableau, &lp.A, &warm.engine_arena)
        adopt_statuses(&warm.tableau, warm.last.status)
    warm.has_tableau = False
    if not pivot_from(&warm.tableau, NULL, job, lp, answer):
        return False
    if answer.ending == OPTIMAL:
        remember_optimum(warm, answer)
        warm.has_tableau = True
    return True


cdef bint is_worth_trying(WarmStart* warm) noexcept nogil:
    if warm.pause > 0:
        warm.pause -= 1
        return False
    return warm.has_engine or warm.has_basis or warm.has_point


cdef bint pivot_again(WarmStart* warm, Job* job, const LP* lp, Answer* answer) except -1 nogil:
    """False if it is left to a fresh solve."""
    cdef Mark mark = job.arena.top
    cdef Findings findings
    cdef bint had_engine = warm.has_engine
    cdef int ending = UNDECIDED
    new_findings(&findings, job, lp, answer)
    warm.has_engine = False  # an error may leave it in the middle of a step
    if not had_engine:
        build_engine(warm, &findings)
    take_vectors(warm, &findings)
    if not had_engine:
        ending = take_basis(warm, job, lp)
    if ending == UNDECIDED:
        attach(&warm.engine, job, budget(warm, job))
        ending = pivot_to_verdict(&findings, &warm.engine)
        detach(&warm.engine, job)
    warm.has_engine = True
    answer.ending = verdict(&findings, ending)
    if answer.ending != INACCURATE and (ending != INACCURATE or is_settled(&findings)):
        warm.failures = 0
        return True
    log_stage(job, "warm start", "given up after {:,.0f} pivots", job.pivots, 0, 0)
    warm.pause = (1 << warm.failures) - 1
    warm.failures = min(warm.failures + 1, LONGEST_PAUSE)
    rewind(job.arena, mark)
    return False


cdef double budget(const WarmStart* warm, const Job* job) noexcept nogil:
    cdef const Simplex* simplex = &warm.engine.simplex
    cdef double size = <double>simplex.M.columns.start[simplex.variables] + simplex.variables
    cdef double lines = simplex.variables, entries = <double>simplex.rows * (lines - simplex.rows)
    if job.settings.method == SIMPLEX:
        return INFINITY
    return warm.fresh_work + min(
        SET_UP_WORK * size, SET_UP_WORK * lines + DENSE_SET_UP_WORK * entries
    )


cdef int build_engine(WarmStart* warm, Findings* findings) except -1 nogil:
    cdef LP lp = findings.checker.lp[0]
    cdef Py_ssize_t variables = <Py_ssize_t>lp.A.cols + lp.A.rows
    cdef double* unit = warm.last.unit
    if warm.has_units and warm.joined <= RESCALE_SHARE * variables:
        scale_new_lines(&lp.A, unit, findings.job.arena)
        findings.scaling = Scaling(unit, warm.cost_level * typical_cost(&lp, unit))
        sweep_dust(&findings.checker, &findings.scaling, &lp.A, findings.job.arena)
    else:
        scale_lp(findings, &lp, findings.job.arena)
        copy(variables, findings.scaling.unit, unit)
        warm.cost_level = findings.scaling.objective / typical_cost(&lp, unit)
        warm.has_units, warm.joined = not findings.job.watch.expired, 0
    warm.has_tableau = False
    rewind_all(&warm.engine_arena)
    return new_engine(&warm.engine, &lp, unit, findings.scaling.objective, &warm.engine_arena)


cdef void take_vectors(WarmStart* warm, Findings* findings) noexcept nogil:
    """The objective's unit follows the costs, which may be altogether new."""
    cdef const LP* lp = findings.checker.lp
    warm.engine.objective_unit = warm.cost_level * typical_cost(lp, warm.last.unit)
    findings.scaling = Scaling(warm.last.unit, warm.engine.objective_unit)
    load_vectors(&warm.engine, lp)


cdef int take_basis(WarmStart* warm, Job* job, const LP* lp) except -1 nogil:
    cdef Engine* engine = &warm.engine
    cdef int position, ending
    attach(engine, job, CROSSOVER_SOLVES * budget(warm, job))
    if warm.has_basis:
        ending = find_basis(engine, job, NULL, NULL, warm.last.status)
        for position in range(lp.A.rows):
            engine.simplex.edge_weights[position] = warm.last.edge_weight[
                engine.simplex.basic[position]
            ]
    else:
        ending = find_basis(engine, job, warm.last.point, warm.last.point + lp.A.cols, NULL)
    detach(engine, job)
    return ending
