"""Sifting, or row and column generation (Bixby et al., 1992), for a tall or a wide LP: solve a
part, take in the lines that it violates, repeat.

A dense part starts from the last one's point. A sparse one takes fewer Newton steps from nothing,
and the last ones take pivots instead. A part only proposes: its point or certificate counts once it
was verified on the whole LP.
"""

from libc.math cimport INFINITY, sqrt

from minorant._base.arena cimport Mark, rewind, take, zeros
from minorant._base.ending cimport (
    INACCURATE, INFEASIBLE, OPTIMAL, UNBOUNDED, UNDECIDED, is_cut_short,
)
from minorant._driver.engine cimport Attempt
from minorant._driver.incumbent cimport REFINED, is_settled
from minorant._driver.job cimport (
    ALWAYS, IF_USEFUL, Answer, Job, Listener, Request, Start, no_start,
)
from minorant._driver.sifting.subproblem cimport (
    extract, gather_basis, on_members, spread, spread_basis,
)
from minorant._driver.sifting.working_set cimport (
    BOXED, COARSE, CROSSWISE, FINE, Strategy, WorkingSet, extend_scaling, price, price_direction,
    purge, start_from, start_working_set, take_in, worst_violation,
)
from minorant._driver.task cimport Task, log_line, offer_certificate, offer_point
from minorant._ipm.run cimport Progress
from minorant._kernels.vector cimport copy
from minorant._linalg.matrix cimport LP
from minorant._transform.scaling cimport Scaling, find_scaling
from minorant._verify.certificates cimport is_proof

# A sample's duals err by more than this, however well it is solved.
cdef const double ROUGH_TOLERANCE = 0.01
# Only the early rounds leave lines out, so the rounds cannot cycle. Six to nine are usual.
cdef const int PURGING_ROUNDS = 12
# After this many, or this many steps, solving the whole problem is the surer way.
cdef const int MAX_ROUNDS = 40
cdef const int MAX_ROUND_STEPS = 200

cdef struct Sifting:
    Job* job
    WorkingSet lines
    Task* task
    Answer part
    const double* start_x  # on the whole LP, or NULL
    const double* start_y
    signed char* basis  # on the whole LP; NULL if the parts are dense
    bint has_basis
    int parts  # solved so far
    bint pivots  # the next part, from this one's basis or point


cdef int sift_finely(Task* task, const Attempt* attempt) except -1 nogil:
    return sift(task, &attempt.start, FINE)


cdef int sift_coarsely(Task* task, const Attempt* attempt) except -1 nogil:
    return sift(task, &attempt.start, COARSE)


cdef int sift_boxes(Task* task, const Attempt* attempt) except -1 nogil:
    return sift(task, &attempt.start, BOXED)


cdef int sift_sparsely(Task* task, const Attempt* attempt) except -1 nogil:
    return sift(task, &attempt.start, CROSSWISE)


cdef int sift(Task* task, const Start* start, Strategy strategy) except -1 nogil:
    cdef Job* job = task.job
    cdef Sifting self
    cdef LP sample
    cdef Scaling scaling
    if not start_working_set(&self.lines, &task.lp, strategy, job.arena):
        return UNDECIDED
    self.job, self.task, self.start_x, self.start_y = job, task, start.x, start.y
    self.basis, self.has_basis, self.pivots, self.parts = NULL, False, False, 0
    if self.lines.strategy == CROSSWISE:
        self.basis = <signed char*>take(job.arena, <size_t>self.lines.short + self.lines.long)
    extract(&self.lines, False, &sample, job.arena)
    find_scaling(&sample, NULL, &scaling, job.arena, job.watch)
    extend_scaling(&self.lines, scaling, &task.scaling, job.arena)
    return run_rounds(&self)


cdef int run_rounds(Sifting* self) except -1 nogil:
    cdef Mark mark = self.job.arena.top
    cdef int round, last_step = self.job.iterations + MAX_ROUND_STEPS
    cdef int ending = choose_first_lines(self)
    for round in range(MAX_ROUNDS):
        if ending != UNDECIDED or self.job.iterations > last_step:
            break
        rewind(self.job.arena, mark)
        solve_part(self, False)
        if self.part.ending == INFEASIBLE or self.part.ending == UNBOUNDED:
            ending = follow_certificate(self)
        else:
            ending = follow_point(self, round < PURGING_ROUNDS)
    return ending


cdef int choose_first_lines(Sifting* self) except -1 nogil:
    """A start chooses better than the sample does. A band needs duals, from that or the sample."""
    cdef WorkingSet* lines = &self.lines
    cdef const double* x = self.start_x
    cdef const double* y = self.start_y
    if y == NULL:
        if lines.strategy != BOXED:
            if lines.strategy == CROSSWISE:  # add those that look best from the origin
                price(lines, zeros(self.job.arena, lines.short))
                take_in(lines)
            return UNDECIDED
        solve_part(self, True)
        if is_cut_short(self.part.ending):
            return follow_point(self, False)
        if self.part.ending != OPTIMAL:
            return INACCURATE
        y = self.part.point.y
    price(lines, x if lines.tall else y)
    return UNDECIDED if start_from(lines, x, y) else INACCURATE


