# An LP from bare pointers, checked without the GIL.

from minorant._base.arena cimport Arena
from minorant._linalg.matrix cimport LP, Matrix

cdef struct Bound:
    const double* values
    Py_ssize_t step  # 0 to broadcast one value

cdef struct RawLP:
    Matrix A  # its entries are the caller's to check
    const double* cost
    Bound lower, upper, row_lower, row_upper
    double offset

# False if a cost or the offset is not finite, or a bound is NaN.
cdef bint load_lp(const RawLP* raw, LP* out, Arena* arena) except -1 nogil
