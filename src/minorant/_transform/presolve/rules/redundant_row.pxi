# A side of a row that the bounds of its columns keep is dropped, and so is a row with no side left.


cdef bint drop_redundant_sides(Workspace* w, int row, const ActivityBound* extreme) noexcept nogil:
    """Returns whether the row is gone."""
    cdef Variable* it = &w.at[row]
    cdef bint[2] needed
    cdef int side
    for side in range(2):
        needed[side] = has_bound(it, side) and (
            extreme[side].infinite
            or room(extreme[side].finite, it.bound[side], side).value < -it.noise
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
    remove(w, row, undo_drop_row, make_basic)


cdef void undo_drop_row(const Removal* step, Postsolve* solution) noexcept nogil:
    if not solution.is_dual:
        solution.of[step.gone] = activity(solution, step.gone)
