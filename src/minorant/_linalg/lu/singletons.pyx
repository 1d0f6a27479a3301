"""The triangular part of a basis, which needs no arithmetic: column, then row singletons."""

from libc.math cimport fabs
from libc.string cimport memset

from minorant._linalg.lu.elimination cimport ACTIVE, Elimination, record_pivot, runs_late
from minorant._linalg.lu.storage cimport Span, Store, open_line, push
from minorant._linalg.matrix cimport Compressed

cdef struct Tally:  # of the active entries, in the arrays of the idle count lists
    int* in_column
    int* in_row
    int* row_xor  # the XOR of a row's columns, which names the last one that is left


cdef int eliminate_singletons(
    Elimination* self, const Compressed* M, const int* variables
) except -1 nogil:
    cdef Tally tally = Tally(self.column_lists.next, self.row_lists.next, self.row_lists.previous)
    pivot_on_logicals(self, M, variables)
    count_entries(self, M, variables, tally)
    if not self.is_late:
        pivot_on_column_singletons(self, M, variables, tally)
        pivot_on_row_singletons(self, M, variables, tally)
    return 0 if self.is_late else load_nucleus(self, M, variables, tally)


cdef inline int entries_of(const Compressed* M, int variable) noexcept nogil:
    return M.start[variable + 1] - M.start[variable]


cdef int pivot_on_logicals(
    Elimination* self, const Compressed* M, const int* variables
) except -1 nogil:
    cdef int column, row
    for column in range(self.candidates):
        row = variables[column] - (M.count - self.order)
        if row >= 0:
            record_pivot(self, row, column, 1, 0)
            self.U.span[column] = Span(0, 0, 0)
    return 0


cdef int count_entries(
    Elimination* self, const Compressed* M, const int* variables, Tally tally
) except -1 nogil:
    """Also list the active columns of each active row."""
    cdef int column, row, p
    memset(tally.in_row, 0, self.order * sizeof(int))
    memset(tally.row_xor, 0, self.order * sizeof(int))
    for column in range(self.candidates):
        if self.step_of_column[column] == ACTIVE:
            for p in range(M.start[variables[column]], M.start[variables[column] + 1]):
                tally.in_row[M.index[p]] += 1
    self.rows.used = 0
    for row in range(self.order):
        self.work += tally.in_row[row]
        if self.step_of_row[row] == ACTIVE:
            open_line(&self.rows, row, tally.in_row[row], self.arena)
    cdef Store pattern = self.rows
    for column in range(self.candidates):
        if self.step_of_column[column] != ACTIVE:
            continue
        if runs_late(self, entries_of(M, variables[column])):
            break
        tally.in_column[column] = 0
        for p in range(M.start[variables[column]], M.start[variables[column] + 1]):
            row = M.index[p]
            if self.step_of_row[row] == ACTIVE:
                pattern.index[pattern.span[row].end] = column
                pattern.span[row].end += 1
                tally.row_xor[row] ^= column
                tally.in_column[column] += 1
    return 0


cdef int split_column(
    Elimination* self, const Compressed* M, int variable, int column, int row, double pivot,
    int below,
) except -1 nogil:
    """Pivot: the entries in earlier pivot rows go to U, and the active ones to L."""
    cdef int p, step = record_pivot(self, row, column, pivot, below)
    open_line(&self.U, column, entries_of(M, variable) - below - 1, self.arena)
    runs_late(self, entries_of(M, variable))
    for p in range(M.start[variable], M.start[variable + 1]):
        if self.step_of_row[M.index[p]] == ACTIVE:
            push(&self.L, step, M.index[p], M.values[p] / pivot)
        elif M.index[p] != row:
            push(&self.U, column, M.index[p], M.values[p])
    return step


cdef inline int find_entry(const Compressed* M, int variable, int row) noexcept nogil:
    cdef int p = M.start[variable]
    while p < M.start[variable + 1] - 1 and M.index[p] != row:
        p += 1
    return p


cdef int pivot_on_column_singletons(
    Elimination* self, const Compressed* M, const int* variables, Tally tally
) except -1 nogil:
    cdef int* queue = self.column_lists.first
    cdef int column, other, row, p, head = 0, tail = 0
    for column in range(self.candidates):
        if self.step_of_column[column] == ACTIVE and tally.in_column[column] == 1:
            queue[tail], tail = column, tail + 1
    while head < tail and not self.is_late:
        column, head = queue[head], head + 1
        if tally.in_column[column] != 1:
            continue
        p = M.start[variables[column]]
        while self.step_of_row[M.index[p]] != ACTIVE:
            p += 1
        if fabs(M.values[p]) < self.least_pivot:
            continue
        row = M.index[p]
        split_column(self, M, variables[column], column, row, M.values[p], 0)
        for other in self.rows.index[self.rows.span[row].start:self.rows.span[row].end]:
            tally.in_column[other] -= 1
            if tally.in_column[other] == 1:
                queue[tail], tail = other, tail + 1
    return 0


cdef int pivot_on_row_singletons(
    Elimination* self, const Compressed* M, const int* variables, Tally tally
) except -1 nogil:
    cdef int* queue = self.row_lists.first
    cdef int column, other, row, step, head = 0, tail = 0
    cdef double pivot
    for row in range(self.order):
        if self.step_of_row[row] == ACTIVE and tally.in_row[row] == 1:
            queue[tail], tail = row, tail + 1
    while head < tail and not self.is_late:
        row, head = queue[head], head + 1
        if tally.in_row[row] != 1:
            continue
        column = tally.row_xor[row]
        pivot = M.values[find_entry(M, variables[column], row)]
        if fabs(pivot) < self.least_pivot:
            continue
        step = split_column(
            self, M, variables[column], column, row, pivot, tally.in_column[column] - 1
        )
        for other in self.L.index[self.L.span[step].start:self.L.span[step].end]:
            tally.in_row[other] -= 1
            tally.row_xor[other] ^= column
            if tally.in_row[other] == 1:
                queue[tail], tail = other, tail + 1
    return 0


cdef int load_nucleus(
    Elimination* self, const Compressed* M, const int* variables, Tally tally
) except -1 nogil:
    cdef int column, row, p, start, end
    self.rows.used = self.columns.used = 0
    for row in range(self.order):
        if self.step_of_row[row] == ACTIVE:
            open_line(&self.rows, row, 2 * <Py_ssize_t>tally.in_row[row], self.arena)
    for column in range(self.candidates):
        if self.step_of_column[column] != ACTIVE:
            continue
        start, end = M.start[variables[column]], M.start[variables[column] + 1]
        if runs_late(self, end - start):
            break
        open_line(&self.U, column, end - start + 2, self.arena)
        open_line(&self.columns, column, 2 * <Py_ssize_t>tally.in_column[column], self.arena)
        for p in range(start, end):
            row = M.index[p]
            if self.step_of_row[row] == ACTIVE:
                push(&self.columns, column, row, M.values[p])
                push(&self.rows, row, column, 0)
            else:
                push(&self.U, column, row, M.values[p])
    return 0
