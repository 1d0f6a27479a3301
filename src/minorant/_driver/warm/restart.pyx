"""Solving again: pivots from the last basis, for as long as they cost less than a fresh solve."""

from libc.math cimport INFINITY

from minorant._base.arena cimport rewind_all
from minorant._base.ending cimport OPTIMAL, TIME_LIMIT, UNDECIDED
from minorant._driver.dense_pivots cimport allows_dense_pivots, pivot_on_tableau, suits_kept_tableau
from minorant._driver.direct cimport scale_lp
from minorant._driver.incumbent cimport Incumbent, is_over, is_settled
from minorant._driver.job cimport BARRIER, SIMPLEX, Answer, Job, allows_pivots_alone, log_stage
from minorant._driver.negligible cimport drop_negligible
from minorant._driver.pivots cimport attach, detach, find_basis
from minorant._driver.refinement cimport pivot_to_verdict
from minorant._driver.sifting.working_set cimport is_long_and_full
from minorant._driver.warm.memory cimport WarmStart, remember_optimum, set_shape
from minorant._kernels.vector cimport copy
from minorant._linalg.matrix cimport LP
from minorant._simplex.dense.basis cimport adopt_statuses, new_dense_basis
from minorant._simplex.revised.scaled cimport ScaledSimplex, load_vectors, new_scaled_simplex
from minorant._simplex.revised.simplex cimport Simplex
from minorant._transform.rescaling cimport scale_new_lines, typical_cost
from minorant._transform.scaling cimport Scaling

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


cdef int restart(Incumbent* incumbent) except -1 nogil:
    cdef Job* job = incumbent.job
    cdef WarmStart* warm = job.warm
    cdef const LP* lp = &incumbent.lp
    cdef int ending = UNDECIDED
    if warm == NULL:
        return UNDECIDED
    # In a long, full matrix each pivot would pass over all of it, and sifting does so a few times.
    cdef bint by_pivots = job.settings.method == SIMPLEX or (
        allows_pivots_alone(job.settings) and not is_long_and_full(&lp.A)
    )
    set_shape(warm, lp.A.rows, lp.A.cols)
    if by_pivots and suits_tableau(warm, job, lp):
        restart_tableau(warm, incumbent)
    elif by_pivots and is_worth_trying(warm):
        ending = restart_engine(warm, incumbent)
    job.is_restarted, job.work = is_over(incumbent, ending), 0
    if warm.has_point and not (job.settings.method == BARRIER or by_pivots and lp.A.is_sparse):
        if incumbent.has_cost:  # else the old duals would drive x far out
            job.start_x, job.start_y = warm.last.point, warm.last.point + lp.A.cols
    return ending


cdef void remember_fresh_solve(Job* job, const Answer* answer) noexcept nogil:
    job.warm.fresh_work = job.work
    if answer.ending == OPTIMAL:
        remember_optimum(job.warm, answer.point.x, answer.point.y, answer.basis)


cdef inline bint suits_tableau(const WarmStart* warm, const Job* job, const LP* lp) noexcept nogil:
    if warm.has_tableau:
        return allows_dense_pivots(job)
    return warm.has_basis and not warm.has_engine and (
        suits_kept_tableau(job, lp, warm.is_same_matrix)
    )


cdef int restart_tableau(WarmStart* warm, Incumbent* incumbent) except -1 nogil:
    cdef const Answer* answer = incumbent.answer
    if not warm.has_tableau:
        rewind_all(&warm.engine_arena)
        new_dense_basis(&warm.tableau, &incumbent.lp.A, &warm.engine_arena)
        adopt_statuses(&warm.tableau, warm.last.status)
    warm.has_tableau = False
    pivot_on_tableau(incumbent, &warm.tableau)
    if is_settled(incumbent) and incumbent.proved == UNDECIDED:
        remember_optimum(warm, answer.point.x, answer.point.y, answer.basis)
        warm.has_tableau = True
    return 0


cdef bint is_worth_trying(WarmStart* warm) noexcept nogil:
    if warm.pause > 0:
        warm.pause -= 1
        return False
    return warm.has_engine or warm.has_basis or warm.has_point


cdef int restart_engine(WarmStart* warm, Incumbent* incumbent) except -1 nogil:
    cdef Job* job = incumbent.job
    cdef bint had_engine = warm.has_engine
    warm.has_engine = False  # an error may leave it in the middle of a step
    if not (had_engine or build_engine(warm, incumbent)):
        return TIME_LIMIT
    take_vectors(warm, incumbent)
    cdef int ending = UNDECIDED if had_engine else take_basis(warm, job, &incumbent.lp)
    if ending == UNDECIDED:
        attach(&warm.engine, job, budget(warm, job))
        ending = pivot_to_verdict(incumbent, &warm.engine)
        detach(&warm.engine, job)
    warm.has_engine = True
    if is_over(incumbent, ending):
        warm.failures = 0
    else:
        log_stage(job, "warm start", "given up after {:,.0f} pivots", job.pivots, 0, 0)
        warm.pause = (1 << warm.failures) - 1
        warm.failures = min(warm.failures + 1, LONGEST_PAUSE)
    return ending


cdef double budget(const WarmStart* warm, const Job* job) noexcept nogil:
    cdef const Simplex* simplex = &warm.engine.simplex
    cdef double size = <double>simplex.M.columns.start[simplex.variables] + simplex.variables
    cdef double lines = simplex.variables, entries = <double>simplex.rows * (lines - simplex.rows)
    if job.settings.method == SIMPLEX:
        return INFINITY
    return warm.fresh_work + min(
        SET_UP_WORK * size, SET_UP_WORK * lines + DENSE_SET_UP_WORK * entries
    )


cdef bint build_engine(WarmStart* warm, Incumbent* incumbent) except -1 nogil:
    cdef LP lp = incumbent.lp
    cdef Py_ssize_t variables = <Py_ssize_t>lp.A.cols + lp.A.rows
    cdef double* unit = warm.last.unit
    if warm.has_units and warm.joined <= RESCALE_SHARE * variables:
        scale_new_lines(&lp.A, unit, incumbent.job.arena)
        incumbent.scaling = Scaling(unit, warm.cost_level * typical_cost(&lp, unit))
        drop_negligible(&incumbent.checker, &incumbent.scaling, &lp.A, incumbent.job.arena)
    else:
        scale_lp(incumbent, &lp)
        copy(variables, incumbent.scaling.unit, unit)
        warm.cost_level = incumbent.scaling.objective / typical_cost(&lp, unit)
        warm.has_units, warm.joined = not incumbent.job.watch.expired, 0
    warm.has_tableau = False
    rewind_all(&warm.engine_arena)
    return new_scaled_simplex(
        &warm.engine, &lp, unit, incumbent.scaling.objective, &warm.engine_arena, incumbent.job.watch
    )


cdef void take_vectors(WarmStart* warm, Incumbent* incumbent) noexcept nogil:
    """The objective's unit follows the costs, which may be altogether new."""
    cdef const LP* lp = &incumbent.lp
    warm.engine.objective_unit = warm.cost_level * typical_cost(lp, warm.last.unit)
    incumbent.scaling = Scaling(warm.last.unit, warm.engine.objective_unit)
    load_vectors(&warm.engine, lp)


cdef int take_basis(WarmStart* warm, Job* job, const LP* lp) except -1 nogil:
    cdef ScaledSimplex* engine = &warm.engine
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
