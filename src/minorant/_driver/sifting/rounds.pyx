"""Sifting, or row and column generation (Bixby et al., 1992), for a tall or a wide LP: solve a
part, take in the lines that it violates, repeat.

Each part starts from the last one's point, or late in a sparse LP from its basis. It only proposes:
its point or certificate counts once it was verified on the whole LP.
"""

from libc.math cimport INFINITY

from minorant._base.arena cimport Mark, rewind, take, zeros
from minorant._base.ending cimport (
    INACCURATE, INFEASIBLE, OPTIMAL, UNBOUNDED, UNDECIDED, is_cut_short,
)
from minorant._driver.dense_pivots cimport pivot_densely
from minorant._driver.direct cimport solve_directly
from minorant._driver.incumbent cimport (
    REFINED, Incumbent, Stage, follow_plan, is_settled, offer_certificate, offer_point,
)
from minorant._driver.job cimport (
    ALWAYS, BARRIER, SIMPLEX, Answer, Job, Listener, Settings, allows_pivots_alone, log_stage,
)
from minorant._driver.sifting.subproblem cimport (
    extract, gather_basis, on_members, spread, spread_basis,
)
from minorant._driver.sifting.working_set cimport (
    BAND, COARSE, CROSSING, FINE, WorkingSet, extend_scaling, is_full, price, price_direction,
    purge, start_from, start_working_set, take_in,
)
from minorant._ipm.run cimport Progress
from minorant._kernels.vector cimport copy
from minorant._linalg.matrix cimport LP
from minorant._transform.scaling cimport Scaling, find_scaling
from minorant._verify.certificates cimport is_proof
from minorant._verify.optimality cimport Point

# A pilot's own error is larger than this.
cdef const double PILOT_TOLERANCE = 0.01
# Only the early rounds leave lines out, so the rounds cannot cycle. Six to nine are usual.
cdef const int PURGING_ROUNDS = 12
# After this many, or this many steps, solving the whole problem is the surer way.
cdef const int MAX_ROUNDS = 40
cdef const int MAX_ROUND_STEPS = 200

cdef struct Sifting:
    Job* job
    WorkingSet lines
    Incumbent* incumbent
    Answer part
    const double* start_x  # on the whole LP, or NULL
    const double* start_y
    signed char* basis  # on the whole LP; NULL if the parts are dense
    bint has_basis
    bint is_close  # so few lines are violated that pivots will be cheaper than Newton steps


cdef int sift(Incumbent* incumbent) except -1 nogil:
    cdef Job* job = incumbent.job
    cdef Sifting self
    cdef LP sample
    cdef Scaling scaling
    if not job.settings.presolve or job.settings.method == BARRIER or job.start_basis != NULL:
        return UNDECIDED
    if job.is_sifted or not (is_full(&incumbent.lp.A) or allows_pivots_alone(job.settings)):
        return UNDECIDED
    if not start_working_set(&self.lines, &incumbent.lp, job.arena):
        return UNDECIDED
    self.job, self.incumbent, self.start_x, self.start_y = job, incumbent, job.start_x, job.start_y
    self.basis, self.has_basis, self.is_close = NULL, False, False
    if self.lines.strategy == CROSSING:
        self.basis = <signed char*>take(job.arena, <size_t>self.lines.short + self.lines.long)
    extract(&self.lines, False, &sample, job.arena)
    find_scaling(&sample, NULL, &scaling, job.arena, job.watch)
    extend_scaling(&self.lines, scaling, &incumbent.scaling, job.arena)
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
    """A start chooses better than the sample does. A band needs duals, from a start or a pilot."""
    cdef WorkingSet* lines = &self.lines
    cdef const double* x = self.start_x
    cdef const double* y = self.start_y
    if y == NULL:
        if lines.strategy != BAND:
            if lines.strategy == CROSSING:  # add those that look best from the origin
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
    cdef Progress whole = progress[0]
    if not self.lines.tall:
        spread(&self.lines, progress.x, self.lines.resting, self.lines.work)
        whole.x = self.lines.work
    return self.job.listener.hear(self.job.listener.context, iteration, &whole)


