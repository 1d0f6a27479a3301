# The loops of the dual simplex method on a condensed (Tucker) tableau T, which gives the basic
# variables in terms of the nonbasic ones: value = T·x. Every array is padded with zeros to a
# multiple of PADDING, so the loops take whole vectors.

from minorant._kernels.pivoting cimport Peak

cdef extern from *:
    # In a tableau scaled to entries near 1, a smaller entry may be the rounding error of a zero.
    const double LEAST_DENSE_PIVOT "1e-9"
    # These shares of the largest nonbasic value and of the largest cost are rounding errors.
    const double PRIMAL_NOISE "1e-12"
    const double DUAL_NOISE "1e-12"
    # An artificial bound is this multiple of the largest real one. The pivots hardly depend on it.
    const double FAR_MULTIPLE "1e6"

cdef struct Condensed:
    Py_ssize_t rows, cols, stride
    double* entries  # by columns
    double primal_tolerance, dual_tolerance
    # Per row, of its basic variable:
    double* value
    double* lower
    double* upper
    # Per column, of its nonbasic variable:
    double* x
    double* dual  # the reduced cost
    double* may_rise  # 1 or 0
    double* may_fall
    double* range  # the distance to its other bound
    double* pivot_row
    double* inverse_ratio  # 1 over the dual step at which the reduced cost changes sign, or 0

# Scale the rows and then the columns by powers of two, and give the factors.
cdef void equilibrate_tableau(Condensed* T, double* row_scale, double* col_scale) noexcept nogil
# The factor that it gives a line whose largest entry has this size.
cdef double scale_for_size(double size) noexcept nogil
# Compute the values afresh. Gives the row that should leave; its value is 0 if all are feasible.
cdef Peak recompute_values(Condensed* T) noexcept nogil
# Move row r into `pivot_row`, leaving zeros.
cdef void lift_row(Condensed* T, Py_ssize_t r) noexcept nogil
# Set `inverse_ratio`, for a lifted row whose value must move in the direction `sign`. Gives the
# largest.
cdef Peak dual_ratio_test(Condensed* T, double sign, double least_pivot) noexcept nogil
# How far the lifted row moves if every column above this inverse ratio goes to its other bound.
cdef double reach_before(const Condensed* T, double inverse_ratio) noexcept nogil
# List the columns whose inverse ratio exceeds `low`, and count them.
cdef Py_ssize_t list_before(const Condensed* T, double low, int* out) noexcept nogil
# Pivot on the lifted row r and on column q, whose variable moves by `step`. The caller has given
# row r the value and the bounds of that variable. Gives the next row to leave.
cdef Peak exchange(Condensed* T, Py_ssize_t r, Py_ssize_t q, double step) noexcept nogil


cdef inline double* column(const Condensed* T, Py_ssize_t j) noexcept nogil:
    return T.entries + j * T.stride
