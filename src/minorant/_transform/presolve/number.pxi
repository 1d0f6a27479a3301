# Numbers that know how far rounding may have moved them, and the two sides of an interval.

from libc.math cimport INFINITY, fabs

# Data from float32 cancel to this share where the exact ones would cancel to zero.
cdef const double DOUBTFUL = 1e-6
# A violation of this share of its terms passes the check of a solution, and is too thin to certify,
# unless it is above the second in the user's units: large terms excuse no more.
cdef const double TOLERATED = 1e-10
cdef const double LARGEST_TOLERATED = 1e-8
# A number passes on at most this multiple of its value as its size. Worst-case sizes would grow
# exponentially along a chain of rows, until honest data looked like rounding errors.
cdef const double INHERITED = 32
# A substitution may add to an entry or a cost at most this multiple of it, and so keeps 12 digits.
cdef const double GROWTH = 1e4
# A bound is loose when its term is this many times what the row allows, and so has the wrong scale.
cdef const double LOOSE = 1e3

# A variable that could be zero is not sent to a bound beyond this merely to make a vertex.
cdef const double FAR_END = 1e5
# Data this small beside their line's entries, and in the user's units, are noise on a zero.
cdef const double NOISY_ZERO = 1e-11
# A violation of up to this multiple of the noise is tolerated too.
cdef const double NOISY_VIOLATION = 100
# No certificate counts that proves less than this in the user's units.
cdef const double LEAST_TOLERATED = 1e-12

cdef enum:
    LOWER = 0
    UPPER = 1

cdef struct Number:
    double value
    double size  # of the terms that were summed

cdef struct Interval:
    double lower, upper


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


cdef inline Number no_bound(int side) noexcept nogil:
    return Number(-inward(side) * INFINITY, 0)


cdef inline Number denoised(Number a, double noise) noexcept nogil:
    return Number(0 if fabs(a.value) <= noise else a.value, a.size)


cdef inline double tolerance(double size, double noise) noexcept nogil:
    return min(TOLERATED * size, LARGEST_TOLERATED) + max(NOISY_VIOLATION * noise, LEAST_TOLERATED)


cdef inline bint is_violation(Number gap, double noise) noexcept nogil:
    """Of a row, in its own units."""
    return gap.value < -tolerance(gap.size, noise)


cdef inline double clamp(double value, double lower, double upper) noexcept nogil:
    return min(max(value, lower), upper)


cdef inline double settle(Number x, Interval bounds) noexcept nogil:
    """x, or the bound that it passes or meets but for rounding."""
    if x.value - bounds.lower <= ROUNDING * x.size:
        return bounds.lower
    return bounds.upper if bounds.upper - x.value <= ROUNDING * x.size else x.value


cdef inline Interval narrowed(
    Interval allowed, double factor, double rest, Interval bounds
) noexcept nogil:
    """The x that keep rest + factor·x within the bounds, or else the nearest allowed one."""
    cdef double one = (bounds.lower - rest) / factor, other = (bounds.upper - rest) / factor
    return Interval(
        clamp(min(one, other), allowed.lower, allowed.upper),
        clamp(max(one, other), allowed.lower, allowed.upper),
    )


cdef inline double nearer_end(Interval allowed) noexcept nogil:
    """An end makes a vertex, and the one nearer to zero loses the fewest digits."""
    cdef double end = allowed.lower if fabs(allowed.lower) <= fabs(allowed.upper) else allowed.upper
    return end if fabs(end) <= FAR_END else clamp(0, allowed.lower, allowed.upper)


cdef inline bint swamps(double change, double value) noexcept nogil:
    return value != 0 and fabs(change) > GROWTH * fabs(value)
