# A search for the Goldstein–Armijo conditions, (1 − c)αφ′(0) <= φ(α) <= cαφ′(0).

# Goldstein's c. A barrier is no parabola, and a narrower band rejects good steps.
cdef const double GOLDSTEIN_SHARE = 0.1
# φ can be all but straight up to α̂, where Goldstein's test finds every step too short.
cdef const double GOLDSTEIN_LONGEST = 0.99

cdef Step goldstein_step(const Merit* merit) noexcept nogil:
    cdef LineSearch search
    if not begin_search(&search, merit):
        return searched(&search, search.longest)
    search.high = min(search.longest, GOLDSTEIN_LONGEST * limit_of(&search.z))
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
