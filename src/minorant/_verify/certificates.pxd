# The tests of `infeasible`, and of the ray that `unbounded` needs beside a feasible point.

from minorant._kernels.matrix cimport LP
from minorant._verify.allowance cimport PROVED_SHARE, Checker

cdef extern from *:
    # The share of a certificate's terms that is excused. They count each product twice over, once
    # in its row's bound and once in its column's, so this stays within a point's rounding.
    const double TERM_SHARE "4e-15"

cdef struct Audit:
    double value  # the contradiction that multipliers reach, or the descent along a ray
    double excuse  # the part of it that the allowances could explain
    Py_ssize_t leaks  # entries of Aᵀy or Ax that must vanish, and don't
    double worst_leak  # the largest, beside its own terms
    bint needs_dust  # to excuse one of them

# Both leave the size of each leak beside its terms in `sums`, which is 0 elsewhere.
cdef Audit audit_farkas(Checker* self, const double* y) noexcept nogil
cdef Audit audit_ray(Checker* self, const double* x) noexcept nogil
# The part of the multipliers' value that rounding errors in Ax could explain.
cdef double rounding_of_conflict(const LP* lp, const double* y, const double* x) noexcept nogil
# A variable whose own bounds cross by more than they may, or −1.
cdef Py_ssize_t find_crossed_bounds(const LP* lp, double tol) noexcept nogil


cdef inline bint is_proof(Audit audit) noexcept nogil:
    return audit.leaks == 0 and audit.value > PROVED_SHARE * audit.excuse
