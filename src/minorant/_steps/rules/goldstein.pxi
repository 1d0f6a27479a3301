# A search for the Goldstein–Armijo conditions, (1 − c)αφ′(0) <= φ(α) <= cαφ′(0).

cdef Step goldstein_step(const Line* line) noexcept nogil:
    cdef Search search
    if not begin(&search, line):
        return searched(&search, search.longest)
    search.high = min(search.longest, GOLDSTEIN_REACH * limit_of(&search.z))
    cdef double share, alpha = first_trial(&search)
    while True:
        alpha = safeguard(&search, alpha)
        share = value_at(&search, alpha) / (alpha * search.origin.slope)
        if GOLDSTEIN_SHARE <= share <= 1 - GOLDSTEIN_SHARE:
            return searched(&search, alpha)
        if not narrow(&search, alpha, share < GOLDSTEIN_SHARE):
            return searched(&search, search.low)
        # The minimiser of the parabola through φ(0), φ′(0) and φ(α).
        alpha = 0.5 * alpha / (1 - share) if share < 1 else INFINITY


register("goldstein", goldstein_step)
