"""The short cuts of a batch's members."""

from minorant._base.arena cimport release
from minorant._driver.choose cimport IN_LANES, IN_TURN, choose_sharing
from minorant._driver.driver cimport optimise
from minorant._driver.job cimport Answer, Job, Request, users_request
from minorant._driver.task cimport Task
from minorant._driver.warm.memory cimport forget, release_warm_start
from minorant._linalg.matrix cimport LP
from minorant._simplex.dense.lanes cimport new_lanes, solve_lanes


cdef int new_neighbours(
    Neighbours* self, Job* job, const LP* lp, bint shares_matrix, bint maximize
) except -1 nogil:
    cdef Request request = users_request(job)
    cdef Task member
    member.lp, member.start, member.job, member.request = lp[0], job.start, job, &request
    self.sharing, self.group, self.maximize = choose_sharing(&member, shares_matrix), 1, maximize
    if self.sharing == IN_LANES:
        new_lanes(&self.lanes, lp.A.rows, lp.A.cols, &self.arena)
        self.group = self.lanes.width
    return 0


cdef void release_neighbours(Neighbours* self) noexcept nogil:
    release(&self.arena)
    release_warm_start(&self.warm)


cdef void start_block(Neighbours* self) noexcept nogil:
    forget(&self.warm)


cdef void take_group(Neighbours* self, const LP* lps, int count) noexcept nogil:
    self.lane = 0
    if self.sharing == IN_LANES and count > 0:
        solve_lanes(&self.lanes, lps, count, -1 if self.maximize else 1)


cdef int solve_next(Neighbours* self, Job* job, const LP* lp, Answer* answer) except -1 nogil:
    if self.sharing == IN_LANES:
        job.start.lanes, job.start.lane = &self.lanes, self.lane
        self.lane += 1
    elif self.sharing == IN_TURN:
        job.start.warm = &self.warm
    return optimise(job, lp, self.maximize, answer)
