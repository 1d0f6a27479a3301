"""The primal-dual interior-point method: Mehrotra's predictor-corrector (1992) with Gondzio's
centrality correctors (1996), on the homogeneous self-dual embedding of Xu, Hung and Ye (1996).
"""

from libc.math cimport INFINITY
from libc.string cimport memset

from minorant._base.arena cimport zeros
from minorant._base.ending cimport INACCURATE, OPTIMAL, TIME_LIMIT, UNDECIDED, is_verdict
from minorant._ipm.embedding cimport (
    Embedding, correct, correct_centrality, factor_embedding, is_diverging, new_embedding, predict,
    take_step, worthwhile_correctors,
)
from minorant._ipm.iterate cimport (
    DIVERGING, EXHAUSTED, Iterate, describe, find_certificate, measure, submit,
)
from minorant._ipm.kkt cimport factor_kkt
from minorant._ipm.projection cimport FACE_FROM, Projection, new_projection, project_onto_face
from minorant._ipm.run cimport (
    NO_PIVOTS, PIVOTS_ANYWAY, Progress, Run, check_limits, count_iteration, propose,
)
from minorant._ipm.start cimport cold_start, fitted_start, warm_start
from minorant._kernels.products cimport Lines
from minorant._kernels.vector cimport copy
from minorant._linalg.form cimport Form

# The start should exceed the solution, in which one variable may sum up a long chain of others. So
# its room grows with the shorter side of A. Too much costs steps, and a little is not worth having.
cdef const double LINES_PER_ROOM = 1200
cdef const double LEAST_ROOM = 6
cdef const double MOST_ROOM = 30
# An iterate this large will never give a certificate.
cdef const double DIVERGED = 1e30
# Progress is an error this much lower, or an iterate this much larger.
cdef const double REAL_PROGRESS = 0.8
cdef const double REAL_GROWTH = 2
# The steps allowed without progress. Late in a run, where rounding is the cause, they are few.
cdef const int PATIENCE = 25
cdef const int LATE_PATIENCE = 6
cdef const double LATE_ERROR = 1e-6
cdef const double LATE_SIZE = 1e5
# This many steps in a row, each this short, mean that the iterate is jammed.
cdef const int MAX_SHORT_STEPS = 4
cdef const double SHORT_STEP = 1e-3
# An ending before the iterate meets the tolerance must be this good, which only an exact one is.
cdef const double EARLY_TOLERANCE = 1e-10
# The vertex is sought after this many steps from a cold start, when a further step would cost
# about as much as the pivots that it saves.
cdef const int STEPS_BEFORE_VERTEX = 4
# With up to this many dimensions, and at least this many lines to each, all the pivots from a rough
# iterate cost less than one more step.
cdef const int SLIM_ORDER = 6
cdef const int SLIM_ASPECT = 5
cdef const int SLIM_STEPS_BEFORE_VERTEX = 2
# So do those from a warm start with μ below this. Any other takes one step first.
cdef const double CLOSE_MU = 0.003
# For another try the error must be this share of what it was. A try costs about two iterations.
cdef const double VERTEX_AGAIN = 0.01
cdef const int VERTEX_TRIES = 2
# Steps beyond this error do not shorten a crossover.
cdef const double CROSSOVER_FROM = 1e-7
# After a projection has failed, the next waits for this share of the error, or for the tolerance.
cdef const double FACE_AGAIN = 0.03
# A costlier step is not spent on cleaning an answer that stands. On a large LP it rarely succeeds.
cdef const double CLEANING_WORK = 3e6
# From this error on, regularisation must leave only small residuals.
cdef const double SPARING_FROM = 1e-4
# Stable solves are checked from this error on.
cdef const double CHECKED_FROM = 1e-3

cdef struct PrimalDual:
    Run* run
    Embedding embedding
    Projection projection
    Progress progress
    double error  # of the iterate, in the form's units
    double* best  # x, then y
    double best_error
    double milestone, record_size  # progress is a lower error, or growth towards a certificate
    double first_size
    double shortfall  # the verifier's error, when it last made progress
    double face_error  # below which the next early projection is tried
    int steps, idle_steps, short_steps, unverified_steps
    int vertex_tries  # that are left
    double vertex_error  # below which the next is made


cdef int primal_dual(Run* run) except -1 nogil:
    cdef PrimalDual self
    cdef Embedding* embedding = &self.embedding
    start(&self, run)
    cdef int ending = check_limits(run)
    if ending == UNDECIDED and ends_at_vertex(&self):  # as a close warm start may
        return OPTIMAL
    while ending == UNDECIDED:
        run.system.rough = self.vertex_tries == VERTEX_TRIES  # these steps only guess a basis
        factor_embedding(embedding)
        predict(embedding, may_lose_digits(&self))
        correct(embedding)
        correct_centrality(embedding)
        if run.watch.expired:  # the factor may be unfinished
            ending = TIME_LIMIT
            break
        embedding.kkt.is_late = self.best_error < SPARING_FROM
        take_step(embedding, &self.progress)
        assess(&self)
        count_iteration(run, &self.progress)
        ending = decide(&self)
    if not is_verdict(ending):
        propose(run, self.best, self.best, False)
    return ending


