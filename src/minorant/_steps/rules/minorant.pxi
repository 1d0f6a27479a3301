# The closed form where the two bounds show it to be good, and otherwise a search between them.
# It takes no logarithm.

cdef inline bint bounds_agree(const Search* search, double low, double high) noexcept nogil:
    # φ″(α) <= φ″(0)/(1 + α min z)²
    cdef double room = CLOSE_DISTANCE * (1 + high * search.z.least)
    return (high - low) ** 2 * search.origin.curvature <= room**2


cdef Step minorant_step(const Line* line) noexcept nogil:
    cdef Search search
    if not begin(&search, line):
        return searched(&search, search.longest)
    cdef Bounds bounds = bounds_from(line, &search.z)
    search.low = min(bounds.majorant, search.longest)
    search.high = min(bounds.minorant, search.longest)
    if bounds_agree(&search, search.low, search.high):
        return Step(search.high, search.passes, True)

    cdef Point point = derivatives_at(&search, search.low)
    while point.slope**2 > LAST_DECREMENT**2 * point.curvature:
        if not narrow(&search, point.alpha, point.slope > 0):
            return searched(&search, search.low)
        point = derivatives_at(&search, safeguard(&search, interpolate(&search, &point)))
    return searched(&search, min(point.alpha - point.slope / point.curvature, search.high))


register("minorant", minorant_step)
