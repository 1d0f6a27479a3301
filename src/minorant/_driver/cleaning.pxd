from minorant._verify.allowance cimport Checker
from minorant._verify.certificates cimport Audit

# Clean Farkas multipliers or a ray in place, scale them to a largest entry of 1, and audit them.
# `work` has room for three vectors over the variables.
cdef Audit clean_certificate(
    Checker* checker, bint is_farkas, double* v, double* work
) noexcept nogil
