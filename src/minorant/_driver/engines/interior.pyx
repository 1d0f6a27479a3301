"""The interior-point engines: run a method of _ipm on the standard form, and offer its points."""

from libc.string cimport memset

from minorant._base.arena cimport doubles, take
from minorant._base.ending cimport INFEASIBLE, OPTIMAL, TIME_LIMIT, UNBOUNDED
from minorant._driver.engine cimport DENSE_EFFORT, Attempt
from minorant._driver.incumbent cimport FACE, ITERATE, VERTEX
from minorant._driver.job cimport ALWAYS, NEVER, Job, Listener, Start
from minorant._driver.task cimport (
    Task, cutoff_without_offset, log_line, offer_certificate, offer_point, take_back,
)
from minorant._ipm.barrier cimport barrier
from minorant._ipm.primal_dual cimport primal_dual
from minorant._ipm.run cimport (
    NO_PIVOTS, PIVOTS_ANYWAY, PIVOTS_IF_NEEDED, Progress, Run, Sequel, Verifier,
)
from minorant._linalg.backend cimport Structure
from minorant._linalg.form cimport Form
from minorant._linalg.matrix cimport LP, as_sparse, nonzeros
from minorant._linalg.registry cimport Choice
from minorant._linalg.system cimport System, allocate_system, analyse_system
from minorant._simplex.parametric.path cimport (
    Parametric, find_vertex, new_parametric, read_statuses,
)
from minorant._transform.standard_form cimport (
    StandardForm, reduce_x, reduce_y, restore_statuses, restore_x, restore_y, standardise,
)
from minorant._verify.certificates cimport is_proof

# A rough model of a run, to weigh it against pivots: its steps, and in each of them the solves and
# the passes over a variable and over an entry.
cdef const double USUAL_STEPS = 25
cdef const double START_STEPS = 2  # what the set-up and the starting point are worth
cdef const double STEP_SOLVES = 6
cdef const double VARIABLE_WORK = 60
cdef const double ENTRY_WORK = 6
# Of the sparse analysis, per entry and variable.
cdef const double ANALYSIS_WORK = 200
# An operation of the simplex method takes this much of a sparse back end's effort.
cdef const double SPARSE_EFFORT = 3

cdef struct Interior:
    Task* task
    LP lp  # in the storage of the system
    StandardForm standard
    System system
    Parametric parametric
    signed char* status  # of its vertex
    int iterations  # that the listener has heard of


cdef double analyse_newton_system(Task* task, Attempt* attempt) except -1 nogil:
    cdef Job* job = task.job
    cdef const Choice* choice = &job.settings.linear_solver
    cdef Interior* self = <Interior*>take(job.arena, sizeof(Interior))
    cdef const Form* form = &self.standard.form
    attempt.analysis, self.task, self.lp, self.iterations = self, task, task.lp, job.iterations
    if not attempt.newton.is_dense:
        as_sparse(&task.lp.A, &self.lp.A, job.arena)
    standardise(&self.lp, task.scaling, attempt.newton.is_dense, &self.standard, job.arena)
    if form.variables == 0:
        return 0
    self.standard.form.A.pool = job.pool
    cdef Structure structure = Structure(&form.A, form.first_lower, form.equalities)
    analyse_system(
        &self.system, choice.dense if attempt.newton.is_dense else choice.sparse, &structure,
        job.arena, job.watch,
    )
    if not attempt.newton.is_dense:
        job.work += ANALYSIS_WORK * (<double>nonzeros(&form.A) + form.variables)
    return USUAL_STEPS * step_work(self)


cdef double step_work(const Interior* self) noexcept nogil:
    cdef const Form* form = &self.standard.form
    cdef double effort = self.system.effort.factor + STEP_SOLVES * self.system.effort.solve
    effort += VARIABLE_WORK * form.variables
    if not form.A.is_sparse:
        return effort / DENSE_EFFORT
    return (effort + ENTRY_WORK * nonzeros(&form.A)) / SPARSE_EFFORT


cdef int run_interior_point(Task* task, const Attempt* attempt) except -1 nogil:
    return iterate(<Interior*>attempt.analysis, attempt, False)


cdef int run_early_crossover(Task* task, const Attempt* attempt) except -1 nogil:
    return iterate(<Interior*>attempt.analysis, attempt, True)


