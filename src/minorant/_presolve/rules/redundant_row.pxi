# A side of a row that the bounds of its columns keep is dropped, and so is a row with no side left.

# The least or the greatest activity of a row.
cdef struct ActivityBound:
    Number finite  # the sum of the finite terms
    int infinite  # the number of others; counting stops at 2, from where nothing follows


cdef ActivityBound activity_bound(const Workspace* w, int row, int side) noexcept nogil:
    cdef ActivityBound extreme = ActivityBound(Number(0, 0), 0)
    cdef Nonzero entry
    cdef Number term
    for entry in w.at[row].line[:w.at[row].length]:
        term = extreme_term(w, entry, side)
        if is_finite(term.value):
            extreme.finite.value += term.value
            extreme.finite.size += term.size
        else:
            extreme.infinite += 1
            if extreme.infinite == 2:
                break
    return extreme


cdef inline Number extreme_term(const Workspace* w, Nonzero entry, int side) noexcept nogil:
    return times(entry.value, w.at[entry.other].bound[facing(side, entry.value)])


cdef bint drop_redundant_sides(Workspace* w, int row, const ActivityBound* extreme) noexcept nogil:
    """Returns whether the row is gone."""
    cdef Variable* it = &w.at[row]
    cdef bint[2] needed
    cdef int side
    for side in range(2):
        needed[side] = has_bound(it, side) and (
            extreme[side].infinite or room(extreme[side].finite, it.bound[side], side).value < 0
        )
    if not needed[LOWER] and not needed[UPPER]:
        drop_row(w, row)
        return True
    for side in range(2):
        if has_bound(it, side) and not needed[side]:
            drop_bound(it, side)
            announce_bounds(w, row)
    return False


cdef inline void drop_row(Workspace* w, int row) noexcept nogil:
    remove(w, row, undo_drop_row)


cdef void undo_drop_row(const Removal* step, Postsolve* solution) noexcept nogil:
    if not solution.is_dual:
        solution.of[step.gone] = activity(solution, step.gone)