cdef int start(PrimalDual* self, Run* run) except -1 nogil:
    memset(self, 0, sizeof(PrimalDual))
    self.run = run
    self.best_error = self.milestone = self.shortfall = INFINITY
    self.face_error = FACE_FROM
    new_embedding(&self.embedding, run)
    new_projection(&self.projection, run)
    self.best = zeros(run.arena, run.form.variables)
    if run.verifier.cross_over != NULL:
        self.vertex_tries, self.vertex_error = VERTEX_TRIES, INFINITY
        self.embedding.max_correctors = 0  # they save fewer pivots than they cost
    if run.start_y != NULL:
        warm_start(&self.embedding.point, run.start_x, run.start_y)
    elif self.vertex_tries:  # so few steps would not repay a factorisation
        cold_start(&self.embedding.point)
    else:
        roomy_start(&self.embedding)
    assess(self)
    self.first_size = self.record_size
    return 0


cdef int roomy_start(Embedding* embedding) except -1 nogil:
    """Room would inflate the loops that far bounds leave open, and cost the solves their digits."""
    cdef const Form* form = embedding.run.form
    cdef double room = min(min(form.A.rows, form.A.cols) / LINES_PER_ROOM, MOST_ROOM)
    embedding.caps_tau = room >= LEAST_ROOM and not embedding.kkt.has_far_bounds
    return fitted_start(
        &embedding.point, &embedding.kkt, embedding.base, room if embedding.caps_tau else 1
    )


cdef bint may_lose_digits(const PrimalDual* self) noexcept nogil:
    """Checking a solve costs as much as the solve."""
    return (
        not self.run.system.backend.is_stable or self.error < CHECKED_FROM
        or is_diverging(&self.embedding)
    )


cdef void assess(PrimalDual* self) noexcept nogil:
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
        self.record_size = max(point.primal_size, point.dual_size)
        self.milestone, self.idle_steps = self.error, 0  # errors rise with the size


cdef int decide(PrimalDual* self) except -1 nogil:
    self.steps += 1
    self.short_steps = self.short_steps + 1 if self.progress.step.alpha < SHORT_STEP else 0
    if self.run.stopped:
        return check_limits(self.run)
    if reaches_cutoff(self) or ends_at_vertex(self):
        return OPTIMAL
    if self.run.sequel == PIVOTS_ANYWAY:  # crossover needs neither the face nor the last digits
        if self.error <= max(CROSSOVER_FROM, self.run.tol):
            return INACCURATE
    elif is_optimal(self):
        return OPTIMAL
    cdef int ending = UNDECIDED
    if is_diverging(&self.embedding):
        ending = find_certificate(&self.embedding.point, self.run)
    if ending != UNDECIDED:
        return ending
    return INACCURATE if is_stuck(self) else check_limits(self.run)


cdef bint reaches_cutoff(PrimalDual* self) noexcept nogil:
    """The verifier then asks for nothing more, and gives an error of 0."""
    cdef const Iterate* point = &self.embedding.point
    return point.dual_objective >= self.run.cutoff and submit(point, self.run, False) == 0


cdef bint is_time_for_vertex(const PrimalDual* self) noexcept nogil:
    cdef Lines A = self.run.form.A.lines
    cdef int pairs = self.embedding.pairs
    if self.vertex_tries == 0 or not self.error < self.vertex_error:
        return False
    if self.run.start_y != NULL:
        return self.steps > 0 or self.embedding.point.complementarity < CLOSE_MU * pairs
    cdef bint is_slim = A.count <= SLIM_ORDER and A.length >= SLIM_ASPECT * A.count
    return self.steps >= (SLIM_STEPS_BEFORE_VERTEX if is_slim else STEPS_BEFORE_VERTEX)


cdef bint ends_at_vertex(PrimalDual* self) except -1 nogil:
    if not is_time_for_vertex(self):
        return False
    self.vertex_tries -= 1
    self.vertex_error = VERTEX_AGAIN * self.error
    self.embedding.max_correctors = worthwhile_correctors(self.run)
    cdef const Iterate* point = &self.embedding.point
    return self.run.verifier.cross_over(self.run.verifier.context, point.s, point.z)


cdef bint is_optimal(PrimalDual* self) except -1 nogil:
    cdef Run* run = self.run
    cdef Embedding* embedding = &self.embedding
    cdef Iterate* point = &embedding.point
    if self.error > max(self.face_error, run.tol):
        return False
    self.face_error = FACE_AGAIN * self.error
    cdef double limit = min(run.tol, EARLY_TOLERANCE)
    if project_onto_face(&self.projection, run, &embedding.kkt, point, limit):
        return True
    if self.error > run.tol:
        return False
    cdef double error = submit(point, run, False)
    if error > run.tol:
        self.unverified_steps += 1
        if error < REAL_PROGRESS * self.shortfall:
            self.shortfall, self.unverified_steps = error, 0
        return False
    if run.step_work > CLEANING_WORK:
        return True
    # The answer stands. A fresh factor tells the face more sharply, and may yet make it clean.
    factor_kkt(&embedding.kkt, point, point.complementarity / embedding.pairs, 0)
    if not run.watch.expired:
        project_onto_face(&self.projection, run, &embedding.kkt, point, error)
    return True


cdef bint is_stuck(const PrimalDual* self) noexcept nogil:
    cdef bint late = self.best_error < LATE_ERROR or (
        is_diverging(&self.embedding)
        and self.record_size > max(LATE_SIZE, DIVERGING * self.first_size)
    )
    return (
        self.error == INFINITY
        or self.record_size > DIVERGED
        or (self.run.form.sides > 0 and self.embedding.point.complementarity < EXHAUSTED)
        or self.short_steps >= MAX_SHORT_STEPS
        or self.idle_steps >= (LATE_PATIENCE if late else PATIENCE)
        or self.unverified_steps >= LATE_PATIENCE and self.run.sequel != NO_PIVOTS
    )
