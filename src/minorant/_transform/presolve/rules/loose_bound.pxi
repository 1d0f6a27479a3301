# A column loses a bound that one of its rows keeps it far away from. A bound like 1e12 spoils the
# scaling and the start. A near one stays, even if it cannot bind: the methods gain from it.

from libc.math cimport fabs


cdef void drop_loose_bounds(Workspace* w) noexcept nogil:
    cdef int row, side
    for row in range(w.history.cols, w.history.count):
        for side in range(2):
            if not w.at[row].removed and has_bound(&w.at[row], side):
                drop_bounds_beyond(w, row, side)


cdef void drop_bounds_beyond(Workspace* w, int row, int side) noexcept nogil:
    if w.at[row].measured and activity_of(w, row)[1 - side].infinite:
        return
    cdef ActivityBound opposite = activity_bound(w, row, 1 - side, NONE)  # bounds may have gone
    cdef Nonzero entry
    if opposite.infinite:
        return
    # No term can be larger than this while the row holds.
    cdef double largest = opposite.finite.size + w.at[row].bound[side].size
    for entry in w.at[row].line[:w.at[row].length]:
        if fabs(extreme_term(w, entry, side).value) > LOOSE * largest:
            drop_bound(&w.at[entry.other], facing(side, entry.value))