cdef int hear(void* context, int iteration, const Progress* progress) except -1 nogil:
    cdef Sifting* self = <Sifting*>context
    cdef const Listener* listener = &self.task.request.listener
    cdef Progress whole = progress[0]
    if not self.lines.tall:
        spread(&self.lines, progress.x, self.lines.resting, self.lines.work)
        whole.x = self.lines.work
    return listener.hear(listener.context, iteration, &whole)


cdef int pass_on_line(
    void* context, const char* stage, const char* format, double a, double b, double c
) except -1 nogil:
    return log_line((<Sifting*>context).task, stage, format, a, b, c)


cdef Request part_request(Sifting* self, bint is_rough) noexcept nogil:
    cdef Request request = self.task.request[0]
    request.cutoff = INFINITY
    request.may_sift, request.listener = self.lines.strategy == COARSE, Listener(self, NULL, NULL)
    if self.task.request.listener.log != NULL and self.basis != NULL:
        request.listener.log = pass_on_line
    if self.task.request.listener.hear != NULL:
        request.listener.hear = hear
    if is_rough:
        request.tol = max(request.tol, ROUGH_TOLERANCE)
    if self.basis != NULL:
        request.may_presolve, request.pivots_only = self.parts == 0, self.pivots
        request.crossover = ALWAYS if self.pivots else IF_USEFUL
    return request


cdef int solve_part(Sifting* self, bint is_rough) except -1 nogil:
    cdef Job* job = self.job
    cdef Request request = part_request(self, is_rough)
    cdef Start start = no_start()
    cdef LP lp
    if self.has_basis:
        start.basis = gather_basis(&self.lines, self.basis, job.arena)
    elif self.start_y != NULL and (self.basis == NULL or self.parts == 0 or self.pivots):
        start.x, start.y = self.start_x, self.start_y
        if self.lines.tall:
            start.y = on_members(&self.lines, self.start_y, job.arena)
        else:
            start.x = on_members(&self.lines, self.start_x, job.arena)
    extract(&self.lines, is_rough, &lp, job.arena)
    job.solve(job, &lp, &request, &start, &self.part)
    self.parts += 1
    return log_line(
        self.task, "sifting", "{:,.0f} rows and {:,.0f} columns, {:,.0f} pivots so far", lp.A.rows,
        lp.A.cols, job.pivots,
    )


cdef int follow_certificate(Sifting* self) noexcept nogil:
    """Lines that were left out can spoil a ray of a tall LP, or multipliers of a wide one."""
    cdef WorkingSet* lines = &self.lines
    cdef int claim = self.part.ending, before = lines.count
    cdef double* certificate = self.task.y if claim == INFEASIBLE else self.task.x
    self.start_y = NULL
    if lines.tall != (claim == UNBOUNDED):
        spread(lines, self.part.certificate, NULL, certificate)
        return claim if is_proof(offer_certificate(self.task, claim)) else INACCURATE
    copy(lines.short, self.part.certificate, certificate)
    if lines.strategy == BOXED:  # the band was too narrow
        lines.batch *= 2
    else:
        price_direction(lines, self.part.certificate)
    if is_proof(offer_certificate(self.task, claim)):
        return claim
    return UNDECIDED if take_in(lines) >= 0 and lines.count > before else INACCURATE


cdef int follow_point(Sifting* self, bint early) noexcept nogil:
    cdef WorkingSet* lines = &self.lines
    cdef Task* task = self.task
    cdef int violated = 0, before = lines.count
    if self.part.point.error == INFINITY:
        return self.part.ending
    if lines.tall:
        copy(lines.short, self.part.point.x, task.x)
        spread(lines, self.part.point.y, NULL, task.y)
    else:
        spread(lines, self.part.point.x, lines.resting, task.x)
        copy(lines.short, self.part.point.y, task.y)
    self.start_x, self.start_y = task.x, task.y
    self.has_basis = self.basis != NULL and self.part.basis != NULL
    if self.has_basis:
        spread_basis(lines, before, self.part.basis, self.basis)
    price(lines, task.x if lines.tall else task.y)
    if self.part.ending == OPTIMAL:
        violated = take_in(lines)
        if self.basis != NULL:
            self.pivots = lines.is_close or violated == 0
            lines.is_close |= violated < lines.short
            self.pivots |= lines.is_close and self.has_basis
    self.has_basis &= self.pivots
    early &= self.basis == NULL  # a sparse round costs far more than the test
    if violated > 0 and (early or worst_violation(lines) > sqrt(task.request.tol)):
        if early and lines.strategy == FINE:
            purge(lines, before)
        return UNDECIDED

    # What is violated only by rounding needs no further round.
    task.activity = lines.values if lines.tall else NULL
    if self.part.basis != NULL:
        spread_basis(lines, before, self.part.basis, task.basis)
    offer_point(task, REFINED, self.part.basis != NULL)
    cdef bint may_improve = violated > 0 or violated == 0 and self.pivots and not self.has_basis
    if self.part.ending == OPTIMAL and may_improve and not is_settled(task.incumbent):
        return UNDECIDED
    return self.part.ending
