# A fixed fraction of the way to the boundary, and at most the full Newton step. It may raise φ.

cdef Step fraction_step(const Merit* merit) noexcept nogil:
    cdef LineSearch search
    if not begin(&search, merit):
        return searched(&search, search.longest)
    return searched(&search, min(merit.fraction * limit_of(&search.z), 1.0, search.longest))


register("fraction", fraction_step)
