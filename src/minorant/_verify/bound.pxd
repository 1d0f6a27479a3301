# The bound that any duals give on the optimum. docs/verification.md states it in NumPy.

from minorant._verify.allowance cimport Checker

# Without the offset; −∞ if they give none. x need not be feasible: it only tells sizes.
cdef double dual_bound(Checker* self, const double* x, const double* y) noexcept nogil
