from minorant._driver.job cimport Answer, Job
from minorant._kernels.lanes cimport Lanes
from minorant._kernels.matrix cimport LP
from minorant._simplex.dense_basis cimport DenseBasis

cdef struct Lane:
    const Lanes* lanes
    int index

# Whether the options allow the dense dual simplex.
cdef bint allows_dense_pivots(const Job* job) noexcept nogil
# Whether they do, and it is likely to be the fastest method.
cdef bint suits_dense_pivots(const Job* job, const LP* lp) noexcept nogil
# True at a verified ending. Otherwise, and for an LP that it does not suit, it leaves nothing
# behind but its count of pivots.
cdef bint pivot_densely(Job* job, const LP* lp, Answer* answer) except -1 nogil
# Whether a tableau of this LP is best kept from one solve to the next, if the matrix is.
cdef bint suits_kept_tableau(const Job* job, const LP* lp, bint is_same_matrix) noexcept nogil
# As `pivot_densely`, from a tableau, which can serve again only after an optimum. Without one, a
# tall LP starts from the statuses. Either may be NULL.
cdef bint pivot_from(
    DenseBasis* basis, const signed char* start, Job* job, const LP* lp, Answer* answer
) except -1 nogil
# Whether LPs of this shape are best solved a vector at a time.
cdef bint suits_lanes(const Job* job, const LP* lp) noexcept nogil
# True if the vertex in a lane is the verified optimum of this LP.
cdef bint ends_in_lane(Lane lane, Job* job, const LP* lp, Answer* answer) except -1 nogil
