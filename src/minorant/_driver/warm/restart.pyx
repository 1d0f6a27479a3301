"""Solving again: pivots from the last basis, for as long as they cost less than a fresh solve."""

from libc.math cimport INFINITY
from libc.string cimport memcpy

from minorant._base.arena cimport doubles, rewind_all
from minorant._base.ending cimport TIME_LIMIT, UNDECIDED, is_cut_short
from minorant._base.status cimport BASIC
from minorant._driver.engine cimport Attempt
from minorant._driver.engines.dense cimport pivot_on_tableau
from minorant._driver.engines.refinement cimport pivot_to_verdict
from minorant._driver.engines.revised cimport attach, detach, find_basis
from minorant._driver.incumbent cimport (
    Incumbent, has_optimum, has_slight_conflict, is_over, is_settled,
)
from minorant._driver.job cimport SIMPLEX, Answer, Job, Start, start_at
from minorant._driver.negligible cimport drop_negligible
from minorant._driver.task cimport Task, log_line
from minorant._driver.transformations cimport scaled
from minorant._driver.warm.detour cimport follow_detour, note_optimum
from minorant._driver.warm.memory cimport Remembered, WarmStart, remember_optimum, remember_point
from minorant._kernels.vector cimport copy
from minorant._linalg.matrix cimport LP
from minorant._simplex.dense.basis cimport (
    adopt_statuses, break_ties, load_dense_vectors, new_dense_basis,
)
from minorant._simplex.revised.scaled cimport load_vectors, new_scaled_simplex
from minorant._simplex.revised.simplex cimport Simplex
from minorant._transform.rescaling cimport scale_new_lines, typical_cost
from minorant._transform.scaling cimport Scaling
from minorant._verify.optimality cimport Point

# What a fresh solve costs besides the work that it counts, per entry and per variable: its scaling,
# its presolve and its set-up. The entries of a dense matrix cost less.
cdef const double SET_UP_WORK = 150
cdef const double DENSE_SET_UP_WORK = 4
# A run of Newton steps takes as long as this share of its counted work would in pivots.
cdef const double NEWTON_SHARE = 0.45
# In fresh solves: what the pivots may cost, and when their progress must promise to keep to that.
# Giving up then, with a fresh solve after it, comes to less than one and a half.
cdef const double PIVOTING_SOLVES = 1.6
cdef const double REVIEW_SOLVES = 0.3
# A basis serves many solves, so crossover may cost this many.
cdef const double CROSSOVER_SOLVES = 5
# The pause doubles with each failure in a row, up to this power of two.
cdef const int LONGEST_PAUSE = 6
# The LP is scaled anew once this share of its rows and columns have joined it.
cdef const double RESCALE_SHARE = 0.25


cdef inline bint ends_at_optimum(const Incumbent* incumbent) noexcept nogil:
    return incumbent.proved == UNDECIDED and has_optimum(incumbent)


cdef void remember_fresh_solve(
    WarmStart* warm, const Incumbent* incumbent, double work, bint took_steps
) noexcept nogil:
    """A solve that was cut short says little of what a whole one takes."""
    cdef const Answer* answer = incumbent.answer
    work *= NEWTON_SHARE if took_steps else 1
    warm.fresh_work = max(work, warm.fresh_work if is_cut_short(answer.ending) else 0)
    warm.pause = max(warm.pause - 1, 0)
    if ends_at_optimum(incumbent):
        warm.moved = count_entering(warm, answer.basis) if warm.has_point else -1
        remember_optimum(warm, answer.point.x, answer.point.y, answer.basis)
        note_optimum(warm, incumbent.lp, answer.point.activity, answer.basis)


cdef int count_entering(const WarmStart* warm, const signed char* basis) noexcept nogil:
    cdef int q, count = 0
    for q in range(warm.cols + warm.rows if warm.has_basis and basis != NULL else 0):
        count += (basis[q] == BASIC) & (warm.last.status[q] != BASIC)
    return count


cdef int restart_tableau(Task* task, const Attempt* attempt) except -1 nogil:
    cdef WarmStart* warm = attempt.start.warm
    cdef const Answer* answer = task.incumbent.answer
    if not warm.has_tableau:
        rewind_all(&warm.method_arena)
        new_dense_basis(&warm.tableau, &task.lp.A, &warm.method_arena)
    if warm.is_basis_new or not warm.has_tableau:
        adopt_statuses(&warm.tableau, warm.last.status)
    warm.has_tableau = warm.is_basis_new = False
    load_dense_vectors(&warm.tableau, &task.lp)
    if warm.has_basis:
        break_ties(&warm.tableau, warm.last.status)
    cdef int ending = pivot_on_tableau(task, &warm.tableau)
    if is_settled(task.incumbent) and ends_at_optimum(task.incumbent):
        remember_optimum(warm, answer.point.x, answer.point.y, answer.basis)
    warm.has_tableau = is_over(task.incumbent, ending)
    return ending


