# By how much a row may be violated, or a reduced cost have the wrong sign.
# docs/verification.md states it in NumPy, with the reasons.

from libc.math cimport fabs

from minorant._base.arena cimport Arena
from minorant._base.precision cimport NOISE, ROUNDING
from minorant._linalg.matrix cimport LP
from minorant._verify.sizes cimport Entries

cdef extern from *:
    # An allowance holds `tol` at most this many times.
    const double MOST_TOLERANCES "10.0"
    # A certificate must hold when every allowance is used up to this share.
    const double PROVED_SHARE "0.75"

cdef struct Checker:
    const LP* lp
    double tol
    const double* activity  # Ax for the next point alone, if the caller has it; else NULL
    Entries entries
    double* scale  # per variable: the size of its line's data and of its neighbours', up to 1
    bint[2] has_scale  # by Side; it is found on first use
    double[2] waived  # by Side: the share of each allowance that has no price. See `waive`.
    double* implied  # by the rows: the columns' lower bounds, then their upper ones
    bint has_implied  # they are found on first use
    double* sums  # room for the vectors of a test, per variable
    double* terms
    double* negligible
    double* sizes
    double* rooms
    char* is_forced
    double* unforced  # per row
    int* links  # two per variable

cdef int new_checker(Checker* self, const LP* lp, double tol, Arena* arena) except -1 nogil
cdef double line_scale(Checker* self, Py_ssize_t q) noexcept nogil
# For a row and its bound, or a column and its cost.
cdef double allowance(Checker* self, Py_ssize_t q, double datum, double terms) noexcept nogil
# What row i has at every point within the bounds, but for the rounding of large terms.
cdef double least_allowance(Checker* self, Py_ssize_t i, double bound) noexcept nogil


cdef inline double allowance_at(
    double tol, double datum, double terms, double scale
) noexcept nogil:
    """With a scale of 0 this is a lower bound, which needs no pass over the matrix."""
    return (
        tol * min(1000 * fabs(datum) + terms + scale, MOST_TOLERANCES)
        + 2 * min(NOISE, tol) * (datum != 0) + min(ROUNDING, tol) * terms
    )
