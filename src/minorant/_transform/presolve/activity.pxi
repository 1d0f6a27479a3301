# The least and the greatest activity of a row, and the bounds that they imply for its columns.


cdef inline Number extreme_term(const Workspace* w, Nonzero entry, int side) noexcept nogil:
    return times(entry.value, w.at[entry.other].bound[facing(side, entry.value)])


cdef inline ActivityBound activity_bound(
    const Workspace* w, int row, int side, int left_out
) noexcept nogil:
    """Without the column `left_out`, which may be NONE."""
    cdef ActivityBound extreme = ActivityBound(Number(0, 0), 0)
    cdef Nonzero entry
    cdef Number term
    for entry in w.at[row].line[:w.at[row].length]:
        if entry.other == left_out:
            continue
        term = extreme_term(w, entry, side)
        if is_finite(term.value):
            extreme.finite.value += term.value
            extreme.finite.size += term.size
        else:
            extreme.infinite += 1
            if extreme.infinite == 2:
                break
    return extreme


cdef const ActivityBound* measure_activity(Workspace* w, int row) noexcept nogil:
    """Both sides, which are kept until the row changes. NULL if its scans are used up."""
    cdef ActivityBound* extreme = w.activity + 2 * (row - w.history.cols)
    if not may_scan(&w.at[row]):
        return NULL
    extreme[LOWER] = activity_bound(w, row, LOWER, NONE)
    extreme[UPPER] = activity_bound(w, row, UPPER, NONE)
    w.at[row].measured = True
    return extreme


cdef inline const ActivityBound* activity_of(Workspace* w, int row) noexcept nogil:
    if w.at[row].measured:
        return w.activity + 2 * (row - w.history.cols)
    return measure_activity(w, row)


cdef inline Number implied_term(Workspace* w, int row, Nonzero entry, int side) noexcept nogil:
    """The bound that a side of a row, and the other columns' bounds, put on that side of a term."""
    cdef const ActivityBound* extreme
    # A column whose scans are used up no longer tells its rows of new bounds.
    if not has_bound(&w.at[row], side) or w.at[entry.other].scans == SCANS:
        return no_bound(side)
    extreme = activity_of(w, row)
    if extreme == NULL or extreme[1 - side].infinite == 2:
        return no_bound(side)
    cdef Number rest = extreme[1 - side].finite, own = extreme_term(w, entry, 1 - side)
    if is_finite(own.value):
        if extreme[1 - side].infinite:
            return no_bound(side)
        rest.value -= own.value
        if own.size > GROWTH * (rest.size - own.size):  # it has drowned the rest
            rest = activity_bound(w, row, 1 - side, entry.other).finite
    return plus(w.at[row].bound[side], Number(-rest.value, rest.size))


cdef bint is_implied(Workspace* w, int col, int side) noexcept nogil:
    """Whether the column has no bound on this side, or one of its rows keeps that bound."""
    cdef Nonzero down, across
    cdef Number implied
    cdef int row_side
    if not has_bound(&w.at[col], side):
        return True
    for down in w.at[col].line[:w.at[col].length]:
        across, row_side = Nonzero(col, 0, down.value), facing(side, down.value)
        implied = implied_term(w, down.other, across, row_side)
        if is_finite(implied.value) and (
            room(implied, extreme_term(w, across, row_side), row_side).value >= 0
        ):
            return True
    return False
