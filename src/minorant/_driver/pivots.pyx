"""The simplex method in a job: its limits, its first basis, and a run on the reduced LP."""

from libc.math cimport INFINITY
from libc.string cimport memcpy

from minorant._base.arena cimport Mark, rewind
from minorant._base.ending cimport INACCURATE, INFEASIBLE, TIME_LIMIT, UNBOUNDED, UNDECIDED
from minorant._driver.incumbent cimport VERTEX, Incumbent, offer_point
from minorant._driver.job cimport Job, log_stage
from minorant._driver.reduced cimport ReducedLP, postsolve_certificate, postsolve_point
from minorant._linalg.matrix cimport LP
from minorant._simplex.revised.crossover cimport cross_over
from minorant._simplex.revised.phases cimport run_phases
from minorant._simplex.revised.scaled cimport (
    ScaledSimplex, load_point, new_scaled_simplex, read_basis, read_certificate, read_vertex,
)
from minorant._simplex.revised.simplex cimport Budget, Limits, set_basis, set_resolution

# A run that has not ended after this much work per pair of variables is going in circles.
cdef const double WORK_PER_PAIR = 2000
cdef const double SPARE_WORK = 1e8


cdef int report(void* job, const char* phase, long long pivots, int infeasible) except -1 nogil:
    return log_stage(<Job*>job, phase, "{:,.0f} pivots, {:,.0f} infeasible", pivots, infeasible, 0)


cdef void attach(ScaledSimplex* engine, Job* job, double work) noexcept nogil:
    cdef double pairs = <double>engine.simplex.variables * engine.simplex.variables
    work = min(work, SPARE_WORK + WORK_PER_PAIR * pairs)
    engine.simplex.limits = Limits(
        job.watch, job.settings.max_pivots, Budget(work, work), job, NULL
    )
    if job.listener.log != NULL:
        engine.simplex.limits.report = report
    engine.simplex.pivots, engine.simplex.lu.total_work = job.pivots, 0
    set_resolution(&engine.simplex, 1)


cdef void detach(ScaledSimplex* engine, Job* job) noexcept nogil:
    job.pivots = engine.simplex.pivots
    job.work += engine.simplex.lu.total_work


cdef int run_simplex(
    ReducedLP* reduced, bint crosses_over, Budget work, LastBasis* out
) except -1 nogil:
    cdef Job* job = reduced.incumbent.job
    cdef const LP* lp = &reduced.lp
    cdef Mark mark = job.arena.top
    cdef ScaledSimplex engine
    if not new_scaled_simplex(
        &engine, lp, reduced.scaling.unit, reduced.scaling.objective, job.arena, job.watch
    ):
        return TIME_LIMIT
    engine.x, engine.y = reduced.x, reduced.y
    attach(&engine, job, work.most)
    engine.simplex.limits.work.sure = min(work.sure, engine.simplex.limits.work.most)
    cdef int ending = find_basis(&engine, job, reduced.x if crosses_over else NULL, reduced.y, NULL)
    if ending == UNDECIDED:
        ending = run_phases(&engine.simplex)
        log_stage(job, "simplex", "ended after {:,.0f} pivots", engine.simplex.pivots, 0, 0)
        if ending != INACCURATE or work.sure == INFINITY:
            hand_over(reduced, &engine, ending, out)
    detach(&engine, job)
    rewind(job.arena, mark)
    return ending


cdef void hand_over(ReducedLP* reduced, ScaledSimplex* engine, int ending, LastBasis* out) noexcept nogil:
    cdef Incumbent* incumbent = reduced.incumbent
    read_vertex(engine, &reduced.lp)
    read_basis(engine, &reduced.lp, reduced.basis)
    postsolve_point(reduced, True)
    memcpy(out.hint, incumbent.trial_basis, <size_t>incumbent.lp.A.cols + incumbent.lp.A.rows)
    out.is_found = True
    offer_point(incumbent, VERTEX, True)
    if ending == INFEASIBLE or ending == UNBOUNDED:
        read_certificate(engine, ending, reduced.y if ending == INFEASIBLE else reduced.x)
        postsolve_certificate(reduced, ending)


cdef int find_basis(
    ScaledSimplex* engine, Job* job, const double* x, const double* y, const signed char* hint
) except -1 nogil:
    if x == NULL:
        set_basis(&engine.simplex, hint, 0)
        return UNDECIDED
    load_point(engine, x, y)
    cdef int ending = cross_over(&engine.simplex)
    log_stage(job, "crossover", "a basis after {:,.0f} pivots", engine.simplex.pivots, 0, 0)
    return ending