cdef int iterate(Interior* self, const Attempt* attempt, bint crosses_over) except -1 nogil:
    cdef Job* job = self.task.job
    cdef const Form* form = &self.standard.form
    cdef Run run
    if form.variables == 0:  # nothing is left to iterate on
        verify_point(self, NULL, NULL, True)
        return OPTIMAL
    allocate_system(&self.system, attempt.newton.may_iterate, job.arena)
    if job.watch.expired:
        return TIME_LIMIT
    new_run(self, &attempt.start, &run)
    if crosses_over and min(form.A.rows, form.A.cols) > 0:
        new_parametric(&self.parametric, form, job.arena, job.watch)
        self.status = <signed char*>take(job.arena, form.variables)
        run.verifier.cross_over = find_early_vertex
    log_line(self.task, "standard form", "{:,.0f} by {:,.0f}", form.A.rows, form.A.cols, 0)
    job.work += START_STEPS * run.step_work
    cdef int ending = barrier(&run) if attempt.newton.is_barrier else primal_dual(&run)
    job.iterations = run.iterations
    job.start_refused |= run.start_refused
    return ending


cdef Sequel sequel_of(const Task* task) noexcept nogil:
    if task.request.crossover == NEVER:
        return NO_PIVOTS
    return PIVOTS_ANYWAY if task.request.crossover == ALWAYS else PIVOTS_IF_NEEDED


cdef int new_run(Interior* self, const Start* start, Run* run) except -1 nogil:
    cdef Job* job = self.task.job
    cdef const Form* form = &self.standard.form
    memset(run, 0, sizeof(Run))
    run.form, run.system, run.arena, run.watch = form, &self.system, job.arena, job.watch
    run.step_rule, run.fraction = job.settings.step_rule, job.settings.fraction
    run.iterations, run.max_iter = job.iterations, job.settings.max_iter
    run.sequel = sequel_of(self.task)
    run.work, run.step_work = &job.work, step_work(self)
    run.tol, run.start_eta = self.task.request.tol, job.settings.eta0 / self.standard.objective_unit
    run.cutoff = cutoff_without_offset(self.task) / self.standard.objective_unit - form.offset
    run.verifier = Verifier(self, verify_point, verify_farkas, verify_ray, NULL, NULL)
    if self.task.request.listener.hear != NULL:
        run.verifier.observe = observe
    if start.x == NULL:
        return 0
    cdef double* point = doubles(job.arena, form.variables)
    reduce_x(&self.standard, start.x, point)
    run.start_x = point
    if start.y != NULL:
        reduce_y(&self.standard, start.y, point + form.A.cols)
        run.start_y = point + form.A.cols
    return 0


cdef void restore_point(Interior* self, const double* x, const double* y) noexcept nogil:
    restore_x(&self.standard, x, False, self.task.x)
    restore_y(&self.standard, y, self.task.y)


cdef double verify_point(
    void* context, const double* x, const double* y, bint exact
) noexcept nogil:
    cdef Interior* self = <Interior*>context
    restore_point(self, x, y)
    return offer_point(self.task, FACE if exact else ITERATE, False)


cdef int find_early_vertex(void* context, const double* s, const double* z) except -1 nogil:
    cdef Interior* self = <Interior*>context
    cdef Task* task = self.task
    cdef Parametric* vertex = &self.parametric
    cdef bint found = find_vertex(vertex, s, z)
    task.job.pivots += vertex.pivots
    task.job.work += vertex.pivots * (<double>task.lp.A.rows * task.lp.A.cols / DENSE_EFFORT)
    log_line(task, "crossover", "{:,.0f} parametric pivots", vertex.pivots, 0, 0)
    if not found:
        return False
    read_statuses(vertex, self.status)
    restore_statuses(&self.standard, self.status, task.basis)
    restore_point(self, vertex.primal, vertex.dual + self.standard.form.A.cols)
    return offer_point(task, VERTEX, True) <= task.request.tol


cdef bint verify_farkas(void* context, const double* y) noexcept nogil:
    cdef Interior* self = <Interior*>context
    restore_y(&self.standard, y, self.task.y)
    return is_proof(offer_certificate(self.task, INFEASIBLE))


cdef bint verify_ray(void* context, const double* x) noexcept nogil:
    cdef Interior* self = <Interior*>context
    restore_x(&self.standard, x, True, self.task.x)
    return is_proof(offer_certificate(self.task, UNBOUNDED))


cdef int observe(void* context, const Progress* progress) except -1 nogil:
    cdef Interior* self = <Interior*>context
    cdef const Listener* listener = &self.task.request.listener
    cdef Progress restored = progress[0]
    restored.x = restored.y = NULL
    if self.task.job.listener.hear != NULL:  # only the user looks at the point
        restore_point(self, progress.x, progress.y)
        restored.x = take_back(self.task, False).x
    restored.eta *= self.standard.objective_unit
    self.iterations += 1
    return listener.hear(listener.context, self.iterations, &restored)
