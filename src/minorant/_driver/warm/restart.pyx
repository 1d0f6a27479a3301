"""Solving again: pivots from the last basis, for as long as they cost less than a fresh solve."""

from libc.math cimport INFINITY

from minorant._base.arena cimport rewind_all
from minorant._base.ending cimport OPTIMAL, TIME_LIMIT, UNDECIDED
from minorant._driver.engine cimport Attempt
from minorant._driver.engines.dense cimport pivot_on_tableau
from minorant._driver.engines.refinement cimport pivot_to_verdict
from minorant._driver.engines.revised cimport attach, detach, find_basis
from minorant._driver.incumbent cimport is_over, is_settled
from minorant._driver.job cimport SIMPLEX, Answer, Job, Start, start_at
from minorant._driver.negligible cimport drop_negligible
from minorant._driver.task cimport Task, log_line
from minorant._driver.transformations cimport scaled
from minorant._driver.warm.memory cimport Remembered, WarmStart, remember_optimum
from minorant._kernels.vector cimport copy
from minorant._linalg.matrix cimport LP
from minorant._simplex.dense.basis cimport adopt_statuses, new_dense_basis
from minorant._simplex.revised.scaled cimport load_vectors, new_scaled_simplex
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
# The LP is scaled anew once this share of its rows and columns have joined it.
cdef const double RESCALE_SHARE = 0.25


cdef void remember_fresh_solve(WarmStart* warm, const Answer* answer, double work) noexcept nogil:
    warm.fresh_work, warm.pause = work, max(warm.pause - 1, 0)
    if answer.ending == OPTIMAL:
        remember_optimum(warm, answer.point.x, answer.point.y, answer.basis)


cdef int restart_tableau(Task* task, const Attempt* attempt) except -1 nogil:
    cdef WarmStart* warm = attempt.start.warm
    cdef const Answer* answer = task.incumbent.answer
    if not warm.has_tableau:
        rewind_all(&warm.method_arena)
        new_dense_basis(&warm.tableau, &task.lp.A, &warm.method_arena)
        adopt_statuses(&warm.tableau, warm.last.status)
    warm.has_tableau = False
    pivot_on_tableau(task, &warm.tableau)
    if is_settled(task.incumbent) and task.incumbent.proved == UNDECIDED:
        remember_optimum(warm, answer.point.x, answer.point.y, answer.basis)
        warm.has_tableau = True
    return UNDECIDED


cdef int restart_factors(Task* task, const Attempt* attempt) except -1 nogil:
    cdef WarmStart* warm = attempt.start.warm
    cdef bint had_factors = warm.has_factors
    warm.has_factors = False  # an error may leave them in the middle of a step
    if not (had_factors or build_simplex(warm, task)):
        return TIME_LIMIT
    take_vectors(warm, task)
    cdef double work = fresh_work(warm, task.job)
    cdef int ending = UNDECIDED if had_factors else take_basis(warm, task, CROSSOVER_SOLVES * work)
    if ending == UNDECIDED:
        attach(&warm.factors, task, work)
        ending = pivot_to_verdict(task, &warm.factors)
        detach(&warm.factors, task)
    warm.has_factors = True
    if is_over(task.incumbent, ending):
        warm.failures = 0
    else:
        log_line(task, "kept factors", "given up after {:,.0f} pivots", task.job.pivots, 0, 0)
        warm.pause = 1 << warm.failures
        warm.failures = min(warm.failures + 1, LONGEST_PAUSE)
    return ending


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
