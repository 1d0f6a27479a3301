# The tests of `infeasible`, and of the ray that `unbounded` needs beside a feasible point.

from minorant._linalg.matrix cimport LP
from minorant._verify.allowance cimport PROVED_SHARE, Checker
from minorant._verify.sizes cimport Side

cdef extern from *:
    # The share of a certificate's terms that is excused. They count each product twice over, once
    # in its row's bound and once in its column's, so this stays within a point's rounding.
    const double TERM_SHARE "4e-15"
    # A sum that must vanish may keep this share of its terms. A ray with such a leak fails only at
    # 10¹⁵ times the size of the data, where no point could be tested either.
    const double LEAK_SHARE "1e-15"

cdef struct Audit:
    double value  # the contradiction that multipliers reach, or the descent along a ray
    double excuse  # the part of it that the allowances could explain
    Py_ssize_t leaks  # entries of Aᵀy or Ax that must vanish, and don't
    double worst_leak  # the largest, beside its own terms
    double charge  # for the leaks that negligible entries explain; `value` is less by this

# Both leave the size of each leak beside its terms in `sums`, which is 0 elsewhere.
cdef Audit audit_farkas(Checker* self, const double* y) noexcept nogil
cdef Audit audit_ray(Checker* self, const double* x) noexcept nogil
# A certificate that holds, but by too little for a proof, shows that every answer must use some of
# the allowances: the rows' for multipliers, the costs' for a ray. The LP as given has no optimum to
# miss, so a few times that share gets no price from then on.
cdef void waive(Checker* self, Side side, Audit audit) noexcept nogil
# The part of the multipliers' value that rounding errors in Ax could explain.
cdef double rounding_of_conflict(const LP* lp, const double* y, const double* x) noexcept nogil
# A variable whose own bounds cross by more than they may, or −1.
cdef Py_ssize_t find_crossed_bounds(const LP* lp, double tol) noexcept nogil


cdef inline bint nearly_holds(Audit audit) noexcept nogil:
    """But for its leaks. The sign of a value this near zero is a rounding error."""
    return audit.value > -1e-6 * audit.excuse


cdef inline bint is_proof(Audit audit) noexcept nogil:
    return audit.leaks == 0 and audit.value > PROVED_SHARE * audit.excuse
