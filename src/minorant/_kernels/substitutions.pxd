from minorant._kernels.supernodes cimport Factor


# x = M⁻¹x for one vector, or for two that follow each other, in one pass over the factor.
cdef void solve_supernodes(const Factor* L, double* x, int sides) noexcept nogil
