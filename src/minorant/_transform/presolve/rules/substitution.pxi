# An equation gives one column in terms of the others, and both go. The column's bounds must be
# kept by its rows (it is implied free), or pass to the only other column.

from libc.limits cimport INT_MAX
from libc.math cimport fabs

# The least pivot, against the rest of its row. A chain of substitutions could otherwise overflow.
# Columns in units of 1e±9 leave a margin of 1e6.
cdef const double LEAST_PIVOT = 1e-24
cdef enum:
    MOST_FILL = 10  # the entries that a substitution may add, net: a row costs a step as much
# These keep the time linear in the number of entries.
cdef enum:
    MOST_UPDATES = 128  # of entries, by the substitution of an implied free column
    SEARCHED_LINE = 256  # the longest line in which a substitution looks for an entry


cdef int substitute_doubleton(Workspace* w, int row) except -1 nogil:
    """The shorter column goes. Returns whether it did."""
    cdef Nonzero* line = w.at[row].line
    cdef Nonzero pivot = line[w.at[line[1].other].length < w.at[line[0].other].length]
    if is_slack(&w.at[pivot.other]) or not is_sound(w, row, pivot):
        return False
    substitute(w, row, pivot, NONE, True)
    return True


cdef int substitute_free_columns(Workspace* w) except -1 nogil:
    cdef int col
    for col in range(w.history.cols):
        if must_stop(w):
            break
        if not w.at[col].removed and not is_slack(&w.at[col]):
            substitute_if_free(w, col)
    return 0


cdef int substitute_if_free(Workspace* w, int col) except -1 nogil:
    """Through the shortest of its equations, or else through a row that it makes tight."""
    cdef Nonzero down = shortest_equation(w, col)
    cdef int side = LOWER if down.other != NONE else find_tight_row(w, col, &down)
    cdef Nonzero pivot = Nonzero(col, 0, down.value)
    if (
        side != NONE and (w.at[down.other].length - 1.0) * (w.at[col].length - 1) <= MOST_UPDATES
        and is_implied(w, col, LOWER) and is_implied(w, col, UPPER)
        and is_sound(w, down.other, pivot)
    ):
        substitute(w, down.other, pivot, NONE if is_fixed(&w.at[down.other]) else side, False)
    return 0


cdef inline int find_tight_row(const Workspace* w, int col, Nonzero* down) noexcept nogil:
    """A free column goes the cheaper way until a row stops it. If only one row can, this gives
    that row and the side at which it holds, and else NONE.
    """
    cdef Blockers blockers
    cdef int side
    for side in range(2):
        if inward(side) * w.at[col].cost.value >= 0:
            blockers = blockers_of(w, col, side)
            if blockers.count == 1:
                down[0] = blockers.last
                return facing(side, down.value)
    return NONE


cdef inline Nonzero shortest_equation(const Workspace* w, int col) noexcept nogil:
    cdef Nonzero down, best = Nonzero(NONE, 0, 0)
    cdef int shortest = INT_MAX
    for down in w.at[col].line[:w.at[col].length]:
        if w.at[down.other].length < shortest and is_fixed(&w.at[down.other]):
            best, shortest = down, w.at[down.other].length
    return best


cdef inline bint is_doubleton(const Variable* row) noexcept nogil:
    return row.length == 2 and is_fixed(row)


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


cdef bint is_sound(Workspace* w, int row, Nonzero pivot) noexcept nogil:
    """Whether the substitution is cheap to make, adds few entries and drowns no data."""
    cdef Variable* col = &w.at[pivot.other]
    cdef Nonzero across, down
    cdef Nonzero* entry
    cdef double ratio
    cdef int fill = 1 - col.length - w.at[row].length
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
            fill += entry == NULL
            if fill > MOST_FILL or entry != NULL and spoils(-ratio * down.value, entry.value):
                return False
    return True


cdef inline bint spoils(double change, double value) noexcept nogil:
    """Whether the change drowns an entry, or leaves a remainder that may be mere noise."""
    cdef double remainder = fabs(value + change)
    return swamps(change, value) or ROUNDING * fabs(change) < remainder < DOUBTFUL * fabs(change)


cdef int add_to_entry(Workspace* w, int row, int col, double change) except -1 nogil:
    cdef Nonzero* entry = find(w.at, row, col)
    if entry == NULL:
        if change != 0:
            make_room(w, &w.at[row])
            make_room(w, &w.at[col])
            link(w.at, row, col, change)
    elif fabs(entry.value + change) <= ROUNDING * fabs(change):
        unlink(w.at, col, entry.twin)
        unlink(w.at, row, entry - w.at[row].line)
    else:
        entry.value += change
        w.at[col].line[entry.twin].value = entry.value
    return 0


cdef int substitute(
    Workspace* w, int row, Nonzero pivot, int tight_side, bint keeps_bounds
) except -1 nogil:
    """column = constant + Σ factor·other. Its bounds can be kept only if there is one other.
    `tight_side` is NONE if the row is an equation already."""
    if tight_side != NONE:
        w.at[row].bound[1 - tight_side] = w.at[row].bound[tight_side]
    cdef Variable* col = &w.at[pivot.other]
    cdef Number target = w.at[row].bound[LOWER], constant = over(target, pivot.value)
    cdef Nonzero across, down
    cdef double factor
    # The row goes first, and so keeps the pivot in its line.
    cdef Removal* step = remove(w, row, undo_substitute, basis_of_pivot_row)
    step.partner, step.factor, step.bound[0] = pivot.other, pivot.value, tight_side
    if keeps_bounds:
        step = remove(w, pivot.other, undo_doubleton, take_back_side)
    else:
        remove(w, pivot.other, undo_nothing, make_basic)

    w.offset += col.cost.value * constant.value
    for down in col.line[:col.length]:
        shift_bounds(&w.at[down.other], times(-down.value, constant))
    for across in w.at[row].line[:w.at[row].length]:
        if across.other == pivot.other:
            continue
        factor = -across.value / pivot.value
        shift_cost(&w.at[across.other], times(factor, col.cost))
        for down in col.line[:col.length]:
            add_to_entry(w, down.other, across.other, factor * down.value)
        if keeps_bounds:
            hand_over_bounds(w, step, across.other, factor, constant, 0)
    return 0


cdef void undo_nothing(const Removal* step, Postsolve* solution) noexcept nogil:
    pass


cdef void undo_doubleton(const Removal* step, Postsolve* solution) noexcept nogil:
    if solution.is_dual:
        take_back_dual(step, solution.of)


cdef void undo_substitute(const Removal* step, Postsolve* solution) noexcept nogil:
    cdef int row = step.gone, col = step.partner
    cdef double target = bounds_of(solution, row).lower
    if solution.is_dual:
        solution.of[row] = over(
            plus(reduced_cost(solution, col), exact(-solution.of[col])), step.factor
        ).value
        return
    cdef Number term = with_noise(solution, row, along(solution, row, target))
    solution.of[col] = settle(over(term, step.factor), bounds_of(solution, col))
    solution.of[row] = target
    add_column(solution, col, target / step.factor)


cdef void basis_of_pivot_row(const Removal* step, Vertex* vertex) noexcept nogil:
    make_nonbasic(step, vertex)
    if step.bound[0] != NONE:
        vertex.status[step.gone] = status_at(<int>step.bound[0])
