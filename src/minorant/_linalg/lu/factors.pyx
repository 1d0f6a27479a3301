"""Factorisation of a basis: the stages of elimination, and the layout of their result."""

from libc.stdint cimport uint64_t
from libc.string cimport memset

from minorant._base.arena cimport Arena, doubles, ints, take_zeroed, zeros
from minorant._base.watch cimport Watch
from minorant._linalg.lu.elimination cimport ACTIVE, CountLists, Elimination
from minorant._linalg.lu.markowitz cimport eliminate_nucleus
from minorant._linalg.lu.singletons cimport eliminate_singletons
from minorant._linalg.lu.storage cimport (
    Span, Store, line_length, new_packed, new_store, open_line, push,
)
from minorant._linalg.matrix cimport Compressed

cdef enum:
    # A large basis may take more updates, as its factorisation costs more. Errors set the limit.
    LEAST_UPDATES = 100
    ROWS_PER_UPDATE = 20
    MOST_UPDATES = 4000
    ROW_SPARE = 2  # entries that a row of U can take before it has to move
    FIRST_ENTRIES_PER_ROW = 4

# The work of a factorisation, in the operations of a solve: per row, and per entry handled.
cdef const double ROW_WORK = 20
cdef const double ENTRY_WORK = 6
# The updates may take this many times the memory of fresh factors.
cdef const double UPDATE_ROOM = 4


cdef int new_lists(
    CountLists* self, Py_ssize_t lines, Py_ssize_t counts, Arena* arena
) except -1 nogil:
    """`first` is also a queue of lines while the singletons are sought."""
    self.first = ints(arena, max(lines, counts) + 1)
    self.next, self.previous = ints(arena, lines), ints(arena, lines)
    return 0


cdef int new_elimination(Elimination* self, int order, int most, Arena* arena) except -1 nogil:
    cdef Py_ssize_t room = FIRST_ENTRIES_PER_ROW * <Py_ssize_t>order
    self.arena, self.order = arena, order
    self.step_of_row, self.step_of_column = ints(arena, order), ints(arena, most)
    self.pivots, self.multipliers = doubles(arena, order), doubles(arena, order)
    self.met_by, self.largest = ints(arena, order), doubles(arena, most)
    self.block, self.block_room = NULL, 0
    new_store(&self.L, order, room, arena)
    new_store(&self.U, most, room, arena)
    new_store(&self.columns, most, room, arena)
    new_store(&self.rows, order, room, arena)
    new_lists(&self.column_lists, most, order, arena)
    return new_lists(&self.row_lists, order, most, arena)