cdef int restart_factors(Task* task, const Attempt* attempt) except -1 nogil:
    cdef WarmStart* warm = attempt.start.warm
    cdef const Point* best = &task.incumbent.answer.point
    cdef bint had_factors = warm.has_factors
    follow_detour(warm, &task.lp)
    cdef bint is_factored = had_factors and (not warm.is_basis_new or takes_statuses(warm))
    warm.has_factors = warm.is_basis_new = False  # an error may leave them in the middle of a step
    if not (had_factors or build_simplex(warm, task)):
        return TIME_LIMIT
    take_vectors(warm, task)
    cdef double fresh = fresh_work(warm, task.job)
    cdef int ending = UNDECIDED if is_factored else take_basis(warm, task, CROSSOVER_SOLVES * fresh)
    if ending == UNDECIDED:
        attach(&warm.factors, task, PIVOTING_SOLVES * fresh)
        warm.factors.simplex.limits.review = REVIEW_SOLVES * fresh
        ending = pivot_to_verdict(task, &warm.factors, warm.conflict if warm.has_conflict else NULL)
        detach(&warm.factors, task)
    warm.has_factors = True
    if ends_at_optimum(task.incumbent):
        remember_point(warm, best.x, best.y)
        note_optimum(warm, &task.lp, best.activity, task.incumbent.answer.basis)
    remember_conflict(warm, task.incumbent)
    if is_over(task.incumbent, ending):
        warm.failures = 0
    else:
        log_line(task, "kept factors", "given up after {:,.0f} pivots", task.job.pivots, 0, 0)
        begin_pause(warm)
    return ending


cdef void remember_conflict(WarmStart* warm, const Incumbent* incumbent) noexcept nogil:
    warm.has_conflict = has_slight_conflict(incumbent)
    if warm.has_conflict:
        copy(warm.rows, incumbent.answer.certificate, warm.conflict)


cdef void begin_pause(WarmStart* warm) noexcept nogil:
    """This solve is its first. After a change that was plainly too large, the next may be so too,
    and must not pay for a crossover before it finds that out."""
    warm.wants_vertex = warm.factors.simplex.limits.work == 0
    warm.pause = (1 << warm.failures) + warm.wants_vertex
    warm.failures = min(warm.failures + 1, LONGEST_PAUSE)


cdef bint takes_statuses(WarmStart* warm) noexcept nogil:
    """Those of a new basis, if it has the members of the factored one."""
    cdef Simplex* simplex = &warm.factors.simplex
    cdef bint is_same = True
    cdef int q
    for q in range(simplex.variables):
        is_same &= (warm.last.status[q] == BASIC) == (simplex.status[q] == BASIC)
    if is_same:
        memcpy(simplex.status, warm.last.status, simplex.variables)
    return is_same


cdef double fresh_work(const WarmStart* warm, const Job* job) noexcept nogil:
    cdef const Simplex* simplex = &warm.factors.simplex
    cdef double variables = simplex.variables, entries = simplex.rows * (variables - simplex.rows)
    cdef double size = simplex.M.columns.start[simplex.variables] + variables
    if job.settings.method == SIMPLEX:  # it would pivot too, and from further away
        return INFINITY
    return warm.fresh_work + min(
        SET_UP_WORK * size, SET_UP_WORK * variables + DENSE_SET_UP_WORK * entries
    )


cdef bint build_simplex(WarmStart* warm, Task* task) except -1 nogil:
    cdef Job* job = task.job
    cdef LP lp = task.lp
    cdef Py_ssize_t variables = <Py_ssize_t>lp.A.cols + lp.A.rows
    cdef double* unit = warm.last.unit
    if warm.has_units and warm.joined <= RESCALE_SHARE * variables:
        scale_new_lines(&lp.A, unit, job.arena)
        task.scaling = Scaling(unit, warm.cost_level * typical_cost(&lp, unit))
        drop_negligible(&task.incumbent.checker, &task.scaling, &lp.A, job.arena)
    else:
        lp = scaled(task).lp
        copy(variables, task.scaling.unit, unit)
        warm.cost_level = task.scaling.objective / typical_cost(&lp, unit)
        warm.has_units, warm.joined = not job.watch.expired, 0
    warm.has_tableau = False
    rewind_all(&warm.method_arena)
    warm.conflict, warm.has_conflict = doubles(&warm.method_arena, lp.A.rows), False
    return new_scaled_simplex(
        &warm.factors, &lp, unit, task.scaling.objective, &warm.method_arena, job.watch
    )


cdef void take_vectors(WarmStart* warm, Task* task) noexcept nogil:
    """The objective's unit follows the costs, which may be altogether new."""
    warm.factors.objective_unit = warm.cost_level * typical_cost(&task.lp, warm.last.unit)
    task.scaling = Scaling(warm.last.unit, warm.factors.objective_unit)
    load_vectors(&warm.factors, &task.lp)


cdef int take_basis(WarmStart* warm, Task* task, double work) except -1 nogil:
    cdef Simplex* simplex = &warm.factors.simplex
    cdef const Remembered* last = &warm.last
    cdef Start start = start_at(last.point, last.point + warm.cols, NULL)
    cdef int position
    if warm.has_basis:
        start = start_at(NULL, NULL, last.status)
    attach(&warm.factors, task, work)
    cdef int ending = find_basis(&warm.factors, task, start)
    for position in range(warm.rows if warm.has_basis else 0):
        simplex.edge_weights[position] = last.edge_weight[simplex.basic[position]]
    detach(&warm.factors, task)
    return ending
