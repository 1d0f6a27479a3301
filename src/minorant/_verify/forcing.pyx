"""Chains of forcing rows, whose duals can be huge and right."""

from libc.string cimport memset

from minorant._linalg.matrix cimport LP, Row, column_at, row_of
from minorant._verify.allowance cimport Checker
from minorant._verify.sizes cimport carries_size

# Each row waits for the first of its columns that could still move, so all is one pass over A.
cdef struct Waiting:
    int* first  # per column: a row that waits for it, or −1
    int* next  # per row: the next in its list
    int* scanned  # per row: its entries that are known to be held
    int ready  # the head of the list of rows to look at


cdef inline void push(Waiting* waiting, int* head, int row) noexcept nogil:
    waiting.next[row], head[0] = head[0], row


cdef int blocking_column(
    Checker* self, Waiting* waiting, int i, const double* x, double dual
) noexcept nogil:
    cdef const LP* lp = self.lp
    cdef Row row = row_of(&lp.A, i)
    cdef int j, k
    for k in range(waiting.scanned[i], row.count):
        j = column_at(row, k)
        if not self.is_forced[j] and carries_size(&self.entries, row.values[k], i, j):
            if x[j] != (lp.upper[j] if (row.values[k] > 0) == (dual > 0) else lp.lower[j]):
                waiting.scanned[i] = k
                return j
    return -1


cdef void force_row(Checker* self, Waiting* waiting, int i) noexcept nogil:
    cdef Row row = row_of(&self.lp.A, i)
    cdef int j, k, woken
    self.is_forced[self.lp.A.cols + i] = True
    for k in range(row.count):
        j = column_at(row, k)
        self.is_forced[j] |= carries_size(&self.entries, row.values[k], i, j)
        while self.is_forced[j] and waiting.first[j] >= 0:
            woken = waiting.first[j]
            waiting.first[j] = waiting.next[woken]
            push(waiting, &waiting.ready, woken)


cdef void find_forced(
    Checker* self, const double* x, const double* y, const double* activity
) noexcept nogil:
    cdef const LP* lp = self.lp
    cdef int i, j, cols = lp.A.cols, rows = lp.A.rows
    cdef Waiting waiting = Waiting(self.links, self.links + cols, self.links + cols + rows, -1)
    memset(self.is_forced, 0, <size_t>cols + rows)
    memset(waiting.first, -1, cols * sizeof(int))
    memset(waiting.scanned, 0, rows * sizeof(int))
    for i in range(rows):
        if y[i] != 0 and activity[i] == (lp.lower[cols + i] if y[i] > 0 else lp.upper[cols + i]):
            push(&waiting, &waiting.ready, i)
    while waiting.ready >= 0:
        i = waiting.ready
        waiting.ready = waiting.next[i]
        j = blocking_column(self, &waiting, i, x, y[i])
        if j < 0:
            force_row(self, &waiting, i)
        else:
            push(&waiting, waiting.first + j, i)
