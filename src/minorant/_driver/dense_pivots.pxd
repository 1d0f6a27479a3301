from minorant._driver.job cimport Answer, Job
from minorant._kernels.lanes cimport Lanes
from minorant._kernels.matrix cimport LP

cdef struct Lane:
    const Lanes* lanes
    int index

# Whether the options allow the dense dual simplex, and it is likely to be the fastest method.
cdef bint suits_dense_pivots(const Job* job, const LP* lp) noexcept nogil
# True at a verified ending. Otherwise, and for an LP that it does not suit, it leaves nothing
# behind but its count of pivots.
cdef bint pivot_densely(Job* job, const LP* lp, Answer* answer) except -1 nogil
# Whether LPs of this shape are best solved a vector at a time.
cdef bint suits_lanes(const Job* job, const LP* lp) noexcept nogil
# True if the vertex in a lane is the verified optimum of this LP.
cdef bint ends_in_lane(Lane lane, Job* job, const LP* lp, Answer* answer) except -1 nogil
