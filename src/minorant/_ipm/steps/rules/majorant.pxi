# The minimiser of the majorant: always feasible and always a decrease, but short.

cdef Step majorant_step(const Merit* merit) noexcept nogil:
    cdef LineSearch search
    if not begin(&search, merit):
        return searched(&search, search.longest)
    return closed(&search, bounds_from(merit, &search.z).majorant)


register("majorant", majorant_step)
