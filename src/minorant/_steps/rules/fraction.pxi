# A fixed fraction of the way to the boundary, and at most the full Newton step. It may raise φ.

cdef Step fraction_step(const Line* line) noexcept nogil:
    cdef Search search
    if not begin(&search, line):
        return searched(&search, search.longest)
    return searched(&search, min(line.fraction * limit_of(&search.z), 1.0, search.longest))


register("fraction", fraction_step)
