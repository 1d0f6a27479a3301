# A column that has no bound on a side limits the duals of its rows. Another column whose reduced
# cost has one sign within those limits is dominated, and goes to its bound. This is the dual of a
# redundant row: the columns that stay keep that sign, so there is nothing to undo but the column.


cdef void fix_by_dual_bounds(Workspace* w) noexcept nogil:
    cdef int col, side
    cdef bint any_implied = False
    forget_implied(w, w.history.cols, w.history.count, NONE)
    for col in range(w.history.cols):
        for side in range(2):
            if not w.at[col].removed and not has_bound(&w.at[col], side):
                any_implied |= imply_dual_bounds(w, col, side)
    if not any_implied:
        return
    for col in range(w.history.cols):
        for side in range(2):
            if not w.at[col].removed and has_bound(&w.at[col], side) and is_dominated(w, col, side):
                fix_column(w, col, w.at[col].bound[side])


cdef inline bint imply_dual_bounds(Workspace* w, int col, int side) noexcept nogil:
    """With no upper bound Σ a·y <= c, and a·y >= 0 in each row that does not block the way up."""
    cdef const Variable* it = &w.at[col]
    cdef Nonzero entry
    cdef Implied* best
    cdef Number bound
    cdef int dual_side
    cdef Blockers blockers = blockers_of(w, col, side)
    if blockers.count > 1:
        return False
    for entry in it.line[:it.length]:
        if blockers.count == 0 or entry.other == blockers.last.other:
            dual_side, bound = facing(side, entry.value), over(it.cost, entry.value)
            best = implied_bound(w, entry.other, dual_side)
            if best.source == NONE or room(bound, best.bound, dual_side).value > 0:
                best.bound, best.source = bound, col
    return True


cdef bint is_dominated(const Workspace* w, int col, int side) noexcept nogil:
    """Whether c − Σ a·y has the sign of this side's dual, even for the least favourable y."""
    cdef Number term, price = Number(0, 0)
    cdef const Implied* implied
    cdef Nonzero entry
    cdef bint blocks
    for entry in w.at[col].line[:w.at[col].length]:
        implied = implied_bound(w, entry.other, facing(1 - side, entry.value))
        blocks = has_bound(&w.at[entry.other], facing(side, entry.value))
        if implied.source != NONE and implied.source != col and not w.at[implied.source].removed:
            term = times(entry.value, implied.bound)
            if blocks or inward(side) * term.value < 0:
                price.value += term.value
                price.size += term.size
        elif blocks:
            return False
    cdef double margin = room(w.at[col].cost, price, side).value
    return margin > 0 or margin == 0 and not is_far(w, col, side)
