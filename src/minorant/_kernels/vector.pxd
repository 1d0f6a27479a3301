# Loops over vectors of n >= 0 doubles. An output may be one of the inputs.

cdef double dot(Py_ssize_t n, const double* x, const double* y) noexcept nogil
cdef double total(Py_ssize_t n, const double* x) noexcept nogil
cdef double weighted_dot(
    Py_ssize_t n, const double* weights, const double* x, const double* y
) noexcept nogil
cdef double capped_total(Py_ssize_t n, const double* x, double cap) noexcept nogil  # Σ min(x, cap)
cdef double smallest(Py_ssize_t n, const double* x) noexcept nogil  # ∞ if n = 0
cdef double largest_size(Py_ssize_t n, const double* x) noexcept nogil  # max |x|
cdef bint all_finite(Py_ssize_t n, const double* x) noexcept nogil
# Whether each upper − lower >= 0, which fails too if both are the same infinity.
cdef bint all_ordered(Py_ssize_t n, const double* lower, const double* upper) noexcept nogil
cdef Py_ssize_t count_nonzeros(Py_ssize_t n, const double* x) noexcept nogil

cdef void fill(Py_ssize_t n, double value, double* out) noexcept nogil
cdef void copy(Py_ssize_t n, const double* x, double* out) noexcept nogil
# out = a·x
cdef void scale(Py_ssize_t n, double a, const double* x, double* out) noexcept nogil
# out = a·x + y
cdef void axpy(Py_ssize_t n, double a, const double* x, const double* y, double* out) noexcept nogil
# out = x∘y
cdef void times(Py_ssize_t n, const double* x, const double* y, double* out) noexcept nogil
# out = x∘y + z
cdef void times_plus(
    Py_ssize_t n, const double* x, const double* y, const double* z, double* out
) noexcept nogil
# out = u∘x + v∘y
cdef void two_products(
    Py_ssize_t n, const double* u, const double* x, const double* v, const double* y, double* out
) noexcept nogil
# out = a·x − y − z, or 0 where that is below share·|z|. Gives max |out|.
cdef double find_residuals(
    Py_ssize_t n, double a, const double* x, const double* y, const double* z, double share,
    double* out,
) noexcept nogil
# out = x, or ±∞ where |x| >= limit. False if an entry is NaN.
cdef bint saturate(Py_ssize_t n, const double* x, double limit, double* out) noexcept nogil
# x = max(x/terms, least)
cdef void mean_sizes(Py_ssize_t n, double terms, double least, double* x) noexcept nogil
# out = 1/x
cdef void reciprocal(Py_ssize_t n, const double* x, double* out) noexcept nogil
# x = above/below, within [1/limit, limit], where above > 0. Gives the largest factor by which an
# entry changed, over the least.
cdef double replace_by_ratios(
    Py_ssize_t n, const double* above, const double* below, double limit, double* x
) noexcept nogil
