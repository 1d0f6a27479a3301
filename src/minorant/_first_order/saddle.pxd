# An LP as the first-order method holds it: by columns and by rows, each side in the order of its
# lines' lengths, and scaled so that ‖A‖₂ <= 1 and the bounds and the costs have norms of 1.

from minorant._base.arena cimport Arena
from minorant._kernels.hybrid cimport Half
from minorant._linalg.matrix cimport LP

cdef struct Placement:  # of one side's lines in the LP
    int* origin
    double* unit  # the LP's x or y is this multiple of the method's

cdef struct Saddle:
    Half columns, rows  # with their points and anchors at zero
    Placement x, y

# The LP is sparse, and `unit` holds a size for each variable, in which A is equilibrated.
cdef int new_saddle(Saddle* self, const LP* lp, const double* unit, Arena* arena) except -1 nogil


cdef inline void restore(Placement place, int count, const double* v, double* out) noexcept nogil:
    cdef int k
    for k in range(count):
        out[place.origin[k]] = place.unit[k] * v[k]
