# The LP that a method is given, after presolve or not, and the way back to the incumbent.

from minorant._driver.incumbent cimport Incumbent
from minorant._linalg.matrix cimport LP
from minorant._transform.presolve.reduction cimport Reduction
from minorant._transform.scaling cimport Scaling

cdef struct ReducedLP:
    Incumbent* incumbent
    LP lp
    Scaling scaling
    bint is_presolved
    Reduction reduction
    double* x  # a method puts its point or its certificate here
    double* y
    signed char* basis

# False if presolve has left nothing for a method to do.
cdef bint reduce_lp(
    ReducedLP* self, Incumbent* incumbent, const LP* lp, bint with_presolve
) except -1 nogil
cdef void postsolve_point(ReducedLP* self, bint has_basis) noexcept nogil  # into the incumbent's trial
# True if y or x proves the claim, INFEASIBLE or UNBOUNDED, on the user's LP.
cdef bint postsolve_certificate(ReducedLP* self, int claim) noexcept nogil
