# How consecutive members of a batch share work: tiny ones the lanes of a vector, and others with
# one matrix its scaling, its factors and the last basis.

from minorant._base.arena cimport Arena
from minorant._driver.choose cimport Sharing
from minorant._driver.job cimport Answer, Job
from minorant._driver.warm.memory cimport WarmStart
from minorant._kernels.lanes cimport Lanes
from minorant._linalg.matrix cimport LP

cdef struct Neighbours:  # all zeros holds nothing
    Sharing sharing
    bint maximize
    int group  # the most members that `take_group` is given
    Lanes lanes
    int lane  # of the next member
    WarmStart warm
    Arena arena

# For LPs of this shape, and with this very matrix if it is shared.
cdef int new_neighbours(
    Neighbours* self, Job* job, const LP* lp, bint shares_matrix, bint maximize
) except -1 nogil
cdef void release_neighbours(Neighbours* self) noexcept nogil
# From here on, nothing depends on the members so far.
cdef void start_block(Neighbours* self) noexcept nogil
# The members that are solved next, in this order.
cdef void take_group(Neighbours* self, const LP* lps, int count) noexcept nogil
cdef int solve_next(Neighbours* self, Job* job, const LP* lp, Answer* answer) except -1 nogil
