from minorant._driver.verify cimport Checker

cdef enum Proof:
    NO_PROOF
    RELATIVE_PROOF  # it holds up to rounding in every entry of A
    FULL_PROOF  # and what rounding leaves is negligible in the user's own units as well

# Both clean the vector in place, and scale it to a largest entry of 1.
cdef Proof check_farkas(Checker* self, double* y) noexcept nogil
cdef Proof check_ray(Checker* self, double* x) noexcept nogil
