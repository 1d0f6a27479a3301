"""The interior-point stage: run a method on the reduced LP, and take what it proposes back."""

from libc.string cimport memset

from minorant._base.arena cimport doubles, take
from minorant._base.ending cimport INFEASIBLE, OPTIMAL, TIME_LIMIT, UNBOUNDED
from minorant._driver.incumbent cimport FACE, ITERATE, VERTEX, Incumbent, offer_point
from minorant._driver.job cimport BARRIER, Job, allows_early_vertex, allows_pivots_alone, log_stage
from minorant._driver.reduced cimport ReducedLP, postsolve_certificate, postsolve_point
from minorant._ipm.barrier cimport barrier
from minorant._ipm.primal_dual cimport primal_dual
from minorant._ipm.run cimport Progress, Run, Verifier
from minorant._linalg.backend cimport Structure
from minorant._linalg.form cimport Form
from minorant._linalg.matrix cimport as_sparse, nonzeros
from minorant._linalg.registry cimport Choice, wants_dense
from minorant._linalg.system cimport allocate_system, analyse_system
from minorant._simplex.parametric.path cimport (
    Parametric, find_vertex, has_cheap_pivots, new_parametric, read_statuses,
)
from minorant._transform.standard_form cimport (
    reduce_x, reduce_y, restore_statuses, restore_x, restore_y, standardise,
)

# A rough model of a run, to weigh it against pivots: its steps, and in each of them the solves and
# the passes over a variable and over an entry.
cdef const double USUAL_STEPS = 25
cdef const double STEP_SOLVES = 6
cdef const double VARIABLE_WORK = 60
cdef const double ENTRY_WORK = 6
# An operation of the simplex method takes this much of a back end's effort.
cdef const double SPARSE_EFFORT = 3
cdef const double DENSE_EFFORT = 20


cdef double prepare_interior(InteriorStage* self, ReducedLP* reduced) except -1 nogil:
    cdef Job* job = reduced.incumbent.job
    cdef const Choice* choice = &job.settings.linear_solver
    cdef bint dense = wants_dense(choice, &reduced.lp.A, allows_pivots_alone(job.settings))
    cdef const Form* form = &self.standard.form
    self.reduced, self.iterations = reduced, job.iterations
    if not dense:
        as_sparse(&reduced.lp.A, &reduced.lp.A, job.arena)
    standardise(&reduced.lp, reduced.scaling, dense, &self.standard, job.arena)
    if form.variables == 0:
        return 0
    self.standard.form.A.pool = job.pool
    cdef Structure structure = Structure(&form.A, form.first_lower, form.equalities)
    analyse_system(
        &self.system, choice.dense if dense else choice.sparse, &structure, job.arena, job.watch
    )
    return USUAL_STEPS * step_work(self)


cdef double step_work(const InteriorStage* self) noexcept nogil:
    cdef const Form* form = &self.standard.form
    cdef double effort = self.system.effort.factor + STEP_SOLVES * self.system.effort.solve
    effort += VARIABLE_WORK * form.variables
    if not form.A.is_sparse:
        return effort / DENSE_EFFORT
    return (effort + ENTRY_WORK * nonzeros(&form.A)) / SPARSE_EFFORT


cdef int run_interior(InteriorStage* self) except -1 nogil:
    cdef Job* job = self.reduced.incumbent.job
    cdef Run run
    if self.standard.form.variables == 0:  # nothing is left to iterate on
        verify_point(self, NULL, NULL, True)
        return OPTIMAL
    cdef bint may_iterate = self.standard.form.A.is_sparse and not job.settings.tunes_newton
    allocate_system(&self.system, may_iterate, job.arena)
    if job.watch.expired:
        return TIME_LIMIT
    new_run(self, &run)
    log_stage(job, "interior point", "{:,.0f} by {:,.0f}", run.form.A.rows, run.form.A.cols, 0)
    cdef int ending = barrier(&run) if job.settings.method == BARRIER else primal_dual(&run)
    job.work += (run.iterations - job.iterations + 2) * step_work(self)
    job.iterations = run.iterations
    job.start_refused |= run.start_refused
    return ending


