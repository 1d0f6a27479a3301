# Loops on a dense tableau of `count` lines, padded as in cholesky.pxd.

cdef struct Tableau:
    double* values
    Py_ssize_t count, length, stride

# C += M·P, where M is row-major and P has the length and the stride of C.
cdef void add_product(Tableau C, const double* M, Tableau P) noexcept nogil
# Where |x|·weights is largest. That value goes to `most`.
cdef Py_ssize_t largest_weighted(
    Py_ssize_t n, const double* x, const double* weights, double* most
) noexcept nogil
# Where sign·above/(below + t·slope) is largest, among those whose `above` has that sign by more
# than `least`. That value goes to `most`, which is 0 if there is none.
cdef Py_ssize_t largest_ratio(
    Py_ssize_t n, double sign, const double* above, double least, const double* below, double t,
    const double* slope, double* work, double* most,
) noexcept nogil
