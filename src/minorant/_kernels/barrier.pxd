# Passes over z, n >= 1, for the barrier along a line. Each 1 + αzᵢ must lie in [1e-70, 1e70].

cdef struct Moments:
    double total  # not finite if z is not
    double scatter  # Σ(z − z̄)²
    double least
    double most

cdef struct Sums:  # with w = z/(1 + αz)
    double logs  # Σ ln(1 + αz), to an absolute error of about nε
    double ratios  # Σw
    double squares  # Σw²

cdef void find_moments(Py_ssize_t n, const double* z, Moments* out) noexcept nogil
cdef double sum_logs(Py_ssize_t n, const double* z, double alpha) noexcept nogil
cdef void sum_ratios(Py_ssize_t n, const double* z, double alpha, Sums* out) noexcept nogil
cdef void sum_logs_and_ratios(Py_ssize_t n, const double* z, double alpha, Sums* out) noexcept nogil
