"""Solving a tall or a wide LP in rounds: solve a part, take in the lines it violates, repeat.

A part only proposes. Its point or certificate counts once it was verified on the whole LP.
"""

from libc.math cimport INFINITY

from minorant._driver.certify cimport NO_PROOF
from minorant._driver.direct cimport solve_directly
from minorant._driver.job cimport Answer, Job, Listener
from minorant._driver.referee cimport Judge, judge_candidate, judge_trial, new_judge
from minorant._kernels.arena cimport Mark, doubles, rewind
from minorant._kernels.matrix cimport LP
from minorant._kernels.vector cimport copy
from minorant._methods.run cimport INACCURATE, INFEASIBLE, OPTIMAL, UNBOUNDED, UNDECIDED, Progress
from minorant._prepare.scaling cimport Units, find_units
from minorant._prepare.working_set cimport (
    WorkingSet, admit, dismiss, extend_units, extract, price, spread, start_working_set,
)

include "../thresholds.pxi"

cdef struct Rounds:
    Job* job
    WorkingSet lines
    Judge judge
    Answer part
    bint has_start
    double* start_x  # on the whole LP
    double* start_y


cdef bint solve_in_rounds(Job* job, const LP* lp, Answer* answer) except -1 nogil:
    if not job.settings.presolve or job.settings.feasible_start:
        return False
    cdef Rounds self
    cdef Mark mark = job.arena.top
    cdef int ending = INACCURATE
    if start_working_set(&self.lines, lp, job.start_x, job.start_y, job.arena):
        new_rounds(&self, job, answer)
        ending = run_rounds(&self)
    if ending == INACCURATE:
        rewind(job.arena, mark)
        return False
    answer.ending = ending
    return True


cdef int new_rounds(Rounds* self, Job* job, Answer* answer) except -1 nogil:
    cdef const LP* lp = self.lines.lp
    cdef LP sample
    cdef Units units
    self.job = job
    extract(&self.lines, &sample, job.arena)
    find_units(&sample, NULL, &units, job.arena)
    extend_units(&self.lines, units, &units, job.arena)
    new_judge(&self.judge, job, lp, units, answer)
    self.start_x, self.start_y = self.judge.trial.x, self.judge.trial.y
    self.has_start = job.start_y != NULL
    if self.has_start:
        copy(lp.A.cols, job.start_x, self.start_x)
        copy(lp.A.rows, job.start_y, self.start_y)
    return 0


cdef int run_rounds(Rounds* self) except -1 nogil:
    cdef Mark mark = self.job.arena.top
    cdef int round, ending = UNDECIDED
    for round in range(MAX_ROUNDS):
        rewind(self.job.arena, mark)
        solve_part(self)
        if self.part.ending == INFEASIBLE or self.part.ending == UNBOUNDED:
            ending = follow_certificate(self)
        else:
            ending = follow_point(self, round < DISMISSING_ROUNDS)
        if ending != UNDECIDED:
            return ending
    return INACCURATE


cdef int hear(void* context, int iteration, const Progress* progress) except -1 nogil:
    cdef Rounds* self = <Rounds*>context
    cdef Progress whole = progress[0]
    if not self.lines.tall:
        spread(&self.lines, progress.x, self.lines.resting, self.lines.values)
        whole.x = self.lines.values
    return self.job.listener.hear(self.job.listener.context, iteration, &whole)


cdef int solve_part(Rounds* self) except -1 nogil:
    cdef LP lp
    cdef Job job = self.job[0]
    cdef double* on_members = doubles(job.arena, self.lines.count)
    cdef const double* on_lines = self.start_y if self.lines.tall else self.start_x
    cdef int k
    job.start_x = job.start_y = NULL
    if job.listener.hear != NULL:
        job.listener = Listener(self, hear)
    if self.has_start:
        for k in range(self.lines.count):
            on_members[k] = on_lines[self.lines.members[k]]
        job.start_x = self.start_x if self.lines.tall else on_members
        job.start_y = on_members if self.lines.tall else self.start_y
    extract(&self.lines, &lp, job.arena)
    if not (self.lines.coarse and solve_in_rounds(&job, &lp, &self.part)):
        solve_directly(&job, &lp, &self.part)
    self.job.iterations = job.iterations
    return 0


cdef int follow_certificate(Rounds* self) noexcept nogil:
    """Lines that were left out can spoil a ray of a tall LP, or multipliers of a wide one."""
    cdef int claim = self.part.ending, admitted = 0
    self.has_start = False
    if self.lines.tall == (claim == UNBOUNDED):
        price(&self.lines, self.part.certificate)
        copy(self.lines.short, self.part.certificate, self.judge.candidate)
        admitted = admit(&self.lines, True)
    else:
        spread(&self.lines, self.part.certificate, NULL, self.judge.candidate)
    if judge_candidate(&self.judge, claim) != NO_PROOF:
        return claim
    return UNDECIDED if admitted > 0 else INACCURATE


cdef int follow_point(Rounds* self, bint early) noexcept nogil:
    cdef WorkingSet* lines = &self.lines
    cdef int admitted, before = lines.count
    if self.part.point.error == INFINITY:
        return self.part.ending
    self.start_x, self.start_y = self.judge.trial.x, self.judge.trial.y
    if lines.tall:
        copy(lines.short, self.part.point.x, self.start_x)
        spread(lines, self.part.point.y, NULL, self.start_y)
    else:
        spread(lines, self.part.point.x, lines.resting, self.start_x)
        copy(lines.short, self.part.point.y, self.start_y)
    self.has_start = True
    if self.part.ending != OPTIMAL:
        judge_trial(&self.judge, False)
        return self.part.ending

    price(lines, self.start_x if lines.tall else self.start_y)
    admitted = admit(lines, False)
    if admitted <= 0 or not early:  # what is violated only by rounding needs no further round
        if judge_trial(&self.judge, False) <= self.job.settings.tol:
            return OPTIMAL
    if admitted <= 0:
        return INACCURATE
    if early and not lines.coarse:
        dismiss(lines, before)
    return UNDECIDED
