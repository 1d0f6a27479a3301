# A row that holds as an equation gives one column in terms of the others, and both go. The
# column's bounds must be kept by the row (it is implied free), or pass to the only other column.

from libc.limits cimport INT_MAX
from libc.math cimport fabs

# The least pivot, against the rest of its row. A chain of substitutions could otherwise overflow.
# Columns in units of 1e±9 leave a margin of 1e6.
cdef const double LEAST_PIVOT = 1e-24
# These keep the time linear in the number of entries.
cdef enum:
    SEARCHED_LINE = 256  # the longest line in which a substitution looks for an entry
    COPIED_ROW = 32  # the longest row that it adds to another


cdef bint substitute_from_row(Workspace* w, int row, const ActivityBound* extreme) except -1 nogil:
    """Substitute the shortest column that qualifies. Returns whether one did."""
    cdef Variable* it = &w.at[row]
    cdef Variable* col
    cdef Nonzero entry, pivot = Nonzero(-1, 0, 0)
    cdef Number bound, target = it.bound[LOWER]
    cdef int longest = longest_without_fill(it.length) if is_fixed(it) else 1
    for entry in it.line[:it.length]:
        col = &w.at[entry.other]
        if col.length > longest or is_slack(col):
            continue
        # In an inequality, the sign of the dual c/a picks the side that holds.
        bound = it.bound[facing(LOWER if col.cost.value > 0 else UPPER, entry.value)]
        if is_doubleton(it) or is_finite(bound.value) and is_implied_free(w, entry, bound, extreme):
            pivot, target, longest = entry, bound, col.length - 1
    if pivot.other < 0 or not is_stable(w, row, pivot):
        return False
    substitute(w, row, pivot, target)
    return True


cdef inline bint is_doubleton(const Variable* row) noexcept nogil:
    return row.length == 2 and is_fixed(row)


cdef inline int longest_without_fill(int length) noexcept nogil:
    """The largest k with (length − 1)(k − 1) new entries for the length + k − 1 that go."""
    if length > COPIED_ROW:
        return 1
    return INT_MAX if length == 2 else 4 if length == 3 else 3 if length == 4 else 2


cdef inline bint is_implied_free(
    const Workspace* w, Nonzero entry, Number target, const ActivityBound* extreme
) noexcept nogil:
    return (
        is_implied(w, entry, LOWER, target, extreme[UPPER])
        and is_implied(w, entry, UPPER, target, extreme[LOWER])
    )


cdef bint is_implied(
    const Workspace* w, Nonzero entry, int side, Number bound, ActivityBound opposite
) noexcept nogil:
    """Whether a side of a row keeps the same side of one of its terms."""
    cdef Number near = extreme_term(w, entry, side), far = extreme_term(w, entry, 1 - side)
    if not is_finite(near.value):
        return True
    if opposite.infinite > (not is_finite(far.value)):
        return False
    if not is_finite(far.value):
        far = Number(0, 0)
    opposite.finite.value += near.value - far.value
    opposite.finite.size += near.size
    cdef Number gap = room(opposite.finite, bound, side)
    # Taking a huge term out of the sum again can make a tie where there is none.
    return gap.value < 0 or gap.value == 0 and not swamps(far.size, gap.size - far.size)


cdef inline Nonzero* find(const Variable* at, int row, int col) noexcept nogil:
    """The entry as the row holds it, or NULL."""
    cdef int k
    if at[row].length <= at[col].length:
        for k in range(at[row].length):
            if at[row].line[k].other == col:
                return &at[row].line[k]
    else:
        for k in range(at[col].length):
            if at[col].line[k].other == row:
                return &at[row].line[at[col].line[k].twin]
    return NULL


cdef bint is_stable(Workspace* w, int row, Nonzero pivot) noexcept nogil:
    """Whether the substitution is cheap to make and drowns no data."""
    cdef Variable* col = &w.at[pivot.other]
    cdef Nonzero across, down
    cdef Nonzero* entry
    cdef double ratio
    # The change that an implied free singleton makes to the costs is part of every optimal dual.
    cdef double cost = 0 if col.length == 1 and not is_doubleton(&w.at[row]) else col.cost.value
    for across in w.at[row].line[:w.at[row].length]:
        if across.other == pivot.other:
            continue
        ratio = across.value / pivot.value
        if LEAST_PIVOT * fabs(ratio) > 1 or swamps(ratio * cost, w.at[across.other].cost.value):
            return False
        for down in col.line[:col.length]:
            if down.other == row:
                continue
            if min(w.at[down.other].length, w.at[across.other].length) > SEARCHED_LINE:
                return False
            entry = find(w.at, down.other, across.other)
            if entry != NULL and swamps(ratio * down.value, entry.value):
                return False
    return True


cdef int add_to_entry(Workspace* w, int row, int col, double change) except -1 nogil:
    cdef Nonzero* entry = find(w.at, row, col)
    if entry == NULL:
        if change != 0:
            make_room(w, &w.at[row])
            make_room(w, &w.at[col])
            link(w.at, row, col, change)
    elif fabs(entry.value + change) <= CANCELLED * fabs(change):
        unlink(w.at, col, entry.twin)
        unlink(w.at, row, entry - w.at[row].line)
    else:
        entry.value += change
        w.at[col].line[entry.twin].value = entry.value
    return 0


cdef int substitute(Workspace* w, int row, Nonzero pivot, Number target) except -1 nogil:
    """column = constant + Σ factor·other, by row = target."""
    cdef Variable* col = &w.at[pivot.other]
    cdef Number constant = over(target, pivot.value)
    cdef Nonzero across, down
    cdef double factor
    # The row goes first, and so keeps the pivot in its line.
    cdef Removal* step = remove(w, row, undo_substitute)
    step.partner, step.factor, step.bound[0] = pivot.other, pivot.value, target.value
    step = remove(w, pivot.other, undo_doubleton if is_doubleton(&w.at[row]) else undo_nothing)

    w.offset += col.cost.value * constant.value
    for down in col.line[:col.length]:
        shift_bounds(&w.at[down.other], times(-down.value, constant))
    for across in w.at[row].line[:w.at[row].length]:
        if across.other == pivot.other:
            continue
        factor = -across.value / pivot.value
        w.at[across.other].cost = plus(w.at[across.other].cost, times(factor, col.cost))
        for down in col.line[:col.length]:
            add_to_entry(w, down.other, across.other, factor * down.value)
        if is_doubleton(&w.at[row]):
            hand_over_bounds(w, step, across.other, factor, constant)
    return 0


cdef void undo_nothing(const Removal* step, Postsolve* solution) noexcept nogil:
    pass


cdef void undo_doubleton(const Removal* step, Postsolve* solution) noexcept nogil:
    if solution.is_dual:
        take_back_dual(step, solution.of)


cdef void undo_substitute(const Removal* step, Postsolve* solution) noexcept nogil:
    cdef int row = step.gone, col = step.partner
    cdef double target = solution.weight * step.bound[0]
    if solution.is_dual:
        solution.of[row] = over(
            plus(reduced_cost(solution, col), exact(-solution.of[col])), step.factor
        ).value
        return
    solution.of[col] = settle(
        over(along(solution, row, target), step.factor),
        bound_of(solution, col, LOWER), bound_of(solution, col, UPPER),
    )
    solution.of[row] = target
    add_column(solution, col, target / step.factor)
