# By how much a row may be violated, or a reduced cost have the wrong sign. It depends on the LP
# and on `tol` alone. docs/verification.md states it in NumPy, with the reasons.

from libc.math cimport fabs

from minorant._kernels.arena cimport Arena
from minorant._kernels.matrix cimport LP, Matrix

cdef extern from *:
    # The rounding error that a sum may have, as a share of the sizes of its terms.
    const double ROUNDING "1e-14"
    # In the user's units, a datum may be off by this much.
    const double NOISE "1e-12"
    # An allowance holds `tol` at most this many times.
    const double MOST_TOLERANCES "10.0"
    # A certificate must hold when every allowance is used up to this share.
    const double PROVED_SHARE "0.75"

cdef struct Checker:
    const LP* lp
    double tol
    const double* activity  # Ax for the next point alone, if the caller has it; else NULL
    bint has_sizes  # the next four are found on first use: a clean answer needs none
    bint has_tiny_entry
    double* largest  # per variable: the largest entry of its row or column
    double* weight  # per variable: the same beside the lines that cross it, and at most 1
    char* is_blank  # per variable: its line is all rounding errors, with no bound or cost
    double bound_size, cost_size  # the largest of each, up to 1; negative until needed
    double* sums  # room for the products of a test, per variable
    double* terms
    double* dust

cdef int new_checker(Checker* self, const LP* lp, double tol, Arena* arena) except -1 nogil
cdef bint has_tiny_entry(const Matrix* A) noexcept nogil  # else it has no dust
cdef void find_sizes(Checker* self) noexcept nogil
cdef double model_size(Checker* self, bint of_costs) noexcept nogil
# `dust` = |D|ᵀ|v| or |D||v|, where D holds the entries of A that are dust.
cdef void sum_dust(Checker* self, const double* v, bint transposed) noexcept nogil
# For a row and its bound, or a column and its cost.
cdef double allowance(Checker* self, Py_ssize_t q, double datum, double terms) noexcept nogil
# What row i has at every point within the bounds, but for the rounding of large terms.
cdef double least_allowance(Checker* self, Py_ssize_t i, double bound) noexcept nogil


cdef inline double allowance_at(
    double tol, double datum, double terms, double weight, double size
) noexcept nogil:
    """With a weight of 0 this is a lower bound, which needs no pass over the matrix."""
    return (
        tol * min(1000 * fabs(datum) + terms + weight * size, MOST_TOLERANCES)
        + 2 * min(NOISE, tol) * (1 if datum != 0 else weight) + min(ROUNDING, tol) * terms
    )


cdef inline bint is_dust(const Checker* self, double entry, int row, int col) noexcept nogil:
    """Rounding error beside both its row and its column. The sizes must have been found."""
    return fabs(entry) <= NOISE * min(self.largest[self.lp.A.cols + row], self.largest[col], 1)