cdef int solve_part(Sifting* self, bint pilot) except -1 nogil:
    cdef LP lp
    cdef Job job = self.job[0]
    cdef Settings settings = job.settings[0]
    cdef Stage[3] plan = [pivot_densely, sift, solve_directly]
    job.settings, job.warm, job.is_sifted = &settings, NULL, self.lines.strategy != COARSE
    job.start_x = job.start_y = NULL
    job.listener = Listener(self, NULL, NULL)
    if self.job.listener.hear != NULL:
        job.listener.hear = hear
    if pilot:
        settings.tol = max(settings.tol, PILOT_TOLERANCE)
    elif self.basis != NULL and self.is_close:
        settings.crossover = ALWAYS
    if self.has_basis:
        settings.method, job.start_basis = SIMPLEX, gather_basis(&self.lines, self.basis, job.arena)
    elif self.start_y != NULL:
        job.start_x, job.start_y = self.start_x, self.start_y
        if self.lines.tall:
            job.start_y = on_members(&self.lines, self.start_y, job.arena)
        else:
            job.start_x = on_members(&self.lines, self.start_x, job.arena)
    extract(&self.lines, pilot, &lp, job.arena)
    follow_plan(plan, 3, &job, &lp, &self.part)
    self.job.iterations, self.job.pivots, self.job.work = job.iterations, job.pivots, job.work
    log_stage(
        self.job, "sifting", "{:,.0f} rows and {:,.0f} columns, {:,.0f} pivots so far", lp.A.rows,
        lp.A.cols, job.pivots,
    )
    return 0


cdef int follow_certificate(Sifting* self) noexcept nogil:
    """Lines that were left out can spoil a ray of a tall LP, or multipliers of a wide one."""
    cdef WorkingSet* lines = &self.lines
    cdef int claim = self.part.ending, before = lines.count
    self.start_y = NULL
    if lines.tall != (claim == UNBOUNDED):
        spread(lines, self.part.certificate, NULL, self.incumbent.candidate)
        return claim if is_proof(offer_certificate(self.incumbent, claim)) else INACCURATE
    copy(lines.short, self.part.certificate, self.incumbent.candidate)
    if lines.strategy == BAND:  # the band was too narrow
        lines.batch *= 2
    else:
        price_direction(lines, self.part.certificate)
    if is_proof(offer_certificate(self.incumbent, claim)):
        return claim
    return UNDECIDED if take_in(lines) >= 0 and lines.count > before else INACCURATE


cdef int follow_point(Sifting* self, bint early) noexcept nogil:
    cdef WorkingSet* lines = &self.lines
    cdef Point* point = &self.incumbent.trial
    cdef int violated = 0, before = lines.count
    if self.part.point.error == INFINITY:
        return self.part.ending
    if lines.tall:
        copy(lines.short, self.part.point.x, point.x)
        spread(lines, self.part.point.y, NULL, point.y)
    else:
        spread(lines, self.part.point.x, lines.resting, point.x)
        copy(lines.short, self.part.point.y, point.y)
    self.start_x, self.start_y = point.x, point.y
    self.has_basis = self.basis != NULL and self.part.basis != NULL
    if self.has_basis:
        spread_basis(lines, before, self.part.basis, self.basis)
    price(lines, point.x if lines.tall else point.y)
    if self.part.ending == OPTIMAL:
        violated = take_in(lines)
        self.is_close |= violated < lines.short
    self.has_basis &= self.is_close
    if violated > 0 and early:
        if lines.strategy == FINE:
            purge(lines, before)
        return UNDECIDED

    # What is violated only by rounding needs no further round.
    self.incumbent.checker.activity = lines.values if lines.tall else NULL
    if self.part.basis != NULL:
        spread_basis(lines, before, self.part.basis, self.incumbent.trial_basis)
    offer_point(self.incumbent, REFINED, self.part.basis != NULL)
    if self.part.ending == OPTIMAL and violated > 0 and not is_settled(self.incumbent):
        return UNDECIDED
    return self.part.ending
