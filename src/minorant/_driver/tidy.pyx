"""Cleaning the last bits of a point on the optimal face."""

from libc.math cimport fabs

from minorant._driver.verify cimport Checker, Point

# A value on the optimal face becomes 0 below this, or a decimal of six places within this change.
cdef const double TIDY_ZERO = 1e-15
cdef const double TIDY_DECIMALS = 1e6
cdef const double TIDY_CHANGE = 1e-13


cdef inline double tidied(double value, double unit) noexcept nogil:
    """A value that is zero or a short decimal up to rounding becomes exactly that."""
    cdef double rounder = 1.5 * 2.0**52  # adding it leaves no fraction
    if fabs(value) <= TIDY_ZERO * unit:
        return 0
    cdef double short = (value * TIDY_DECIMALS + rounder - rounder) / TIDY_DECIMALS
    return short if fabs(short - value) <= TIDY_CHANGE * fabs(short) else value


cdef void tidy(const Checker* checker, Point* point) noexcept nogil:
    cdef Py_ssize_t i, cols = checker.lp.A.cols
    for i in range(cols):
        point.x[i] = tidied(point.x[i], checker.unit[i])
    for i in range(checker.lp.A.rows):
        point.y[i] = tidied(point.y[i], checker.objective_unit / checker.unit[cols + i])
