# The closed form where the bounds show it to be good, and otherwise a search between them.
# It takes no logarithm, and it proves its last move good without another pass over z.

# The minorant rule ends with a Newton decrement |φ′|/√φ″ of at most this.
cdef const double DECREMENT = 0.1
# As φ is self-concordant, that holds this near the minimiser in the local norm: t/(1 − t) <= 0.1.
cdef const double CLOSE_DISTANCE = 0.09

cdef inline bint bracket_is_narrow(const LineSearch* search) noexcept nogil:
    # φ″(α) <= φ″(0)/(1 + α min z)²
    cdef double room = CLOSE_DISTANCE * (1 + search.high * search.z.least)
    return (search.high - search.low) ** 2 * search.origin.curvature <= room**2


cdef inline bint lands_close(
    const LineSearch* search, const Trial* point, double move
) noexcept nogil:
    """Whether the decrement is small after a one-pole move, wherever the other w lie.

    With a = 1 + t min w, b = 1 + t max w and H = Σw² − (min w)², there
    |φ′| <= H t (b − a)/(ab) and φ″ >= (min w/a)² + H/max(a, b)².
    """
    cdef double least = ratio(search.z.least, point.alpha), most = ratio(search.z.most, point.alpha)
    cdef double a = 1 + move * least, b = 1 + move * most
    cdef double rest = max(point.curvature - least**2, 0.0)
    cdef double slope = rest * move * (b - a), curvature = (least * b) ** 2 + rest * min(a, b) ** 2
    return a > 0 and b > 0 and slope**2 <= DECREMENT**2 * curvature


cdef Step minorant_step(const Merit* merit) noexcept nogil:
    cdef LineSearch search
    if not begin_search(&search, merit):
        return searched(&search, search.longest)
    search.low = one_pole_move(&search, &search.origin)
    cdef Bounds bounds = bounds_from(merit, &search.z)
    search.high = min(bounds.minorant, search.longest)
    search.low = min(max(bounds.majorant, search.low), search.high)
    if bracket_is_narrow(&search):
        return closed(&search, bounds.minorant)

    cdef Trial point
    cdef double move, alpha = min(search.high, max(search.low, first_trial(&search)))
    while True:
        point = derivatives_at(&search, alpha)
        move = one_pole_move(&search, &point)
        alpha = point.alpha + move
        if alpha >= search.high or lands_close(&search, &point, move):
            return searched(&search, min(max(alpha, search.low), search.high))
        if not narrow(&search, point.alpha, point.slope > 0):
            return searched(&search, search.low)
        alpha = safeguard(&search, alpha)


register("minorant", minorant_step)
