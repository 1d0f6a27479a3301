"""The short cuts of a batch's members."""

from minorant._base.arena cimport release
from minorant._driver.dense_pivots cimport suits_dense_pivots, suits_lanes
from minorant._driver.driver cimport optimise
from minorant._driver.job cimport Answer, Job, allows_pivots_alone
from minorant._driver.sifting.working_set cimport is_long_and_full
from minorant._driver.warm.memory cimport forget, release_warm_start
from minorant._linalg.matrix cimport LP
from minorant._simplex.dense.lanes cimport new_lanes, solve_lanes


cdef int new_neighbours(
    Neighbours* self, const Job* job, const LP* lp, bint shares_matrix, bint maximize
) except -1 nogil:
    self.sharing, self.group, self.maximize = ALONE, 1, maximize
    if suits_lanes(job, lp):
        new_lanes(&self.lanes, lp.A.rows, lp.A.cols, &self.arena)
        self.sharing, self.group = IN_LANES, self.lanes.width
    elif shares_matrix and job.start_basis == NULL and allows_pivots_alone(job.settings):
        # The other stages need little set-up.
        if not (suits_dense_pivots(job, lp) or is_long_and_full(&lp.A)):
            self.sharing = IN_TURN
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
        job.lanes, job.lane = &self.lanes, self.lane
        self.lane += 1
    elif self.sharing == IN_TURN:
        job.warm = &self.warm
    return optimise(job, lp, self.maximize, answer)
