# An LP with one row or column for each class of like ones (colouring.pxd). To average a point
# within the classes keeps it feasible and keeps its cost, so the two have the same optimum.

from minorant._base.arena cimport Arena
from minorant._base.watch cimport Watch
from minorant._linalg.matrix cimport LP

cdef struct Folding:
    LP lp
    const LP* original
    int* origin  # for each of its variables, the first original one of that class
    int* column_class  # per original column, its column
    int* row_class
    double* members  # of each of its variables

# For a sparse LP, which must outlive the folding. False, and no memory is taken, unless at most
# this share of the rows and of the columns is left.
cdef bint fold(const LP* lp, double share, Folding* out, Arena* arena, Watch* watch) except -1 nogil

# A point or a ray: each column has its class's value.
cdef void unfold_x(const Folding* self, const double* x, double* full_x) noexcept nogil
# Duals or Farkas multipliers: the rows of a class share its value equally.
cdef void unfold_y(const Folding* self, const double* y, double* full_y) noexcept nogil
