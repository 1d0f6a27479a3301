# A column that neither its cost nor any row keeps from one side goes to that side. If there is
# no bound there, it is a ray, or at no cost it can satisfy all its rows.

from libc.math cimport fabs

# The rows that keep a column from going to one side.
cdef struct Blockers:
    int count  # counting stops at 2
    Nonzero last


cdef bint fix_dominated_column(Workspace* w, int col) except -1 nogil:
    """Returns whether the column is gone."""
    cdef Variable* it = &w.at[col]
    cdef int side
    for side in range(2):
        if inward(side) * it.cost.value < 0 or blockers_of(w, col, side).count:
            continue
        if it.cost.value == 0 and has_bound(it, side) and is_far(w, col, side):
            continue  # it need not go there, and its terms would drown the others
        if has_bound(it, side) and (it.length or it.cost.value != 0):
            fix_column(w, col, it.bound[side])
            return True
        if fabs(it.cost.value) > tolerance(it.cost.size, it.noise):
            certify(w, False, col, -inward(side), col, 0)
        drop_with_rows(w, col)
        return True
    return False


cdef inline Blockers blockers_of(const Workspace* w, int col, int side) noexcept nogil:
    cdef Blockers blockers = Blockers(0, Nonzero(NONE, 0, 0))
    cdef Nonzero entry
    for entry in w.at[col].line[:w.at[col].length]:
        if has_bound(&w.at[entry.other], facing(side, entry.value)):
            blockers.count, blockers.last = blockers.count + 1, entry
            if blockers.count == 2:
                break
    return blockers


cdef bint is_far(const Workspace* w, int col, int side) noexcept nogil:
    cdef double bound = w.at[col].bound[side].value
    cdef Nonzero entry
    for entry in w.at[col].line[:w.at[col].length]:
        if swamps(entry.value * bound, w.at[entry.other].bound[facing(1 - side, entry.value)].size):
            return True
    return False


cdef void drop_with_rows(Workspace* w, int col) noexcept nogil:
    cdef Nonzero entry
    remove(w, col, undo_drop_with_rows, basis_with_rows)
    for entry in w.at[col].line[:w.at[col].length]:
        drop_row(w, entry.other)


cdef void undo_drop_with_rows(const Removal* step, Postsolve* solution) noexcept nogil:
    """The column takes the end of its range that is nearer to zero."""
    cdef int col = step.gone
    cdef Interval allowed = bounds_of(solution, col)
    cdef Nonzero entry
    if solution.is_dual:
        return
    for entry in solution.at[col].line[:solution.at[col].length]:
        allowed = narrowed(
            allowed, entry.value, solution.of[entry.other], bounds_of(solution, entry.other)
        )
    solution.of[col] = nearer_end(allowed)
    add_column(solution, col, solution.of[col])


cdef void basis_with_rows(const Removal* step, Vertex* vertex) noexcept nogil:
    """A column that a row has stopped is basic in that row's place."""
    cdef const Variable* col = &vertex.at[step.gone]
    cdef Nonzero entry
    cdef int side, row = NONE, status = BASIC
    cdef double distance, least = TOLERATED * fabs(vertex.value[step.gone])
    make_nonbasic(step, vertex)
    for entry in col.line[:col.length if vertex.status[step.gone] == AT_ZERO else 0]:
        for side in range(2):
            distance = vertex.value[entry.other] - vertex.at[entry.other].bound[side].value
            if fabs(distance / entry.value) <= least:
                row, status, least = entry.other, status_at(side), fabs(distance / entry.value)
    if row != NONE:
        vertex.status[step.gone], vertex.status[row] = BASIC, status
