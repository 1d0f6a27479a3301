# The loops of pivoting and pricing. A tableau has `count` lines, padded as in cholesky.pxd.

cdef struct Slab:
    double* values
    Py_ssize_t count, length, stride

cdef struct Peak:
    Py_ssize_t index
    double value

# C += M·P, where M is row-major and P has the length and the stride of C.
cdef void add_product(Slab C, const double* M, Slab P) noexcept nogil
# Where |x|·weights is largest.
cdef Peak largest_weighted(Py_ssize_t n, const double* x, const double* weights) noexcept nogil
# Where sign·above/|below + t·slope| is largest, among those whose `above` has that sign by more
# than `least`. The value is 0 if there is none.
cdef Peak largest_ratio(
    Py_ssize_t n, double sign, const double* above, double least, const double* below, double t,
    const double* slope,
) noexcept nogil
# Where x lies furthest outside [lower, upper], or least far inside, in multiples of `unit` if
# that is not NULL.
cdef Peak largest_violation(
    Py_ssize_t n, const double* x, const double* lower, const double* upper, const double* unit
) noexcept nogil
# The same in stretch k of so many equal ones. Neighbouring rows are often nearly equal, as on a
# grid of frequencies, and the worst ones overall would then all say the same.
cdef Peak worst_of_stretch(
    Py_ssize_t n, const double* x, const double* lower, const double* upper, const double* unit,
    int k, int stretches,
) noexcept nogil


cdef inline Py_ssize_t stretch_start(Py_ssize_t n, int k, int stretches) noexcept nogil:
    return <Py_ssize_t>(k * (<double>n / stretches) + 0.5)
