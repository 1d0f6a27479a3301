"""The routes of a batch's members."""

from minorant._driver.dense_pivots cimport Lane, ends_in_lane, suits_dense_pivots, suits_lanes
from minorant._driver.driver cimport solve_afresh
from minorant._driver.job cimport Answer, Job, allows_pivots_alone
from minorant._driver.report cimport optimise, optimise_by
from minorant._driver.restart cimport solve_again
from minorant._driver.warm_start cimport forget, release_warm_start
from minorant._driver.working_set cimport is_full, is_tall_or_wide
from minorant._kernels.arena cimport release
from minorant._kernels.matrix cimport LP
from minorant._simplex.lane_bases cimport new_lanes, solve_lanes


cdef int new_neighbours(
    Neighbours* self, const Job* job, const LP* lp, bint shares_matrix, bint maximize
) except -1 nogil:
    self.sharing, self.group, self.maximize = ALONE, 1, maximize
    if suits_lanes(job, lp):
        new_lanes(&self.lanes, lp.A.rows, lp.A.cols, &self.arena)
        self.sharing, self.group = IN_LANES, self.lanes.width
    elif shares_matrix and job.start_basis == NULL and allows_pivots_alone(job.settings):
        # The other routes need little set-up.
        if not (suits_dense_pivots(job, lp) or is_tall_or_wide(&lp.A) and is_full(&lp.A)):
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


cdef int from_lane(void* lane, Job* job, const LP* lp, Answer* answer) except -1 nogil:
    return ends_in_lane((<Lane*>lane)[0], job, lp, answer) or solve_afresh(NULL, job, lp, answer)


cdef int solve_next(Neighbours* self, Job* job, const LP* lp, Answer* answer) except -1 nogil:
    cdef Lane lane = Lane(&self.lanes, self.lane)
    self.lane += 1
    if self.sharing == IN_LANES:
        return optimise_by(from_lane, &lane, job, lp, self.maximize, answer)
    if self.sharing == IN_TURN:
        return optimise_by(solve_again, &self.warm, job, lp, self.maximize, answer)
    return optimise(job, lp, self.maximize, answer)
