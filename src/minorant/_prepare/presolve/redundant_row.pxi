# A side of a row that the bounds of its columns keep is dropped, and so is a row with no side left.

# How far a row's activity can go toward one side.
cdef struct Reach:
    Number finite  # the sum of the finite terms
    int infinite  # the number of others; counting stops at 2, from where nothing follows


cdef Reach reach_of(const Workspace* w, int row, int side) noexcept nogil:
    cdef Reach reach = Reach(Number(0, 0), 0)
    cdef Entry entry
    cdef Number term
    for entry in w.at[row].line[:w.at[row].length]:
        term = extreme_term(w, entry, side)
        if is_finite(term.value):
            reach.finite.value += term.value
            reach.finite.size += term.size
        else:
            reach.infinite += 1
            if reach.infinite == 2:
                break
    return reach


cdef inline Number extreme_term(const Workspace* w, Entry entry, int side) noexcept nogil:
    return times(entry.value, w.at[entry.other].bound[facing(side, entry.value)])


cdef bint drop_redundant_sides(Workspace* w, int row, const Reach* reach) noexcept nogil:
    """Returns whether the row is gone."""
    cdef Quantity* it = &w.at[row]
    cdef bint[2] needed
    cdef int side
    for side in range(2):
        needed[side] = has_bound(it, side) and (
            reach[side].infinite or room(reach[side].finite, it.bound[side], side).value < 0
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


cdef void undo_drop_row(const Step* step, Answer* answer) noexcept nogil:
    if not answer.is_dual:
        answer.of[step.gone] = activity(answer, step.gone)
