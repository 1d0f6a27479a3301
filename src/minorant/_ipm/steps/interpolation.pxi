# Models of the slope, for the searches. A polynomial fits a barrier badly; these keep its poles.
# With w = z/(1 + αz) at the point α,
#
#     φ′(α + t) = φ′(α) + Σ w² t/(1 + tw).
#
# Each term falls as the w in its denominator rises. The least w is the one that blocks the step.

# A bound that leaves less than this of the blocking slack is set by that slack nearly alone.
cdef const double BLOCKED = 0.01

cdef inline double ratio(double z, double alpha) noexcept nogil:
    return z / (1 + alpha * z)


cdef inline double one_pole_move(const LineSearch* search, const Trial* point) noexcept nogil:
    """The root t with the least w in every denominator: Newton's step on (α̂ − α) φ′(α).

    It never passes the minimiser. It is −∞ if the model has no root to the left of α.
    """
    cdef double least = search.z.least, factor = 1 + point.alpha * least
    cdef double rate = point.curvature * factor + point.slope * least
    if point.slope > 0 and not rate > 0:
        return -INFINITY
    return -point.slope * factor / max(rate, 0.0)


cdef inline double two_pole_move(const Trial* point, double least, double other) noexcept nogil:
    """The root t with the blocking term exact, and `other` in the denominators of the rest."""
    cdef double inverse = 1 / point.curvature, newton = -point.slope * inverse
    cdef double share = min(least**2 * inverse, 1.0), x = newton * least, y = newton * other
    cdef double discriminant = (x - y + 1 - 2 * share) ** 2 + 4 * share * (1 - share)
    return newton * first_root(share * y + (1 - share) * x - x * y, 1 - x - y, -1, discriminant)


cdef inline double interpolate(const LineSearch* search, const Trial* point) noexcept nogil:
    """The minimiser if the terms that do not block were all alike, with the same Σw and Σw²."""
    cdef double least = ratio(search.z.least, point.alpha), most = ratio(search.z.most, point.alpha)
    cdef double other = (point.curvature - least**2) / (search.merit.delta - point.slope - least)
    return point.alpha + two_pole_move(point, least, min(other, most) if other > least else least)


cdef inline double first_trial(const LineSearch* search) noexcept nogil:
    # With the largest w for the rest, the model is a minorant that keeps the pole at α̂.
    cdef double alpha = two_pole_move(&search.origin, search.z.least, search.z.most)
    if 1 + alpha * search.z.least < BLOCKED:
        return alpha
    return interpolate(search, &search.origin)
