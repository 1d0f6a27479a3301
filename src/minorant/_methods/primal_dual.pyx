"""The default method: a homogeneous predictor-corrector, with Gondzio's correctors."""

from libc.math cimport INFINITY, fabs
from libc.string cimport memset

from minorant._methods.embedding cimport (
    Embedding, centre, correct, factor_embedding, find_certificate, new_embedding, predict, take_step,
)
from minorant._methods.equations cimport linearise
from minorant._methods.face cimport Face, finish_on_face, new_face
from minorant._methods.iterate cimport Iterate, copy_iterate, describe, measure, new_iterate, submit
from minorant._methods.run cimport (
    INACCURATE, OPTIMAL, TIME_LIMIT, UNBOUNDED, UNDECIDED, Progress, Run, check_limits,
    count_iteration,
)
from minorant._methods.start cimport choose_start
from minorant._methods.vertex cimport finish_at_vertex, has_cheap_pivots

include "../thresholds.pxi"

cdef struct State:
    Run* run
    Embedding embedding
    Face face
    Progress progress
    double error
    Iterate best
    double best_error
    double milestone  # the error when real progress was last made
    double record_size  # of x and y, which grow on the way to a certificate
    int vertex_tries
    double vertex_error
    int steps, steps_since_best, short_steps


cdef int primal_dual(Run* run) except -1 nogil:
    cdef State self
    cdef Embedding* embedding = &self.embedding
    new_state(&self, run)
    choose_start(embedding)
    assess(&self)
    if T(74) == 0 and is_time_for_vertex(&self) and finish_at_vertex(run, &embedding.point, min(run.tol, FACE_TOLERANCE)):
        return OPTIMAL
    if run.shortcuts and has_cheap_pivots(run):
        embedding.max_correctors = min(embedding.max_correctors, <int>T(81))
    cdef int ending = check_limits(run)
    while ending == UNDECIDED:
        factor_embedding(embedding, T(26) * min(self.error, 1))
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
    if ending > UNBOUNDED and submit(&self.best, run, False) <= run.tol and not run.stopped:
        return OPTIMAL
    return ending


cdef int new_state(State* self, Run* run) except -1 nogil:
    memset(self, 0, sizeof(State))
    self.run = run
    self.best_error = self.milestone = INFINITY
    new_embedding(&self.embedding, run)
    new_face(&self.face, run)
    return new_iterate(&self.best, run)


cdef void assess(State* self) noexcept nogil:
    measure(&self.embedding.point)
    self.error = describe(&self.embedding.point, &self.progress)
    if T(19):
        printf("%3d obj %.9e gap %.1e p %.1e d %.1e", self.run.iterations + 1, self.progress.objective, self.progress.gap, self.progress.primal_residual, self.progress.dual_residual)
        printf("\n")
    self.steps += 1
    self.steps_since_best += 1
    self.short_steps = self.short_steps + 1 if self.progress.step.alpha < SHORT_STEP else 0
    cdef double size = max(self.embedding.point.primal_size, self.embedding.point.dual_size)
    if size > 2 * self.record_size:
        self.record_size, self.steps_since_best = size, 0
    if self.error < self.best_error:
        if self.error < REAL_PROGRESS * self.milestone:
            self.milestone, self.steps_since_best = self.error, 0
        self.best_error = self.error
        copy_iterate(&self.embedding.point, &self.best)


cdef int decide(State* self) except -1 nogil:
    if self.run.stopped:
        return check_limits(self.run)
    if is_optimal(self):
        return OPTIMAL
    cdef int ending = find_certificate(&self.embedding)
    if ending != UNDECIDED:
        return ending
    return INACCURATE if is_stuck(self) else check_limits(self.run)


cdef bint is_time_for_vertex(const State* self) noexcept nogil:
    cdef const Run* run = self.run
    return (
        run.shortcuts and has_cheap_pivots(run) and self.vertex_tries < T(72)
        and self.steps > (T(73) if run.start_y == NULL else T(74))
        and self.error < (T(75) if self.vertex_tries == 0 else T(76) * self.vertex_error)
    )


cdef bint is_optimal(State* self) except -1 nogil:
    cdef Run* run = self.run
    cdef Embedding* embedding = &self.embedding
    cdef Iterate* point = &embedding.point
    if is_time_for_vertex(self):
        self.vertex_tries += 1
        self.vertex_error = self.error
        if finish_at_vertex(run, point, min(run.tol, FACE_TOLERANCE)):
            return True
    if self.error > max(T(27), run.tol):
        return False
    cdef double limit = min(run.tol, FACE_TOLERANCE)
    if finish_on_face(&self.face, run, &embedding.equations, point, limit):
        return True
    if self.error > run.tol:
        return False
    limit = submit(point, run, False)
    if limit > run.tol:
        return False
    if T(28):
        linearise(&embedding.equations, point, point.complementarity / embedding.pairs, 0)
        finish_on_face(&self.face, run, &embedding.equations, point, limit)
    return True


cdef bint is_stuck(const State* self) noexcept nogil:
    cdef const Iterate* point = &self.embedding.point
    return (
        self.error == INFINITY
        or max(point.primal_size, point.dual_size) > T(56)
        or point.complementarity < EXHAUSTED
        or self.short_steps >= MAX_SHORT_STEPS
        or self.steps_since_best >= (LATE_PATIENCE if self.best_error < LATE or (point.z[point.form.sides] > 1 and self.record_size > 1e5) else T(57))
    )
