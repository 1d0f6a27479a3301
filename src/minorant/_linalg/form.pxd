# The problem as the methods see it: scaled, with signs flipped and variables sorted so that
# every loop runs over one contiguous range.
#
#     columns                          rows
#     | free | lower only | both bounds | both bounds | lower only | equalities |
#            |<-------------------- lower sides -------------------->|
#                         |<----- upper sides ------>|
#
# A side is one inequality ±v − bound = s >= 0 on a variable v. A vector over sides holds the
# lower ones, then the upper ones.

from minorant._kernels.vector cimport axpy, copy, scale
from minorant._linalg.matrix cimport Matrix

cdef struct Form:
    Matrix A
    double* cost
    double offset  # what the columns that were left out add to the objective
    double* bound  # per side, then per equality
    int variables, sides, equalities
    int first_lower, lowers
    int first_upper, uppers


cdef inline void to_sides(const Form* form, const double* values, double* out) noexcept nogil:
    """±v for each side."""
    copy(form.lowers, values + form.first_lower, out)
    if form.uppers:
        scale(form.uppers, -1, values + form.first_upper, out + form.lowers)


cdef inline void from_sides(
    const Form* form, const double* values, double upper_sign, double* out
) noexcept nogil:
    """For each variable that has a side: its lower side's value plus or minus its upper side's."""
    cdef double* boxed = out + form.first_upper
    copy(form.lowers, values, out + form.first_lower)
    if form.uppers:
        axpy(form.uppers, upper_sign, values + form.lowers, boxed, boxed)
