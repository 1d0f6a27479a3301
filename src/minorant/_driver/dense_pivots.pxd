from minorant._driver.incumbent cimport Incumbent
from minorant._driver.job cimport Job
from minorant._linalg.matrix cimport LP
from minorant._simplex.dense.basis cimport DenseBasis

# Whether the options allow the dense dual simplex.
cdef bint allows_dense_pivots(const Job* job) noexcept nogil
# Whether they do, and it is likely to be the fastest method.
cdef bint suits_dense_pivots(const Job* job, const LP* lp) noexcept nogil
# Whether a tableau of this LP is best kept from one solve to the next, if the matrix is.
cdef bint suits_kept_tableau(const Job* job, const LP* lp, bint is_same_matrix) noexcept nogil
# Whether LPs of this shape are best solved a vector at a time.
cdef bint suits_lanes(const Job* job, const LP* lp) noexcept nogil
# These Stages give UNDECIDED, so only what settles the incumbent ends the plan.
cdef int take_lane(Incumbent* incumbent) except -1 nogil
cdef int pivot_densely(Incumbent* incumbent) except -1 nogil
# The same from a tableau, which can serve again only after an optimum.
cdef int pivot_on_tableau(Incumbent* incumbent, DenseBasis* basis) except -1 nogil
