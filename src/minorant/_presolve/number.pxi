# Numbers that know how far rounding may have moved them, and the two sides of an interval.

from libc.math cimport INFINITY, fabs

# A sum this small is zero: it leaves room for some dozens of roundings.
cdef const double ROUNDING = 1e-14
# The same for an entry of A, which does not carry the size of its earlier terms.
cdef const double CANCELLED = 1e-12
# A violation this small passes the check of the solution, and is too thin to certify.
cdef const double TOLERATED = 1e-10
# A number passes on at most this multiple of its value as its size. Worst-case sizes would grow
# exponentially along a chain of rows, until honest data looked like rounding errors.
cdef const double INHERITED = 32
# A substitution may add to an entry or a cost at most this multiple of it, and so keeps 12 digits.
cdef const double GROWTH = 1e4
# A bound is loose when its term is this many times what the row allows, and so has the wrong scale.
cdef const double LOOSE = 1e3

cdef enum:
    LOWER = 0
    UPPER = 1

cdef struct Number:
    double value
    double size  # of the terms that were summed


cdef inline bint is_finite(double value) noexcept nogil:
    return fabs(value) < INFINITY


cdef inline Number exact(double value) noexcept nogil:
    return Number(value, fabs(value) if is_finite(value) else 0)


cdef inline Number times(double factor, Number a) noexcept nogil:
    """factor·a, as a term of another sum."""
    return Number(factor * a.value, fabs(factor) * min(a.size, INHERITED * fabs(a.value)))


cdef inline Number over(Number a, double divisor) noexcept nogil:
    return Number(a.value / divisor, a.size / fabs(divisor))


cdef inline Number plus(Number a, Number b) noexcept nogil:
    """a + b, or zero if only rounding is left."""
    cdef double value = a.value + b.value, size = a.size + b.size
    return Number(0 if fabs(value) < ROUNDING * size else value, size)


cdef inline double inward(int side) noexcept nogil:
    """The direction from a side into its interval, and the sign of its dual."""
    return 1 - 2 * side


cdef inline int facing(int side, double factor) noexcept nogil:
    """The side of x that gives this side of factor·x."""
    return side ^ (factor < 0)


cdef inline Number room(Number point, Number bound, int side) noexcept nogil:
    """How far inside the bound the point lies."""
    cdef Number gap = plus(point, Number(-bound.value, bound.size))
    return Number(inward(side) * gap.value, gap.size)


cdef inline bint is_violation(Number gap) noexcept nogil:
    return gap.value < -TOLERATED * gap.size


cdef inline double clamp(double value, double lower, double upper) noexcept nogil:
    return min(max(value, lower), upper)


cdef inline double settle(Number x, double lower, double upper) noexcept nogil:
    """x, or the bound that it passes or meets but for rounding."""
    if x.value - lower <= ROUNDING * x.size:
        return lower
    return upper if upper - x.value <= ROUNDING * x.size else x.value


cdef inline double nearest_within(
    double x, double factor, double rest, double lower, double upper
) noexcept nogil:
    """The nearest x with lower <= rest + factor·x <= upper."""
    cdef double one = (lower - rest) / factor, other = (upper - rest) / factor
    return clamp(x, min(one, other), max(one, other))


cdef inline bint swamps(double change, double value) noexcept nogil:
    return value != 0 and fabs(change) > GROWTH * fabs(value)
