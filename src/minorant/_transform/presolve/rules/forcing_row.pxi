# A row that only just reaches a side fixes all its columns. One that falls short is infeasible.

from libc.math cimport fabs


cdef bint force_row(Workspace* w, int row, const ActivityBound* extreme) except -1 nogil:
    """Returns whether the row is gone or proved infeasible."""
    cdef Number gap
    cdef int side
    for side in range(2):
        if extreme[1 - side].infinite or not has_bound(&w.at[row], side):
            continue
        gap = room(extreme[1 - side].finite, w.at[row].bound[side], side)
        if is_violation(gap, w.at[row].noise):
            certify(w, True, row, inward(side), row, 0)
            return True
        if gap.value <= w.at[row].noise and every_term_counts(w, row, 1 - side, gap.size):
            fix_at_extreme(w, row, side)
            return True
    return False


cdef bint every_term_counts(const Workspace* w, int row, int side, double size) noexcept nogil:
    """A term that is lost in the rounding of the others is not forced by their sum."""
    cdef Nonzero entry
    for entry in w.at[row].line[:w.at[row].length]:
        if 0 < fabs(extreme_term(w, entry, side).value) < TOLERATED * size:
            return False
    return True


cdef void fix_at_extreme(Workspace* w, int row, int side) noexcept nogil:
    cdef Nonzero entry
    remove(w, row, undo_forcing_row, basis_of_forcing_row).factor = inward(side)
    for entry in w.at[row].line[:w.at[row].length]:
        fix_column(w, entry.other, w.at[entry.other].bound[facing(1 - side, entry.value)])


cdef void undo_forcing_row(const Removal* step, Postsolve* solution) noexcept nogil:
    """The dual is the least that gives every reduced cost the sign of its column's bound."""
    cdef const Variable* row = &solution.at[step.gone]
    cdef double* dual = solution.of
    cdef double y = 0
    cdef Nonzero entry
    if not solution.is_dual:
        undo_drop_row(step, solution)
        return
    for entry in row.line[:row.length]:
        y = max(y, step.factor * dual[entry.other] / entry.value)
    y *= step.factor
    for entry in row.line[:row.length]:
        dual[entry.other] = plus(exact(dual[entry.other]), exact(-entry.value * y)).value
    dual[step.gone] = y


cdef void basis_of_forcing_row(const Removal* step, Vertex* vertex) noexcept nogil:
    """If the row has a dual, the column that set it is basic in its place."""
    cdef const Variable* row = &vertex.at[step.gone]
    cdef int side = LOWER if step.factor > 0 else UPPER, basic = step.gone
    cdef double least = INFINITY if vertex.dual[step.gone] != 0 else 0
    cdef Nonzero entry
    for entry in row.line[:row.length]:
        vertex.status[entry.other] = status_at(facing(1 - side, entry.value))
        if fabs(vertex.dual[entry.other] / entry.value) < least:
            basic, least = entry.other, fabs(vertex.dual[entry.other] / entry.value)
    vertex.status[step.gone] = status_at(side)
    vertex.status[basic] = BASIC
