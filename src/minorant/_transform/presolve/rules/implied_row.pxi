# A side of a row is also redundant if it is kept by the bounds that other rows imply for its
# columns. Those bounds are never written into the LP, so there is nothing to undo but the row.


cdef int drop_implied_sides(Workspace* w) except -1 nogil:
    cdef int row, side
    forget_implied(w, 0, w.history.cols, UNKNOWN)
    for row in range(w.history.cols, w.history.count):
        if w.at[row].removed or is_fixed(&w.at[row]):
            continue
        if must_stop(w):
            break
        for side in range(2):
            if has_bound(&w.at[row], side) and is_kept_by_others(w, row, side):
                drop_bound(&w.at[row], side)
                announce_bounds(w, row)
    return 0


cdef bint is_kept_by_others(Workspace* w, int row, int side) noexcept nogil:
    cdef const ActivityBound* extreme = activity_of(w, row)
    cdef Number term, worst = Number(0, 0)
    cdef Nonzero entry
    # Most rows fail early: the ranges of a few terms use up all the room that there is.
    cdef double spare = INFINITY
    if extreme != NULL and not extreme[1 - side].infinite:
        term = room(extreme[1 - side].finite, w.at[row].bound[side], side)
        spare = term.value + TOLERATED * term.size
    for entry in w.at[row].line[:w.at[row].length]:
        term = worst_term(w, row, entry, side)
        if not is_finite(term.value):
            return False
        if spare < INFINITY:
            spare -= inward(side) * (extreme_term(w, entry, 1 - side).value - term.value)
            if spare < 0:
                return False
        worst.value += term.value
        worst.size += term.size
    return room(worst, w.at[row].bound[side], side).value >= 0


cdef inline Number worst_term(Workspace* w, int row, Nonzero entry, int side) noexcept nogil:
    """An implied bound counts only while its source stands: two rows must not excuse each other."""
    cdef const Implied* implied = tightest_bound(w, entry.other, facing(side, entry.value))
    if (
        implied.source == NONE or implied.source == row
        or not has_bound(&w.at[implied.source], implied.source_side)
    ):
        return extreme_term(w, entry, side)
    return times(entry.value, implied.bound)


cdef inline const Implied* tightest_bound(Workspace* w, int col, int side) noexcept nogil:
    """Its source is NONE if no row improves on the column's own."""
    cdef Implied* best = implied_bound(w, col, side)
    cdef Nonzero down
    cdef Number bound
    cdef int row_side
    if best.source != UNKNOWN:
        return best
    best.bound, best.source = w.at[col].bound[side], NONE
    for down in w.at[col].line[:w.at[col].length]:
        row_side = facing(side, down.value)
        bound = implied_term(w, down.other, Nonzero(col, 0, down.value), row_side)
        if is_finite(bound.value):
            bound = over(bound, down.value)
            if room(bound, best.bound, side).value > 0:
                best.bound, best.source, best.source_side = bound, down.other, row_side
    return best
