"""The default method: a homogeneous predictor-corrector, with Gondzio's correctors."""

from libc.math cimport INFINITY
from libc.string cimport memset

from minorant._kernels.arena cimport zeros
from minorant._kernels.products cimport Lines
from minorant._kernels.vector cimport copy
from minorant._methods.embedding cimport (
    Embedding, centre, correct, factor_embedding, find_certificate, is_diverging, new_embedding,
    predict, take_step, worthwhile_correctors,
)
from minorant._methods.equations cimport linearise
from minorant._methods.face cimport Face, finish_on_face, new_face
from minorant._methods.iterate cimport Iterate, describe, measure, submit
from minorant._methods.run cimport (
    INACCURATE, OPTIMAL, TIME_LIMIT, UNBOUNDED, UNDECIDED, Progress, Run, check_limits,
    count_iteration, propose,
)
from minorant._methods.start cimport cold_start, warm_start
from minorant._methods.vertex cimport Vertex, finish_at_vertex, has_cheap_pivots, new_vertex

include "../thresholds.pxi"

cdef struct State:
    Run* run
    Embedding embedding
    Face face
    Vertex vertex
    Progress progress
    double error  # of the iterate, in the form's units
    double* best  # x, then y
    double best_error
    double milestone, record_size  # progress is a lower error, or growth towards a certificate
    int steps, idle_steps, short_steps
    int vertex_tries  # that are left
    double vertex_error  # below which the next is made


cdef int primal_dual(Run* run) except -1 nogil:
    cdef State self
    cdef Embedding* embedding = &self.embedding
    start(&self, run)
    cdef int ending = check_limits(run)
    if ending == UNDECIDED and ends_at_vertex(&self):  # as a close warm start may
        return OPTIMAL
    while ending == UNDECIDED:
        factor_embedding(embedding, SOLVE_ALLOWANCE * min(self.error, 1), may_lose_digits(&self))
        predict(embedding)
        correct(embedding)
        centre(embedding)
        if run.watch.expired:  # the factor may be unfinished
            ending = TIME_LIMIT
            break
        take_step(embedding, &self.progress)
        assess(&self)
        count_iteration(run, &self.progress)
        ending = decide(&self)
    if ending > UNBOUNDED and propose(run, self.best, self.best, False) <= run.tol:
        return ending if run.stopped else OPTIMAL
    return ending


cdef int start(State* self, Run* run) except -1 nogil:
    memset(self, 0, sizeof(State))
    self.run = run
    self.best_error = self.milestone = INFINITY
    new_embedding(&self.embedding, run)
    new_face(&self.face, run)
    self.best = zeros(run.arena, run.form.quantities)
    if run.shortcuts and has_cheap_pivots(run.form):
        new_vertex(&self.vertex, run)
        self.vertex_tries, self.vertex_error = VERTEX_TRIES, INFINITY
        self.embedding.max_correctors = 0  # they save fewer pivots than they cost
    if run.start_y == NULL:
        cold_start(&self.embedding.point)
    else:
        warm_start(&self.embedding.point, run.start_x, run.start_y)
    assess(self)
    return 0


cdef bint may_lose_digits(const State* self) noexcept nogil:
    """Checking a solve costs as much as the solve."""
    return (
        self.run.careful or not self.run.system.backend.is_stable or self.error < CHECKED_FROM
        or is_diverging(&self.embedding)
    )


cdef void assess(State* self) noexcept nogil:
    cdef Iterate* point = &self.embedding.point
    cdef int cols = self.run.form.A.cols
    measure(point)
    self.error = describe(point, &self.progress)
    if self.error < self.best_error:
        self.best_error = self.error
        copy(cols, point.primal, self.best)
        copy(self.run.form.A.rows, point.dual + cols, self.best + cols)
    self.idle_steps += 1
    if self.error < REAL_PROGRESS * self.milestone:
        self.milestone, self.idle_steps = self.error, 0
    if max(point.primal_size, point.dual_size) > REAL_GROWTH * self.record_size:
        self.record_size, self.idle_steps = max(point.primal_size, point.dual_size), 0


cdef int decide(State* self) except -1 nogil:
    self.steps += 1
    self.short_steps = self.short_steps + 1 if self.progress.step.alpha < SHORT_STEP else 0
    if self.run.stopped:
        return check_limits(self.run)
    if ends_at_vertex(self) or is_optimal(self):
        return OPTIMAL
    cdef int ending = find_certificate(&self.embedding)
    if ending != UNDECIDED:
        return ending
    return INACCURATE if is_stuck(self) else check_limits(self.run)


cdef bint is_time_for_vertex(const State* self) noexcept nogil:
    cdef Lines A = self.run.form.A.lines
    cdef int pairs = self.embedding.pairs
    if self.vertex_tries == 0 or not self.error < self.vertex_error:
        return False
    if self.run.start_y != NULL:
        return self.steps > 0 or self.embedding.point.complementarity < CLOSE_MU * pairs
    cdef bint is_slim = A.count <= SLIM_ORDER and A.length >= SLIM_ASPECT * A.count
    return self.steps >= (SLIM_STEPS_BEFORE_VERTEX if is_slim else STEPS_BEFORE_VERTEX)


cdef bint ends_at_vertex(State* self) except -1 nogil:
    if not is_time_for_vertex(self):
        return False
    self.vertex_tries -= 1
    self.vertex_error = VERTEX_AGAIN * self.error
    self.embedding.max_correctors = worthwhile_correctors(self.run)
    return finish_at_vertex(&self.vertex, &self.embedding.point, min(self.run.tol, EARLY_TOLERANCE))


cdef bint is_optimal(State* self) except -1 nogil:
    cdef Run* run = self.run
    cdef Embedding* embedding = &self.embedding
    cdef Iterate* point = &embedding.point
    if self.error > max(FACE_FROM, run.tol):
        return False
    if finish_on_face(&self.face, run, &embedding.equations, point, min(run.tol, EARLY_TOLERANCE)):
        return True
    cdef double error = submit(point, run, False) if self.error <= run.tol else INFINITY
    if error > run.tol:
        return False
    # The answer stands. A fresh factor tells the face more sharply, and may yet make it clean.
    linearise(&embedding.equations, point, point.complementarity / embedding.pairs, 0)
    if not run.watch.expired:
        finish_on_face(&self.face, run, &embedding.equations, point, error)
    return True


cdef bint is_stuck(const State* self) noexcept nogil:
    cdef bint late = self.best_error < LATE_ERROR or (
        is_diverging(&self.embedding) and self.record_size > LATE_SIZE
    )
    return (
        self.error == INFINITY
        or self.record_size > DIVERGED
        or (self.run.form.sides > 0 and self.embedding.point.complementarity < EXHAUSTED)
        or self.short_steps >= MAX_SHORT_STEPS
        or self.idle_steps >= (LATE_PATIENCE if late else PATIENCE)
    )