cdef int new_lu(LU* self, int order, int most_candidates, Arena* arena) except -1 nogil:
    memset(self, 0, sizeof(LU))
    self.arena, self.order = arena, order
    self.max_updates = min(LEAST_UPDATES + order // ROWS_PER_UPDATE, MOST_UPDATES)
    cdef Py_ssize_t steps = <Py_ssize_t>order + self.max_updates
    cdef Py_ssize_t room = FIRST_ENTRIES_PER_ROW * steps
    new_elimination(&self.elimination, order, max(most_candidates, order), arena)
    self.step_of_row, self.row_of_step = self.elimination.step_of_row, ints(arena, order)
    self.step_of_position, self.position_of_step = ints(arena, order), ints(arena, steps)
    self.inverse_pivots, self.work = doubles(arena, steps), zeros(arena, steps)
    self.marks = <uint64_t*>take_zeroed(arena, (steps // 64 + 1) * sizeof(uint64_t))
    new_store(&self.L_rows, order, room, arena)
    new_store(&self.U_columns, steps, room, arena)
    new_store(&self.U_rows, steps, 2 * room, arena)
    new_store(&self.R_rows, self.max_updates, room, arena)
    new_store(&self.R_columns, steps, room, arena)
    new_packed(&self.spike, steps, arena)
    return new_packed(&self.partial_row, steps, arena)


cdef int assign_positions(LU* self, int* variables, int first_logical) except -1 nogil:
    """Complete the basis with logicals. A column that is among the first `order` stays there."""
    cdef Elimination* done = &self.elimination
    cdef int position, step, row = 0, spare = self.order
    for position in range(self.order):
        step = done.step_of_column[position] if position < done.candidates else ACTIVE
        while step < 0 and spare < done.candidates:
            step, variables[position] = done.step_of_column[spare], variables[spare]
            spare += 1
        if step < 0:
            while done.step_of_row[row] != ACTIVE:
                row += 1
            step = done.step_of_row[row] = done.steps
            done.steps += 1
            done.pivots[step], variables[position] = 1, first_logical + row
            done.L.span[step] = Span(0, 0, 0)
        self.step_of_position[position], self.position_of_step[step] = step, position
        self.inverse_pivots[step] = 1 / done.pivots[step]
    for row in range(self.order):
        self.row_of_step[done.step_of_row[row]] = row
    return 0


cdef int transpose(
    const Store* lines, int count, int spare, Store* out, Arena* arena
) except -1 nogil:
    cdef int line, p
    cdef Span* span = out.span
    for line in range(count):
        span[line].limit = spare
    for line in range(count):
        for p in range(lines.span[line].start, lines.span[line].end):
            span[lines.index[p]].limit += 1
    out.used = 0
    for line in range(count):
        open_line(out, line, span[line].limit, arena)
    for line in range(count):
        for p in range(lines.span[line].start, lines.span[line].end):
            push(out, lines.index[p], line, lines.values[p])
    return 0


cdef int number_by_steps(LU* self) except -1 nogil:
    """Lay out the columns of U in their order, and renumber those of L where they lie."""
    cdef Elimination* done = &self.elimination
    cdef int* column_of_step = done.met_by  # which the elimination no longer needs
    cdef int step, column, p
    memset(column_of_step, -1, self.order * sizeof(int))
    for column in range(done.candidates):
        if done.step_of_column[column] >= 0:
            column_of_step[done.step_of_column[column]] = column
    self.U_columns.used, self.L_columns, self.first_lower = 0, done.L, self.order
    for step in range(self.order):
        column = column_of_step[step]
        if column < 0:
            self.U_columns.span[step] = Span(0, 0, 0)
            continue
        open_line(&self.U_columns, step, line_length(&done.U, column), self.arena)
        for p in range(done.U.span[column].start, done.U.span[column].end):
            push(&self.U_columns, step, self.step_of_row[done.U.index[p]], done.U.values[p])
        for p in range(done.L.span[step].start, done.L.span[step].end):
            done.L.index[p] = self.step_of_row[done.L.index[p]]
            self.first_lower = min(self.first_lower, step)
    return 0


cdef int factorise(
    LU* self, const Compressed* M, int* variables, int count, double threshold, double least_pivot,
    Watch* watch,
) except -1 nogil:
    cdef Elimination* active = &self.elimination
    active.candidates, active.threshold, active.least_pivot = count, threshold, least_pivot
    active.steps = active.L.used = active.U.used = active.work = 0
    active.watch, active.unwatched, active.is_late = watch, 0, False
    memset(active.step_of_row, ACTIVE, self.order * sizeof(int))
    memset(active.step_of_column, ACTIVE, count * sizeof(int))
    eliminate_singletons(active, M, variables)
    if active.steps < min(count, self.order) and not active.is_late:
        eliminate_nucleus(active)
    cdef int changed = count + self.order - 2 * active.steps
    assign_positions(self, variables, M.count - self.order)
    number_by_steps(self)
    transpose(&self.L_columns, self.order, 0, &self.L_rows, self.arena)
    transpose(&self.U_columns, self.order, ROW_SPARE, &self.U_rows, self.arena)
    memset(self.R_columns.span, 0, self.order * sizeof(Span))
    self.updates = self.R_rows.used = self.R_columns.used = self.drag = 0
    self.factor_work = ROW_WORK * self.order + ENTRY_WORK * (
        active.work + self.L_rows.used + self.U_columns.used
    )
    self.total_work += self.factor_work
    self.most_entries = UPDATE_ROOM * (<double>self.order + self.L_rows.used + self.U_columns.used)
    return changed
