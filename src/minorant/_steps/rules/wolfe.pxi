# A search for the strong Wolfe conditions, φ(α) <= c₁αφ′(0) and |φ′(α)| <= c₂|φ′(0)|.

cdef Step wolfe_step(const Line* line) noexcept nogil:
    cdef Search search
    if not begin(&search, line):
        return searched(&search, search.longest)
    cdef Point point
    cdef double alpha = first_trial(&search)
    cdef bint decreases
    while True:
        point = point_at(&search, safeguard(&search, alpha))
        decreases = point.value <= WOLFE_DECREASE * point.alpha * search.origin.slope
        if decreases and fabs(point.slope) <= -WOLFE_CURVATURE * search.origin.slope:
            return searched(&search, point.alpha)
        if not narrow(&search, point.alpha, point.slope > 0 or not decreases):
            return searched(&search, search.low)
        alpha = interpolate(&search, &point)


register("wolfe", wolfe_step)
