from minorant._kernels.matrix cimport Matrix

# Change v, by the least shares of its entries, so that the entries of Av (or Aᵀv) that nearly
# vanish do so to rounding. `work` has room for three vectors over the variables.
cdef void sharpen(const Matrix* A, bint transposed, double* v, double* work) noexcept nogil
