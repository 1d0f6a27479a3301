# The system of backend.pxd by conjugate gradients, with no factor.

from minorant._base.arena cimport Arena
from minorant._base.watch cimport Watch
from minorant._linalg.matrix cimport Matrix

cdef struct Conjugate:
    const Matrix* A
    bint tall
    Py_ssize_t count, length  # of the short and the long axis
    const double* short_diagonal
    double* weights
    double* scaling  # diag(M)^(−1/2)
    double* residual
    double* direction
    double* image
    double* short_work
    double* long_work
    double* basis  # the earlier residuals, of unit length
    Py_ssize_t basis_room
    # The caller may change these two.
    double reduction  # the relative residual at which a solve stops
    double steps_left  # for all the solves together; at first infinite

cdef int new_conjugate(Conjugate* self, const Matrix* A, Arena* arena) except -1 nogil
cdef void set_diagonal(Conjugate* self, const double* D) noexcept nogil
# False if it ran out of steps.
cdef bint solve_iteratively(
    Conjugate* self, const double* rhs, double* out, Watch* watch
) except -1 nogil
