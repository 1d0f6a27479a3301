# The LP while it shrinks. Rows and columns are both variables, each with its line of A.
# A removed variable keeps the line, the bounds and the cost that it had then: its undo reads them.

from libc.string cimport memcpy

from minorant._kernels.arena cimport Arena, doubles, ints, take, take_zeroed
from minorant._kernels.matrix cimport LP
from minorant._kernels.watch cimport Watch

# These keep the time linear in the number of entries.
cdef enum:
    SCANS = 8  # of one line, unless it is short
    SHORT_LINE = 4

cdef struct Nonzero:
    int other  # the variable whose line crosses here
    int twin  # the place of this entry in that line
    double value

cdef struct Variable:
    Nonzero* line
    int length, capacity
    Number[2] bound
    Number cost
    unsigned char removed, queued, scans

cdef struct Removal
cdef struct Postsolve

ctypedef void (*Undo)(const Removal* step, Postsolve* solution) noexcept nogil

cdef struct Removal:
    Undo undo
    int gone, partner  # the variable that the step removed, and one that took part
    double factor
    double[2] bound  # what else the undo needs to know of each side

cdef struct History:
    int cols, count  # of columns, and of all variables
    Variable* at
    Removal* steps  # one for each removed variable
    int length
    double* work  # per variable

cdef struct Workspace:
    Variable* at
    History* history
    double offset
    int* queue  # a ring of the variables to visit
    int first, waiting
    bint in_bulk  # removed lines stay in those that cross them, until `sweep`
    double* farkas
    double* ray
    Arena* arena
    Watch* watch


cdef int load(Workspace* w, const LP* lp, Arena* arena, Watch* watch) except -1 nogil:
    cdef int q, p, cols = lp.A.cols, count = cols + lp.A.rows
    cdef const int* start = lp.A.csr.start
    cdef const int* index = lp.A.csr.index
    cdef Variable* at = <Variable*>take_zeroed(arena, count * sizeof(Variable))
    cdef Nonzero* entries = <Nonzero*>take(arena, 2 * sizeof(Nonzero) * start[lp.A.rows])
    cdef History* history = <History*>take(arena, sizeof(History))
    history[0] = History(
        cols, count, at, <Removal*>take(arena, count * sizeof(Removal)), 0, doubles(arena, count)
    )
    w[0] = Workspace(
        at, history, lp.offset, ints(arena, count), 0, count, False, NULL, NULL, arena, watch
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
    return 0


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


cdef void announce_bounds(Workspace* w, int q) noexcept nogil:
    """New bounds may let a rule apply to q or to the lines that cross it."""
    cdef Nonzero entry
    enqueue(w, q)
    if may_scan(&w.at[q]):
        for entry in w.at[q].line[:w.at[q].length]:
            enqueue(w, entry.other)


cdef Removal* remove(Workspace* w, int q, Undo undo) noexcept nogil:
    """Take q out of the LP. Returns its step, for the rule to fill in."""
    cdef Nonzero entry
    cdef Removal* step = &w.history.steps[w.history.length]
    for entry in w.at[q].line[:w.at[q].length]:
        if not w.in_bulk:
            unlink(w.at, entry.other, entry.twin)
        enqueue(w, entry.other)
    w.at[q].removed = True
    w.history.length += 1
    step.undo, step.gone = undo, q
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
    variable.bound[side] = Number(-inward(side) * INFINITY, 0)


cdef inline void shift_bounds(Variable* variable, Number shift) noexcept nogil:
    variable.bound[LOWER] = plus(variable.bound[LOWER], shift)
    variable.bound[UPPER] = plus(variable.bound[UPPER], shift)
