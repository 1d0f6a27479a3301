# What the rules share: the first pass over z, the values of φ, and a safeguarded root finder.

from libc.math cimport INFINITY, fabs

from minorant._kernels.barrier cimport (
    Moments, Sums, find_moments, sum_logs, sum_logs_and_ratios, sum_ratios,
)
from minorant._steps.bounds cimport Bounds, bounds_from, descends, first_root, limit_of

cdef struct Point:
    double alpha
    double value  # φ
    double slope  # φ′
    double curvature  # φ″

cdef struct Search:
    const Line* line
    Moments z
    Point origin
    double longest  # the longest step allowed
    double low  # the step sought lies in [low, high]
    double high
    bint high_tried
    int passes


cdef inline bint begin(Search* search, const Line* line) noexcept nogil:
    """Make the first pass. If there is nothing to search, return false: `longest` is the step."""
    cdef Moments* z = &search.z
    find_moments(line.n, line.z, z)
    search.line, search.passes = line, 1
    if not descends(line, z):
        search.longest = 0
        return False
    search.longest = line.cap
    if z.least >= 0 and line.delta <= 0:
        return False
    if z.least < 0:
        search.longest = min(search.longest, (1 - LEAST_FACTOR) * limit_of(z))
    if search.longest * z.most > LARGEST_FACTOR:
        search.longest = LARGEST_FACTOR / z.most
    search.origin = Point(0, 0, line.delta - z.total, z.scatter + z.total**2 * (1.0 / line.n))
    search.low, search.high, search.high_tried = 0, search.longest, False
    return True


cdef inline Step searched(const Search* search, double alpha) noexcept nogil:
    return Step(alpha, search.passes, False)


cdef inline bint is_quadratic(const Search* search, double alpha) noexcept nogil:
    return alpha * max(search.z.most, -search.z.least) < QUADRATIC_REACH


cdef inline double quadratic_value(const Search* search, double alpha) noexcept nogil:
    return alpha * (search.origin.slope + 0.5 * alpha * search.origin.curvature)


cdef inline double value_at(Search* search, double alpha) noexcept nogil:
    cdef const Line* line = search.line
    if is_quadratic(search, alpha):
        return quadratic_value(search, alpha)
    search.passes += 1
    return line.delta * alpha - sum_logs(line.n, line.z, alpha)


cdef inline Point derivatives_at(Search* search, double alpha) noexcept nogil:
    """All but the value."""
    cdef const Line* line = search.line
    cdef Sums sums
    search.passes += 1
    sum_ratios(line.n, line.z, alpha, &sums)
    return Point(alpha, 0, line.delta - sums.ratios, sums.squares)


cdef inline Point point_at(Search* search, double alpha) noexcept nogil:
    cdef const Line* line = search.line
    cdef Sums sums
    search.passes += 1
    sum_logs_and_ratios(line.n, line.z, alpha, &sums)
    cdef double value = line.delta * alpha - sums.logs
    if is_quadratic(search, alpha):
        value = quadratic_value(search, alpha)
    return Point(alpha, value, line.delta - sums.ratios, sums.squares)


cdef inline bint narrow(Search* search, double alpha, bint too_long) noexcept nogil:
    """Move an end of the bracket to α. Returns whether there is anything left to search."""
    if too_long:
        search.high, search.high_tried = alpha, True
    else:
        search.low = alpha
    return search.low < search.high and search.passes < MOST_PASSES


cdef inline double safeguard(const Search* search, double alpha) noexcept nogil:
    """α if it is inside the bracket; else the upper end, once; else the middle."""
    if search.low < alpha < search.high:
        return alpha
    if alpha >= search.high and not search.high_tried:
        return search.high
    return 0.5 * (search.low + search.high)
