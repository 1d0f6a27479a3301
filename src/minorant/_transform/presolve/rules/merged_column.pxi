# A column that acts only through kept + factor·column merges into `kept`, whose bounds widen:
# a slack into its row, a duplicate column into its twin, x⁺ − x⁻ into one free column.

from libc.math cimport fabs


cdef inline bint is_slack(const Variable* col) noexcept nogil:
    return col.length == 1 and col.cost.value == 0


cdef Removal* merge_column(Workspace* w, int col, int kept, double factor) noexcept nogil:
    cdef Number* bound = w.at[kept].bound
    cdef Removal* step = remove(w, col, undo_merge_column, basis_of_merge)
    cdef int side
    step.partner, step.factor = kept, factor
    for side in range(2):
        step.bound[side] = bound[side].value
        bound[side] = plus(bound[side], times(factor, w.at[col].bound[facing(side, factor)]))
    announce_bounds(w, kept)
    return step


cdef void undo_merge_column(const Removal* step, Postsolve* solution) noexcept nogil:
    """The column takes an end of the range that leaves both within their bounds."""
    cdef int col = step.gone
    cdef double merged = solution.of[step.partner]
    if solution.is_dual:
        solution.of[col] = step.factor * merged
        return
    cdef Interval own = bounds_of(solution, col), partner = Interval(
        weighted(solution, step.bound[LOWER]), weighted(solution, step.bound[UPPER])
    )
    cdef double x = nearer_end(narrowed(own, -step.factor, merged, partner))
    cdef Number term = exact(merged if x != 0 else 0)
    if step.partner >= solution.cols:
        term = with_noise(solution, step.partner, term)
    if own.lower < x < own.upper:
        x = settle(Number(x, term.size / fabs(step.factor)), own)
    solution.of[col] = x
    solution.of[step.partner] = settle(plus(exact(merged), exact(-step.factor * x)), partner)


cdef void basis_of_merge(const Removal* step, Vertex* vertex) noexcept nogil:
    """If the two were basic together, one of them is now."""
    cdef int col = step.gone, partner = step.partner, merged = vertex.status[partner]
    cdef int side = side_of(merged)
    vertex.status[partner] = resting_status(
        vertex, partner, Interval(step.bound[LOWER], step.bound[UPPER])
    )
    make_nonbasic(step, vertex)
    if merged == BASIC:
        vertex.status[partner if vertex.status[partner] == AT_ZERO else col] = BASIC
    elif side != NONE:
        vertex.status[col] = status_at(facing(side, step.factor))
        if step.bound[LOWER] < step.bound[UPPER]:
            vertex.status[partner] = merged


cdef int reduce_duplicate_columns(Workspace* w, int col, int twin, double factor) except -1 nogil:
    """The line of `col` is factor times that of `twin`."""
    cdef Number excess = plus(w.at[col].cost, times(-factor, w.at[twin].cost))
    cdef double noise = w.at[col].noise + fabs(factor) * w.at[twin].noise
    if fabs(excess.value) <= noise:
        merge_column(w, col, twin, factor)
        return 0
    # It pays to trade one for the other, until the first of them meets a bound.
    cdef int side = LOWER if excess.value > 0 else UPPER
    cdef int twin_side = facing(side, -factor)
    cdef bint stops = has_bound(&w.at[col], side), twin_stops = has_bound(&w.at[twin], twin_side)
    if stops and not twin_stops:
        fix_column(w, col, w.at[col].bound[side])
    elif twin_stops and not stops:
        fix_column(w, twin, w.at[twin].bound[twin_side])
    elif not stops:
        if fabs(excess.value) > tolerance(excess.size, noise):
            certify(w, False, col, -inward(side), twin, factor * inward(side))
        merge_column(w, col, twin, factor)
    return 0
