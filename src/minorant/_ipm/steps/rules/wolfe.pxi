# A search for the strong Wolfe conditions, φ(α) <= c₁αφ′(0) and |φ′(α)| <= c₂|φ′(0)|.

# Wolfe's c₁, at its usual value.
cdef const double WOLFE_DECREASE = 1e-4
# Wolfe's c₂. A larger one costs Newton steps, which are far dearer than the passes it saves.
cdef const double WOLFE_CURVATURE = 0.1

cdef Step wolfe_step(const Merit* merit) noexcept nogil:
    cdef LineSearch search
    if not begin_search(&search, merit):
        return searched(&search, search.longest)
    cdef Trial point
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
