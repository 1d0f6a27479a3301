"""The simplex method against the interior point: on trial before it, or on a thread beside it.

Side by side, the winner is the one with less counted work. After each Newton step the interior
point waits until the pivots have done their share, and stops if they have ended within it. So
nothing depends on which thread is ahead, or on whether the second one runs at all.
"""

from libc.math cimport INFINITY

from minorant._base.arena cimport has_memory_for, reserve
from minorant._base.ending cimport INACCURATE, STOPPED, TIME_LIMIT, UNDECIDED, is_verdict
from minorant._base.pool cimport (
    idle, recall, send_on_errand, shared_add, shared_get, shared_replace, shared_set, start_threads,
)
from minorant._base.watch cimport Watch, expired
from minorant._driver.engine cimport Attempt
from minorant._driver.engines.interior cimport run_interior_point
from minorant._driver.engines.revised cimport attach, offer_ending
from minorant._driver.job cimport Job, Listener, Request
from minorant._driver.task cimport Task, log_line
from minorant._ipm.run cimport Progress
from minorant._linalg.matrix cimport Matrix, nonzeros
from minorant._simplex.revised.scaled cimport new_scaled_simplex
from minorant._simplex.revised.simplex cimport Simplex, set_basis
from minorant._simplex.revised.trial cimport SimplexTrial, close_trial, run_slice

# The first slice has this much work per entry and variable, which is less than the set-up. A
# later one has this share of the work so far.
cdef const double FIRST_SLICE = 4
cdef const double LATER_SLICE = 0.5
# A forecast is rough, so no more than this share of the budget is risked on it.
cdef const double RISKED_SHARE = 0.1
# Side by side, the budget is cut into this many slices.
cdef const double SLICES = 60
# The pivots need only keep up with this share of the Newton steps' work, so those seldom wait: a
# unit of work takes the pivots over twice as long.
cdef const double PACE = 0.45

# A little more than the method takes before its factors fill in.
cdef const double ENTRY_BYTES = 40
cdef const double ROW_BYTES = 1200
cdef const double COLUMN_BYTES = 400

cdef struct Contest:
    Task* task
    SimplexTrial* trial
    const Request* request  # the task's own
    Watch watch  # the trial's
    double budget, work_before  # the latter of the job
    bint is_cancelled, is_won
    int is_busy  # a thread is in a slice
    int slices, last_slice  # that are done; the one in which the trial ended or gave up, or 0


cdef bint start_trial(SimplexTrial* trial, Task* task, const signed char* basis) except -1 nogil:
    """Its memory is one block, so that the system gets it back whole."""
    cdef const Matrix* A = &task.lp.A
    cdef double size = ENTRY_BYTES * nonzeros(A) + ROW_BYTES * A.rows + COLUMN_BYTES * A.cols
    if has_memory_for(&trial.arena, size):
        reserve(&trial.arena, <size_t>size)
    if not new_scaled_simplex(
        &trial.method, &task.lp, task.scaling.unit, task.scaling.objective, &trial.arena,
        task.job.watch,
    ):
        return False
    attach(&trial.method, task, INFINITY)
    set_basis(&trial.method.simplex, basis, 0)
    trial.is_warm = basis != NULL
    return True


cdef inline bint is_promising(const SimplexTrial* trial, double budget) noexcept nogil:
    cdef double spent = trial.method.simplex.lu.total_work
    return trial.ending == STOPPED and trial.forecast + spent / RISKED_SHARE <= budget


cdef int run_simplex_trial(Task* task, const Attempt* attempt) except -1 nogil:
    cdef SimplexTrial* trial = attempt.trial
    cdef Simplex* simplex = &trial.method.simplex
    if trial.slices == 0 and not start_trial(trial, task, attempt.start.basis):
        return TIME_LIMIT
    cdef double first = FIRST_SLICE * (<double>nonzeros(&task.lp.A) + simplex.variables)
    cdef double work_before = simplex.lu.total_work
    while trial.slices == 0 or is_promising(trial, attempt.budget):
        run_slice(trial, max(first, LATER_SLICE * simplex.lu.total_work))
    task.job.pivots = simplex.pivots
    task.job.work += simplex.lu.total_work - work_before
    if trial.ending == STOPPED:
        log_line(
            task, "simplex", "paused after {:,.0f} pivots, with {:.2g} times its budget to go",
            trial.pivots, trial.forecast / attempt.budget, 0,
        )
        return UNDECIDED
    log_line(task, "simplex", "ended after {:,.0f} pivots", trial.pivots, 0, 0)
    if trial.ending == INACCURATE and attempt.budget < INFINITY:
        return UNDECIDED
    offer_ending(task, &trial.method, trial.ending)
    return trial.ending


