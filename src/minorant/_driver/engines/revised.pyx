"""The revised simplex method as an engine: its limits, its first basis, and its offers."""

from libc.math cimport INFINITY, fabs

from minorant._base.ending cimport CUTOFF, INACCURATE, INFEASIBLE, TIME_LIMIT, UNBOUNDED, UNDECIDED
from minorant._driver.engine cimport Attempt
from minorant._driver.incumbent cimport VERTEX
from minorant._driver.job cimport Job, Start
from minorant._driver.task cimport (
    Task, cutoff_without_offset, log_line, offer_certificate, offer_last_vertex, offer_point,
)
from minorant._kernels.vector cimport copy
from minorant._simplex.revised.crossover cimport cross_over
from minorant._simplex.revised.phases cimport run_phases
from minorant._simplex.revised.scaled cimport (
    ScaledSimplex, load_point, new_scaled_simplex, read_basis, read_certificate, read_vertex,
)
from minorant._simplex.revised.simplex cimport TOLERANCE, Limits, Simplex, set_basis, set_resolution

# A run that has not ended after this much work per pair of variables is going in circles.
cdef const double WORK_PER_PAIR = 2000
cdef const double SPARE_WORK = 1e8


cdef int run_revised_simplex(Task* task, const Attempt* attempt) except -1 nogil:
    cdef ScaledSimplex method
    if not new_simplex_for(&method, task):
        return TIME_LIMIT
    attach(&method, task, attempt.budget)
    cdef int ending = find_basis(&method, task, attempt.start)
    if ending == UNDECIDED:
        ending = run_to_cutoff(&method, task)
        log_line(task, "simplex", "ended after {:,.0f} pivots", method.simplex.pivots, 0, 0)
        if ending != CUTOFF and (ending != INACCURATE or attempt.budget == INFINITY):
            offer_ending(task, &method, ending)
    detach(&method, task)
    return ending


cdef int run_to_cutoff(ScaledSimplex* method, Task* task) except -1 nogil:
    """The objective that the method follows has shifted costs. If the true duals do not bear it
    out, the run goes on to its end."""
    cdef Limits* limits = &method.simplex.limits
    cdef double cutoff = cutoff_without_offset(task) / method.objective_unit
    if fabs(cutoff) < INFINITY and not method.is_centred:
        limits.cutoff = cutoff + TOLERANCE * (1 + fabs(cutoff))
    cdef int ending = run_phases(&method.simplex)
    limits.cutoff = INFINITY
    if ending != CUTOFF:
        return ending
    read_vertex(method, &task.lp)
    copy(task.lp.A.cols, method.x, task.x)
    copy(task.lp.A.rows, method.y, task.y)
    read_basis(method, &task.lp, task.basis)
    offer_point(task, VERTEX, True)
    return CUTOFF if task.incumbent.is_cut_off else run_phases(&method.simplex)


cdef void offer_ending(Task* task, ScaledSimplex* method, int ending) noexcept nogil:
    method.x, method.y = task.x, task.y
    read_vertex(method, &task.lp)
    read_basis(method, &task.lp, task.basis)
    offer_last_vertex(task)
    if ending == INFEASIBLE or ending == UNBOUNDED:
        read_certificate(method, ending, task.y if ending == INFEASIBLE else task.x)
        offer_certificate(task, ending)


cdef bint new_simplex_for(ScaledSimplex* method, const Task* task) except -1 nogil:
    return new_scaled_simplex(
        method, &task.lp, task.scaling.unit, task.scaling.objective, task.job.arena, task.job.watch
    )


cdef int log_phase(void* task, const char* phase, long long pivots, int left) except -1 nogil:
    return log_line(<Task*>task, phase, "{:,.0f} pivots, {:,.0f} infeasible", pivots, left, 0)


cdef void attach(ScaledSimplex* method, Task* task, double budget) noexcept nogil:
    cdef const Job* job = task.job
    cdef Simplex* simplex = &method.simplex
    cdef double pairs = <double>simplex.variables * simplex.variables
    cdef double most = min(budget, SPARE_WORK + WORK_PER_PAIR * pairs)
    simplex.limits = Limits(
        watch=job.watch, pivots=job.settings.max_pivots, longest_run=INFINITY, work=most,
        review=INFINITY, pause=INFINITY, cutoff=INFINITY, context=task, report=NULL,
    )
    if task.request.listener.log != NULL:
        simplex.limits.report = log_phase
    simplex.pivots, simplex.lu.total_work = job.pivots, 0
    set_resolution(simplex, 1)


cdef void detach(ScaledSimplex* method, Task* task) noexcept nogil:
    task.job.pivots = method.simplex.pivots
    task.job.work += method.simplex.lu.total_work


cdef int find_basis(ScaledSimplex* method, const Task* task, Start start) except -1 nogil:
    if start.y == NULL:
        set_basis(&method.simplex, start.basis, 0)
        return UNDECIDED
    load_point(method, start.x, start.y)
    cdef int ending = cross_over(&method.simplex)
    log_line(task, "crossover", "a basis after {:,.0f} pivots", method.simplex.pivots, 0, 0)
    return ending
