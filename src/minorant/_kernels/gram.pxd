# M += B diag(weights) Bᵀ, on and above the diagonal blocks. All is padded as cholesky.pxd says.

from minorant._kernels.cholesky cimport Triangle
from minorant._kernels.products cimport Lines

cdef enum:
    GRAM_BAND = 12  # rows of M at a time
    GRAM_CHUNK = 256  # doubles of a line at a time: a band of them stays in the first-level cache

# `panel` has room for GRAM_BAND chunks.
cdef void add_gram(Lines B, const double* weights, double* panel, Triangle M) noexcept nogil
# In single precision, from the square roots of the weights. `panel` has room for a chunk per line.
cdef void add_rough_gram(Lines B, const double* roots, double* panel, Triangle M) noexcept nogil
# The order from which one BLAS thread is as fast as `add_gram` and `factor_rows`.
cdef Py_ssize_t blas_from_order() noexcept nogil
