# The LP while it shrinks. Rows and columns are both variables, each with its line of A.
# A removed variable keeps the line, the bounds and the cost that it had then: its undo reads them.

from libc.math cimport fabs
from libc.string cimport memcpy

from minorant._base.arena cimport Arena, doubles, ints, take, take_zeroed
from minorant._base.watch cimport Watch, expired
from minorant._linalg.matrix cimport LP

# These keep the time linear in the number of entries.
cdef enum:
    SCANS = 8  # of one line, unless it is short
    SHORT_LINE = 8

cdef enum:
    NONE = -1  # in place of a variable
    UNKNOWN = -2  # in place of one that has not been looked for
    VISITS_PER_LOOK = 1024  # at the clock

cdef struct Nonzero:
    int other  # the variable whose line crosses here
    int twin  # the place of this entry in that line
    double value

cdef struct Variable:
    Nonzero* line
    int length, capacity
    Number[2] bound
    Number cost
    float noise  # on a row's bounds or a column's cost
    unsigned char removed, queued, scans
    unsigned char measured  # a row's activity bounds are up to date

# The least or the greatest activity of a row.
cdef struct ActivityBound:
    Number finite  # the sum of the finite terms
    int infinite  # the number of others; counting stops at 2, from where nothing follows

# A bound on a column, or on a row's dual, that follows from one side of a line that crosses it.
cdef struct Implied:
    Number bound
    int source, source_side

cdef struct Removal
cdef struct Postsolve
cdef struct Vertex

ctypedef void (*Undo)(const Removal* step, Postsolve* solution) noexcept nogil
ctypedef void (*UndoBasis)(const Removal* step, Vertex* vertex) noexcept nogil

cdef struct Removal:
    Undo undo
    UndoBasis undo_basis
    int gone, partner  # the variable that the step removed, and one that took part
    double factor
    double[2] bound  # what else the undo needs to know of each side

cdef struct History:
    int cols, count  # of columns, and of all variables
    Variable* at
    Removal* steps  # one for each removed variable
    int length
    double* work  # these three per variable
    double* dual_work
    signed char* status

cdef struct Workspace:
    Variable* at
    History* history
    double offset
    int* queue  # a ring of the variables to visit
    int first, waiting
    bint in_bulk  # removed lines stay in those that cross them, until `sweep`
    ActivityBound* activity  # two for each row
    Implied* implied  # two for each column or for each row, as the rule at work needs
    double* farkas
    double* ray
    Arena* arena
    Arena* scratch  # for what postsolve does not need
    Watch* watch
    unsigned int visits


cdef History* new_history(const LP* lp, Arena* arena) except NULL nogil:
    cdef int count = lp.A.cols + lp.A.rows
    cdef History* history = <History*>take(arena, sizeof(History))
    cdef Removal* steps = <Removal*>take(arena, count * sizeof(Removal))
    history[0] = History(
        lp.A.cols, count, NULL, steps, 0, doubles(arena, count), doubles(arena, count),
        <signed char*>take(arena, count),
    )
    return history


cdef int load(
    Workspace* w, const LP* lp, History* history, Arena* arena, Arena* scratch, Watch* watch
) except -1 nogil:
    cdef int q, p, cols = history.cols, count = history.count
    cdef const int* start = lp.A.csr.start
    cdef const int* index = lp.A.csr.index
    cdef Variable* at = <Variable*>take_zeroed(arena, count * sizeof(Variable))
    cdef Nonzero* entries = <Nonzero*>take(arena, 2 * sizeof(Nonzero) * start[lp.A.rows])
    history.at = at
    w[0] = Workspace(
        at, history, lp.offset, ints(scratch, count), 0, count, False,
        <ActivityBound*>take(scratch, 2 * sizeof(ActivityBound) * lp.A.rows),
        <Implied*>take(scratch, 2 * sizeof(Implied) * count), NULL, NULL, arena, scratch, watch, 0,
    )

    for p in range(start[lp.A.rows]):
        at[index[p]].capacity += 1
    for q in range(count):
        if q < cols:
            at[q].cost = exact(lp.cost[q])
        else:
            at[q].capacity = start[q - cols + 1] - start[q - cols]
        at[q].line = entries
        entries += at[q].capacity
        at[q].bound[LOWER], at[q].bound[UPPER] = exact(lp.lower[q]), exact(lp.upper[q])
        at[q].queued = True
        w.queue[q] = q
    for q in range(cols, count):
        for p in range(start[q - cols], start[q - cols + 1]):
            link(at, q, index[p], lp.A.csr.values[p])
    remove_noise(w, lp)
    return 0


cdef void remove_noise(Workspace* w, const LP* lp) noexcept nogil:
    """Left in, a noisy zero could be divided by a small entry and multiplied by a large one."""
    cdef double bound_unit = unit_of(w.history.count, lp.lower)
    cdef double cost_unit = unit_of(lp.A.cols, lp.cost), unit
    cdef Variable* it
    cdef Nonzero entry
    cdef int q
    bound_unit = max(bound_unit, unit_of(w.history.count, lp.upper))
    for q in range(w.history.count):
        it = &w.at[q]
        unit = it.length == 0
        for entry in it.line[:it.length]:
            unit = max(unit, fabs(entry.value))
            if unit >= 1:
                break
        it.noise = NOISY_ZERO * min(unit, 1) * (cost_unit if q < lp.A.cols else bound_unit)
        if q < lp.A.cols:
            if fabs(it.cost.value) <= it.noise:
                it.cost = exact(0)
        else:
            shift_bounds(it, exact(0))


