from minorant._kernels.arena cimport Arena
from minorant._kernels.matrix cimport LP

# Powers of two, so that scaling rounds nothing. Measured in them, the entries of A, the bounds
# and the costs are all near 1.
cdef struct Units:
    double* quantity
    double objective

# `guess` holds units for the columns to start from, or is NULL.
cdef int find_units(const LP* lp, const double* guess, Units* out, Arena* arena) except -1 nogil
