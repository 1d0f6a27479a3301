from minorant._driver.incumbent cimport Incumbent
from minorant._simplex.revised.scaled cimport ScaledSimplex

cdef extern from *:
    # The least pivot falls at most to this share of the usual one.
    const double FINEST_RESOLUTION "1e-9"

# From the engine's basis, pivot and refine until the incumbent is settled. Gives the last Ending.
cdef int pivot_to_verdict(Incumbent* incumbent, ScaledSimplex* engine) except -1 nogil
# Offer the vertex that the engine has solved for, refined as far as it needs, with no pivot.
cdef int offer_basis(Incumbent* incumbent, ScaledSimplex* engine) except -1 nogil