cdef double unit_of(int count, const double* data) noexcept nogil:
    """1, or the largest finite datum if that is less."""
    cdef double datum, unit = 0
    for datum in data[:count]:
        unit = max(unit, exact(datum).size)
        if unit >= 1:
            return 1
    return unit


cdef inline bint must_stop(Workspace* w) except -1 nogil:
    w.visits += 1
    if w.visits % VISITS_PER_LOOK == 0:
        expired(w.watch)
    return w.farkas != NULL or w.watch.expired


cdef inline void link(Variable* at, int row, int col, double value) noexcept nogil:
    cdef int in_row = at[row].length, in_col = at[col].length
    at[row].line[in_row] = Nonzero(col, in_col, value)
    at[col].line[in_col] = Nonzero(row, in_row, value)
    at[row].length, at[col].length = in_row + 1, in_col + 1


cdef int make_room(Workspace* w, Variable* variable) except -1 nogil:
    cdef Nonzero* old = variable.line
    if variable.length == variable.capacity:
        variable.capacity = min(2 * <size_t>variable.length + 2, <size_t>w.history.count)
        variable.line = <Nonzero*>take(w.arena, variable.capacity * sizeof(Nonzero))
        memcpy(variable.line, old, variable.length * sizeof(Nonzero))
    return 0


cdef inline void unlink(Variable* at, int q, int place) noexcept nogil:
    """Take an entry out of one of its two lines. The last entry moves into its place."""
    at[q].length -= 1
    cdef Nonzero last = at[q].line[at[q].length]
    if place != at[q].length:
        at[q].line[place] = last
        at[last.other].line[last.twin].twin = place


cdef inline void enqueue(Workspace* w, int q) noexcept nogil:
    """q, or a bound in its line, has changed."""
    w.at[q].measured = False
    revisit(w, q)


cdef inline void revisit(Workspace* w, int q) noexcept nogil:
    cdef int place = w.first + w.waiting
    if not w.at[q].queued:
        w.at[q].queued = True
        w.queue[place if place < w.history.count else place - w.history.count] = q
        w.waiting += 1


cdef inline int dequeue(Workspace* w) noexcept nogil:
    cdef int q = w.queue[w.first]
    w.first = w.first + 1 if w.first + 1 < w.history.count else 0
    w.waiting -= 1
    w.at[q].queued = False
    return q


cdef inline bint may_scan(Variable* variable) noexcept nogil:
    if variable.length <= SHORT_LINE:
        return True
    if variable.scans == SCANS:
        return False
    variable.scans += 1
    return True


cdef void renew_scans(Workspace* w) noexcept nogil:
    """Catch up on what was put off."""
    cdef bint used_up
    cdef int q
    for q in range(w.history.count):
        used_up = w.at[q].scans == SCANS and not w.at[q].removed
        w.at[q].scans = 0
        if used_up:
            announce_bounds(w, q)


cdef void announce_bounds(Workspace* w, int q) noexcept nogil:
    """New bounds may let a rule apply to q or to the lines that cross it."""
    cdef Nonzero entry
    enqueue(w, q)
    if may_scan(&w.at[q]):
        for entry in w.at[q].line[:w.at[q].length]:
            enqueue(w, entry.other)


cdef Removal* remove(Workspace* w, int q, Undo undo, UndoBasis undo_basis) noexcept nogil:
    """Take q out of the LP. Returns its step, for the rule to fill in."""
    cdef Nonzero entry
    cdef Removal* step = &w.history.steps[w.history.length]
    for entry in w.at[q].line[:w.at[q].length]:
        if not w.in_bulk:
            unlink(w.at, entry.other, entry.twin)
        enqueue(w, entry.other)
    w.at[q].removed = True
    w.history.length += 1
    step.undo, step.undo_basis, step.gone = undo, undo_basis, q
    return step


cdef void sweep(Workspace* w) noexcept nogil:
    """End a removal in bulk. It visits each crossing line once, however many entries that loses."""
    cdef int q, place
    w.in_bulk = False
    for q in range(w.history.count):
        if w.at[q].queued and not w.at[q].removed:
            for place in reversed(range(w.at[q].length)):
                if w.at[w.at[q].line[place].other].removed:
                    unlink(w.at, q, place)


cdef inline bint has_bound(const Variable* variable, int side) noexcept nogil:
    return is_finite(variable.bound[side].value)


cdef inline bint is_fixed(const Variable* variable) noexcept nogil:
    return variable.bound[LOWER].value == variable.bound[UPPER].value


cdef inline void drop_bound(Variable* variable, int side) noexcept nogil:
    variable.bound[side] = no_bound(side)


cdef inline void shift_bounds(Variable* row, Number shift) noexcept nogil:
    row.bound[LOWER] = denoised(plus(row.bound[LOWER], shift), row.noise)
    row.bound[UPPER] = denoised(plus(row.bound[UPPER], shift), row.noise)


cdef inline void shift_cost(Variable* col, Number shift) noexcept nogil:
    col.cost = denoised(plus(col.cost, shift), col.noise)


cdef inline Implied* implied_bound(const Workspace* w, int q, int side) noexcept nogil:
    return w.implied + 2 * <size_t>q + side


cdef void forget_implied(Workspace* w, int first, int end, int source) noexcept nogil:
    cdef int q
    for q in range(first, end):
        implied_bound(w, q, LOWER).source = implied_bound(w, q, UPPER).source = source
