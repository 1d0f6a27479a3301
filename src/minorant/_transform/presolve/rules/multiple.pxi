# A variable that is a multiple of another, plus a constant, hands its bounds to that one:
# a singleton row to its column, a duplicate row to its twin, one column of a doubleton equation
# to the other.

from libc.math cimport fabs


cdef int absorb_row(Workspace* w, int row, int kept, double factor) except -1 nogil:
    """row = factor·kept"""
    cdef double noise = w.at[row].noise / fabs(factor)
    cdef Number gap
    cdef int side
    for side in range(2):
        gap = room(
            w.at[kept].bound[facing(1 - side, factor)],
            over(w.at[row].bound[side], factor),
            facing(side, factor),
        )
        if is_violation(over(gap, 1 / fabs(factor)), w.at[row].noise):
            return certify(w, True, row, inward(side), kept, -factor * inward(side))
    cdef Removal* step = remove(w, row, undo_absorb_row, take_back_side)
    hand_over_bounds(w, step, kept, factor, Number(0, 0), noise)
    return 0


cdef void hand_over_bounds(
    Workspace* w, Removal* step, int kept, double factor, Number constant, double noise
) noexcept nogil:
    """step.gone = factor·kept + constant. Notes in step.bound which sides of `kept` it gave."""
    cdef Number* bound = w.at[kept].bound
    cdef Number offered
    cdef int side
    step.partner, step.factor = kept, factor
    for side in range(2):
        offered = w.at[step.gone].bound[facing(side, factor)]
        offered = over(plus(offered, times(-1, constant)), factor)
        step.bound[side] = inward(side) * (offered.value - bound[side].value) > 0
        if step.bound[side]:
            bound[side] = offered
    if step.bound[LOWER] or step.bound[UPPER]:
        if room(times(1, bound[UPPER]), times(1, bound[LOWER]), LOWER).value <= noise:
            # The two meet. The one that was there holds, unless the new one is far more precise.
            side = step.bound[LOWER] != 0
            side ^= bound[side].size > INHERITED * bound[1 - side].size
            bound[1 - side] = bound[side]
        announce_bounds(w, kept)


cdef inline void take_back_dual(const Removal* step, double* dual) noexcept nogil:
    """A dual belongs to the variable that gave the side which it picks."""
    if step.bound[LOWER if dual[step.partner] > 0 else UPPER]:
        dual[step.gone] = dual[step.partner] / step.factor
        dual[step.partner] = 0


cdef void take_back_side(const Removal* step, Vertex* vertex) noexcept nogil:
    """If the partner rests on a bound that it was given, the two change places."""
    cdef int side = side_of(vertex.status[step.partner])
    vertex.status[step.gone] = BASIC
    if side != NONE and step.bound[side]:
        vertex.status[step.gone] = status_at(facing(side, step.factor))
        vertex.status[step.partner] = BASIC


cdef void undo_absorb_row(const Removal* step, Postsolve* solution) noexcept nogil:
    if solution.is_dual:
        take_back_dual(step, solution.of)
    else:
        solution.of[step.gone] = step.factor * solution.of[step.partner]
