# The minimiser of the majorant: always feasible and always a decrease, but short.

cdef Step majorant_step(const Line* line) noexcept nogil:
    cdef Search search
    if not begin(&search, line):
        return searched(&search, search.longest)
    return Step(min(bounds_from(line, &search.z).majorant, search.longest), search.passes, True)


register("majorant", majorant_step)