cdef int new_run(InteriorStage* self, Run* run) except -1 nogil:
    cdef Job* job = self.reduced.incumbent.job
    cdef const Form* form = &self.standard.form
    memset(run, 0, sizeof(Run))
    run.form, run.system, run.arena, run.watch = form, &self.system, job.arena, job.watch
    run.step_rule, run.fraction = job.settings.step_rule, job.settings.fraction
    run.tol, run.iterations, run.max_iter = job.settings.tol, job.iterations, job.settings.max_iter
    run.start_eta = job.settings.eta0 / self.standard.objective_unit
    run.verifier = Verifier(self, verify_point, verify_farkas, verify_ray, NULL, NULL)
    if job.listener.hear != NULL:
        run.verifier.observe = observe
    if allows_early_vertex(job.settings) and has_cheap_pivots(form):
        new_parametric(&self.parametric, form, job.arena, job.watch)
        self.status = <signed char*>take(job.arena, form.variables)
        run.verifier.cross_over = cross_over
    if job.start_x == NULL:
        return 0
    cdef double* start = doubles(job.arena, form.variables)
    reduce_x(&self.standard, job.start_x, start)
    run.start_x = start
    if job.start_y != NULL:
        reduce_y(&self.standard, job.start_y, start + form.A.cols)
        run.start_y = start + form.A.cols
    return 0


cdef void restore_point(InteriorStage* self, const double* x, const double* y) noexcept nogil:
    restore_x(&self.standard, x, False, self.reduced.x)
    restore_y(&self.standard, y, self.reduced.y)
    postsolve_point(self.reduced, False)


cdef double verify_point(
    void* context, const double* x, const double* y, bint exact
) noexcept nogil:
    cdef InteriorStage* self = <InteriorStage*>context
    restore_point(self, x, y)
    return offer_point(self.reduced.incumbent, FACE if exact else ITERATE, False)


cdef int cross_over(void* context, const double* s, const double* z) except -1 nogil:
    cdef InteriorStage* self = <InteriorStage*>context
    cdef Incumbent* incumbent = self.reduced.incumbent
    cdef Parametric* vertex = &self.parametric
    cdef bint found = find_vertex(vertex, s, z)
    incumbent.job.pivots += vertex.pivots
    log_stage(incumbent.job, "crossover", "{:,.0f} parametric pivots", vertex.pivots, 0, 0)
    if not found:
        return False
    cdef signed char* status = self.status
    read_statuses(vertex, status)
    restore_statuses(&self.standard, status, self.reduced.basis)
    restore_x(&self.standard, vertex.primal, False, self.reduced.x)
    restore_y(&self.standard, vertex.dual + self.standard.form.A.cols, self.reduced.y)
    postsolve_point(self.reduced, True)
    return offer_point(incumbent, VERTEX, True) <= incumbent.checker.tol


cdef bint verify_farkas(void* context, const double* y) noexcept nogil:
    cdef InteriorStage* self = <InteriorStage*>context
    restore_y(&self.standard, y, self.reduced.y)
    return postsolve_certificate(self.reduced, INFEASIBLE)


cdef bint verify_ray(void* context, const double* x) noexcept nogil:
    cdef InteriorStage* self = <InteriorStage*>context
    restore_x(&self.standard, x, True, self.reduced.x)
    return postsolve_certificate(self.reduced, UNBOUNDED)


cdef int observe(void* context, const Progress* progress) except -1 nogil:
    cdef InteriorStage* self = <InteriorStage*>context
    cdef Incumbent* incumbent = self.reduced.incumbent
    cdef Progress restored = progress[0]
    restore_point(self, progress.x, progress.y)
    restored.x, restored.y = incumbent.trial.x, NULL
    restored.eta *= self.standard.objective_unit
    self.iterations += 1
    return incumbent.job.listener.hear(incumbent.job.listener.context, self.iterations, &restored)