cdef int run_side_by_side(Task* task, const Attempt* attempt) except -1 nogil:
    cdef Job* job = task.job
    cdef SimplexTrial* trial = attempt.trial
    if start_threads(job.pool, attempt.budget) == 1:
        close_trial(trial)
        return run_interior_point(task, attempt)
    if trial.slices == 0 and not start_trial(trial, task, attempt.start.basis):
        return TIME_LIMIT
    cdef Contest self = Contest(
        task, trial, task.request, job.watch[0], attempt.budget, job.work, False, False, False, 0, 0
    )
    self.watch.next_signal_check, self.watch.cancelled = INFINITY, &self.is_cancelled
    trial.method.simplex.limits.watch = &self.watch
    trial.method.simplex.limits.report = NULL
    cdef int ending
    with gil:  # the errand may need the GIL, which a caller from Cython may hold
        with nogil:
            ending = compete(&self, attempt)
    if not self.is_won:
        return ending
    job.pivots = trial.method.simplex.pivots
    log_line(task, "simplex", "ended first, after {:,.0f} pivots", trial.pivots, 0, 0)
    offer_ending(task, &trial.method, trial.ending)
    return trial.ending


cdef int compete(Contest* self, const Attempt* attempt) except -1 nogil:
    cdef Task* task = self.task
    cdef Request request = task.request[0]
    request.listener = Listener(self, after_step, NULL)
    if task.request.listener.log != NULL:
        request.listener.log = pass_on_line
    task.request = &request
    send_on_errand(task.job.pool, pivot_aside, self)
    try:
        return run_interior_point(task, attempt)
    finally:
        task.request, self.is_cancelled = self.request, True
        recall(task.job.pool)


cdef int pass_on_line(
    void* context, const char* stage, const char* format, double a, double b, double c
) except -1 nogil:
    cdef const Listener* listener = &(<Contest*>context).request.listener
    return listener.log(listener.context, stage, format, a, b, c)


cdef int after_step(void* context, int iteration, const Progress* progress) except -1 nogil:
    cdef Contest* self = <Contest*>context
    cdef const Listener* listener = &self.request.listener
    cdef Job* job = self.task.job
    cdef int turns = 0
    cdef double due = PACE * (job.work - self.work_before) / self.budget * SLICES
    if listener.hear != NULL and listener.hear(listener.context, iteration, progress):
        return True
    while shared_get(&self.slices) + 1 <= due and not shared_get(&self.last_slice):
        if expired(job.watch):
            return False
        if not take_slice(self):
            turns = idle(turns)
    self.is_won = 0 < shared_get(&self.last_slice) <= due and is_verdict(self.trial.ending)
    return self.is_won


cdef void pivot_aside(void* context) noexcept nogil:
    cdef Contest* self = <Contest*>context
    cdef int turns = 0
    while not (shared_get(&self.last_slice) or shared_get(<int*>&self.is_cancelled)):
        if not take_slice(self):
            turns = idle(turns)


cdef bint take_slice(Contest* self) noexcept nogil:
    """False if the other thread is in one."""
    if not shared_replace(&self.is_busy, False, True):
        return False
    if not self.last_slice:
        if not is_hopeful_after_slice(self):
            shared_set(&self.last_slice, self.slices + 1)
        shared_add(&self.slices, 1)
    shared_set(&self.is_busy, False)
    return True


cdef bint is_hopeful_after_slice(Contest* self) noexcept with gil:
    """Without memory for the pivots, the Newton steps go on alone."""
    try:
        with nogil:
            run_slice(self.trial, self.budget / SLICES)
    except MemoryError:
        self.trial.ending = INACCURATE
    return self.trial.ending == STOPPED and self.trial.forecast <= self.budget
