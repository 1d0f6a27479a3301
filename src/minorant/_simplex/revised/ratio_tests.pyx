"""Harris's two-pass ratio test (1973), and for the dual method bound flipping (Koberstein, 2005).

The first pass finds the longest step that violates nothing by more than the tolerance. Of the
breakpoints within it, the second takes the one with the largest pivot.
"""

from libc.math cimport INFINITY, copysign, fabs

from minorant._base.status cimport AT_ZERO
from minorant._linalg.lu.storage cimport Packed
from minorant._simplex.revised.simplex cimport FAR, TOLERANCE, Breakpoint, Simplex

# Harris's slack. It is below the tolerance, so that what it lets pass still counts as feasible.
cdef const double SLACK_SHARE = 0.9
# A shorter step is taken if the longer one's pivot is below this share of the best, or of 1.
cdef const double STABLE_SHARE = 0.1
# Breakpoints are sorted only within the least power of this that ends the long step.
cdef const double WIDENING = 8
# So that rounding cannot put a breakpoint beyond the step that it sets.
cdef const double ROUND_UP = 1 + 1e-15


cdef inline double harris_bound(const Breakpoint* points, int count, double bound) noexcept nogil:
    cdef int k
    cdef double slack = SLACK_SHARE * TOLERANCE
    for k in range(count):
        if points[k].gap + slack < bound * points[k].rate:
            bound = (points[k].gap + slack) / points[k].rate
    return max(bound, 0)


cdef inline int move_forward(Breakpoint* points, int count, double step) noexcept nogil:
    """Those that this step reaches go to the front. Gives their number."""
    cdef int k, reached = 0
    for k in range(count):
        if points[k].gap <= step * points[k].rate:
            points[reached], points[k] = points[k], points[reached]
            reached += 1
    return reached


cdef inline int steepest(const Breakpoint* points, int count) noexcept nogil:
    cdef int k, best = 0
    for k in range(1, count):
        if points[k].rate > points[best].rate:
            best = k
    return best


cdef inline int first_group(Breakpoint* points, int count) noexcept nogil:
    """At least one, even where rounding or overflow spoils the comparison."""
    return max(move_forward(points, count, harris_bound(points, count, INFINITY) * ROUND_UP), 1)


cdef Breakpoint primal_ratio_test(Simplex* self, double sign, double longest) noexcept nogil:
    cdef Packed column = self.column
    cdef Breakpoint* points = self.breakpoints
    cdef int k, position, count = 0
    cdef double fall, gap, rate, least = self.pivot_tolerance, bound = longest
    cdef const double* sides[2]
    sides[0], sides[1] = self.basic_upper, self.basic_lower
    for k in range(column.count):  # most lie beyond the bound so far, and are not even listed
        position, fall = column.index[k], sign * column.values[k]
        gap = copysign(1, fall) * (self.basic_value[position] - sides[fall > 0][position])
        rate = fabs(fall)
        if gap <= bound * rate * ROUND_UP and rate > least and gap < INFINITY:
            points[count] = Breakpoint(position, gap, rate)
            bound = harris_bound(points + count, 1, bound)
            count += 1
    if bound >= longest:
        return Breakpoint(-1, 0, 0)
    return points[steepest(points, first_group(points, count))]


cdef inline int dual_breakpoints(Simplex* self, double sign) noexcept nogil:
    cdef Packed row = self.row
    cdef Breakpoint* points = self.breakpoints
    cdef int k, q, count = 0
    cdef double direction, rate, least = self.pivot_tolerance
    for k in range(row.count):
        q, rate = row.index[k], sign * row.values[k]
        direction = self.direction[q]
        if self.status[q] == AT_ZERO:
            direction = 1 if rate > 0 else -1
        rate *= direction
        points[count].index, points[count].rate = q, rate
        points[count].gap = direction * self.dual[q]
        count += rate > least
    return count


cdef inline double slope_lost(
    const Simplex* self, const Breakpoint* points, int count
) noexcept nogil:
    """By flipping these. It is infinite if one of them has no near bound to go to."""
    cdef int k, q
    cdef double span, lost = 0
    for k in range(count):
        q = points[k].index
        span = self.working.upper[q] - self.working.lower[q]
        if span >= FAR:
            return INFINITY
        lost += span * points[k].rate
    return lost


cdef int narrow(Simplex* self, int count, int passed, double slope, double step) noexcept nogil:
    """Move forward enough of the breakpoints after `passed` to use up the slope."""
    cdef Breakpoint* points = self.breakpoints
    cdef int reached
    while passed < count and slope > 0:
        step = WIDENING * max(step, TOLERANCE)
        reached = move_forward(points + passed, count - passed, step)
        if reached == 0:
            step = max(step, harris_bound(points + passed, count - passed, INFINITY))
        slope -= slope_lost(self, points + passed, reached)
        passed = passed + reached if step < INFINITY else count
    return passed


cdef Breakpoint dual_ratio_test(
    Simplex* self, double sign, double slope, int* flips
) noexcept nogil:
    cdef Breakpoint* points = self.breakpoints
    cdef int count = dual_breakpoints(self, sign), passed = 0, size, best
    cdef Breakpoint chosen = Breakpoint(-1, 0, 0)
    cdef double largest = 0
    flips[0] = 0
    while passed < count:
        size = first_group(points + passed, count - passed)
        best = passed + steepest(points + passed, size)
        largest = max(largest, points[best].rate)
        if points[best].rate >= STABLE_SHARE * min(largest, 1):
            chosen, flips[0] = points[best], passed
        slope -= slope_lost(self, points + passed, size)
        if slope <= TOLERANCE:
            return chosen
        if passed == 0:
            count = narrow(self, count, size, slope, points[best].gap / points[best].rate)
        passed += size
    return Breakpoint(-1, 0, 0)
