# What the rules share: the first pass over z, the values of φ, and a safeguarded root finder.

from libc.math cimport INFINITY, fabs, sqrt

from minorant._ipm.steps.bounds cimport Bounds, bounds_from, descends, first_root, limit_of
from minorant._kernels.barrier cimport (
    Moments, Sums, find_moments, sum_logs, sum_logs_and_ratios, sum_ratios,
)

# Every 1 + αzᵢ stays above this, so that a slack keeps four digits after the step.
cdef const double LEAST_FACTOR = 1e-12
# ... and below this, so that a product of four cannot overflow.
cdef const double LARGEST_FACTOR = 1e60
# Where every |αzᵢ| is below this, the quadratic model gives φ more accurately than a pass does.
cdef const double QUADRATIC_RANGE = 1e-5
# Bisection alone spans the range of the factors and the digits of a double in this many passes.
cdef const int MOST_PASSES = 300
# The paper's tolerance for its dichotomy, taken as relative. The Fibonacci search shares it.
cdef const double INTERVAL_TOLERANCE = 1e-4

cdef struct Trial:
    double alpha
    double value  # φ
    double slope  # φ′
    double curvature  # φ″

cdef struct LineSearch:
    const Merit* merit
    Moments z
    Trial origin
    double longest  # the longest step allowed
    double low  # the step sought lies in [low, high]
    double high
    bint high_tried
    int passes


cdef inline bint begin(LineSearch* search, const Merit* merit) noexcept nogil:
    """Make the first pass. If there is nothing to search, return false: `longest` is the step."""
    cdef Moments* z = &search.z
    find_moments(merit.n, merit.z, z)
    search.merit, search.passes = merit, 1
    if not descends(merit, z):
        search.longest = 0
        return False
    search.longest = merit.cap
    if z.least >= 0 and merit.delta <= 0:
        return False
    if z.least < 0:
        search.longest = min(search.longest, (1 - LEAST_FACTOR) * limit_of(z))
    if search.longest * z.most > LARGEST_FACTOR:
        search.longest = LARGEST_FACTOR / z.most
    search.origin = Trial(0, 0, merit.delta - z.total, z.scatter + z.total**2 * (1.0 / merit.n))
    search.low, search.high, search.high_tried = 0, search.longest, False
    return True


cdef inline bint begin_search(LineSearch* search, const Merit* merit) noexcept nogil:
    """Nor is there anything to search if φ provably falls up to the cap, as in most primal-dual
    steps."""
    return begin(search, merit) and one_pole_move(search, &search.origin) < search.longest


cdef inline Step closed(const LineSearch* search, double alpha) noexcept nogil:
    """A closed form, unless the cap comes first."""
    return Step(min(alpha, search.longest), search.passes, alpha <= search.longest)


cdef inline Step searched(const LineSearch* search, double alpha) noexcept nogil:
    return Step(alpha, search.passes, False)


cdef inline bint is_quadratic(const LineSearch* search, double alpha) noexcept nogil:
    return alpha * max(search.z.most, -search.z.least) < QUADRATIC_RANGE


cdef inline double quadratic_value(const LineSearch* search, double alpha) noexcept nogil:
    return alpha * (search.origin.slope + 0.5 * alpha * search.origin.curvature)


cdef inline double value_at(LineSearch* search, double alpha) noexcept nogil:
    cdef const Merit* merit = search.merit
    if is_quadratic(search, alpha):
        return quadratic_value(search, alpha)
    search.passes += 1
    return merit.delta * alpha - sum_logs(merit.n, merit.z, alpha)


cdef inline Trial derivatives_at(LineSearch* search, double alpha) noexcept nogil:
    """All but the value."""
    cdef const Merit* merit = search.merit
    cdef Sums sums
    search.passes += 1
    sum_ratios(merit.n, merit.z, alpha, &sums)
    return Trial(alpha, 0, merit.delta - sums.ratios, sums.squares)


cdef inline Trial point_at(LineSearch* search, double alpha) noexcept nogil:
    cdef const Merit* merit = search.merit
    cdef Sums sums
    search.passes += 1
    sum_logs_and_ratios(merit.n, merit.z, alpha, &sums)
    cdef double value = merit.delta * alpha - sums.logs
    if is_quadratic(search, alpha):
        value = quadratic_value(search, alpha)
    return Trial(alpha, value, merit.delta - sums.ratios, sums.squares)


cdef inline bint narrow(LineSearch* search, double alpha, bint too_long) noexcept nogil:
    """Move an end of the bracket to α. Returns whether there is anything left to search."""
    if too_long:
        search.high, search.high_tried = alpha, True
    else:
        search.low = alpha
    return search.low < search.high and search.passes < MOST_PASSES


cdef inline double safeguard(const LineSearch* search, double alpha) noexcept nogil:
    """α if it is inside the bracket; else the upper end, once; else the middle."""
    if search.low < alpha < search.high:
        return alpha
    if alpha >= search.high and not search.high_tried:
        return search.high
    return 0.5 * (search.low + search.high)
