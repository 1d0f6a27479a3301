from minorant._kernels.arena cimport Arena
from minorant._kernels.matrix cimport LP
from minorant._kernels.watch cimport Watch

cdef extern from *:
    # In the user's units, a value this large tends to stand for infinity.
    const double LIKELY_STAND_IN "1e8"

# Powers of two, so that scaling rounds nothing. Measured in them, the entries of A, the bounds
# and the costs are all near 1.
cdef struct Scaling:
    double* unit
    double objective

# `guess` holds units for the columns to start from, or is NULL.
# Once the watch has expired the factors are valid, but rough.
cdef int find_scaling(
    const LP* lp, const double* guess, Scaling* out, Arena* arena, Watch* watch
) except -1 nogil
