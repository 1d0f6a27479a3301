# The strong Wolfe search of Nocedal and Wright (2006, algorithms 3.5 and 3.6), which knows nothing
# of barriers: try α = 1, double it until the minimiser is bracketed, and then interpolate cubics.
# It shares c₁ with wolfe.pxi.

# The c₂ that they advise for Newton's method.
cdef const double TEXTBOOK_CURVATURE = 0.9
# An interpolated trial keeps this share of the bracket away from its ends.
cdef const double BRACKET_MARGIN = 0.1

cdef inline double cubic_minimiser(const Trial* low, const Trial* high) noexcept nogil:
    cdef double width = high.alpha - low.alpha
    cdef double bend = low.slope + high.slope - 3 * (high.value - low.value) / width
    cdef double root = sqrt(max(bend**2 - low.slope * high.slope, 0.0))
    cdef double share = (high.slope + root - bend) / (high.slope - low.slope + 2 * root)
    return high.alpha - width * (share if BRACKET_MARGIN <= share <= 1 - BRACKET_MARGIN else 0.5)


cdef Step wolfe_textbook_step(const Merit* merit) noexcept nogil:
    cdef LineSearch search
    if not begin_search(&search, merit):
        return searched(&search, search.longest)
    cdef Trial point, low = search.origin, high = search.origin
    cdef double alpha = min(1.0, merit.cap)
    cdef bint decreases, too_long
    while True:
        while alpha > search.longest:  # φ is infinite there
            alpha = 0.5 * (search.low + alpha)
            if alpha - search.low < INTERVAL_TOLERANCE * alpha:
                alpha = min(alpha, search.longest)
        point = point_at(&search, alpha)
        decreases = point.value <= WOLFE_DECREASE * alpha * search.origin.slope
        if decreases and fabs(point.slope) <= -TEXTBOOK_CURVATURE * search.origin.slope:
            return searched(&search, alpha)
        too_long = point.slope > 0 or not decreases
        if not narrow(&search, alpha, too_long):
            return searched(&search, search.low)
        if too_long:
            high = point
        else:
            low = point
        alpha = cubic_minimiser(&low, &high) if search.high_tried else min(2 * alpha, merit.cap)


register("wolfe-textbook", wolfe_textbook_step)
