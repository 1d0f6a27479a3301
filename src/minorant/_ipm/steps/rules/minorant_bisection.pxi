# The paper's rule: the closed form if it is feasible and lowers φ, else bisection on φ′.

cdef Step minorant_bisection_step(const Merit* merit) noexcept nogil:
    cdef LineSearch search
    if not begin_search(&search, merit):
        return searched(&search, search.longest)
    cdef double minorant = bounds_from(merit, &search.z).minorant, alpha = min(minorant, merit.cap)
    if alpha <= search.longest and value_at(&search, alpha) < 0:
        return closed(&search, minorant)

    search.high = min(alpha, search.longest)
    while search.high - search.low > INTERVAL_TOLERANCE * search.high:
        alpha = 0.5 * (search.low + search.high)
        if not narrow(&search, alpha, derivatives_at(&search, alpha).slope > 0):
            break
    return searched(&search, search.low)


register("minorant-bisection", minorant_bisection_step)
