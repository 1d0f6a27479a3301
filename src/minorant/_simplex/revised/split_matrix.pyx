"""The constraint matrix as the revised simplex method reads it, and row-wise PRICE."""

from libc.math cimport fabs
from libc.string cimport memset

from minorant._base.arena cimport Arena, ints, zeros
from minorant._base.watch cimport Watch, expired
from minorant._linalg.lu.storage cimport Packed
from minorant._linalg.matrix cimport (
    Compressed, Matrix, Row, column_at, new_compressed, nonzeros, row_of,
)

cdef enum:
    POLL_BITS = 16  # the watch is read once in 2¹⁶ entries, so a small matrix is always finished

# A pivot row summed from fewer entries than this share of the variables is listed as it grows.
cdef const double LISTED_SHARE = 0.5


cdef inline bint is_late_after(const Compressed* rows, Py_ssize_t i, Watch* watch) except -1 nogil:
    return rows.start[i] >> POLL_BITS != rows.start[i + 1] >> POLL_BITS and expired(watch)


cdef bint copy_rows(
    Compressed* rows, const Matrix* A, const double* unit, Py_ssize_t room, Watch* watch
) except -1 nogil:
    """The count of A's nonzeros, `room`, is not trusted: its owner may add entries at any time."""
    cdef Py_ssize_t i, j, k, entries = 0
    cdef double factor
    cdef Row row
    for i in range(A.rows):
        row, factor = row_of(A, i), -1 / unit[A.cols + i]
        for k in range(row.count):
            j = column_at(row, k)
            rows.index[entries], rows.values[entries] = j, row.values[k] * unit[j] * factor
            entries += (row.values[k] != 0) & (entries < room + i)
        rows.index[entries], rows.values[entries] = A.cols + i, 1
        entries += 1
        rows.start[i + 1] = entries
        if is_late_after(rows, i, watch):
            return False
    return True


cdef bint new_split_matrix(
    SplitMatrix* self, const Matrix* A, const double* unit, Arena* arena, Watch* watch
) except -1 nogil:
    cdef int i, j, p, place, variables = A.cols + A.rows
    cdef Py_ssize_t entries = nonzeros(A) + A.rows
    new_compressed(&self.rows, A.rows, entries, arena)
    if not copy_rows(&self.rows, A, unit, entries - A.rows, watch):
        return False
    entries = self.rows.start[A.rows]
    new_compressed(&self.columns, variables, entries, arena)
    self.in_row, self.in_column = ints(arena, entries), ints(arena, entries)
    self.nonbasic_end, self.sums = ints(arena, A.rows), zeros(arena, variables)
    cdef Compressed rows = self.rows, columns = self.columns
    cdef int* cursor = columns.start + 1  # runs from each column's start to its end
    memset(cursor, 0, variables * sizeof(int))
    for j in rows.index[:entries]:
        cursor[j] += 1
    place = 0
    for j in range(variables):
        cursor[j], place = place, place + cursor[j]
    for i in range(A.rows):
        self.nonbasic_end[i] = rows.start[i + 1]
        for p in range(rows.start[i], rows.start[i + 1]):
            place = cursor[rows.index[p]]
            cursor[rows.index[p]] += 1
            columns.index[place], columns.values[place] = i, rows.values[p]
            self.in_row[place], self.in_column[p] = p, place
        if is_late_after(&rows, i, watch):
            return False
    return True


cdef inline void move_entry(SplitMatrix* self, int entry, int target) noexcept nogil:
    """Swap an entry of `columns` into this place of its row."""
    cdef Compressed rows = self.rows
    cdef int source = self.in_row[entry], other = self.in_column[target]
    rows.index[source], rows.index[target] = rows.index[target], rows.index[source]
    rows.values[source], rows.values[target] = rows.values[target], rows.values[source]
    self.in_column[source], self.in_column[target] = other, entry
    self.in_row[other], self.in_row[entry] = source, target


cdef void make_basic(SplitMatrix* self, int variable) noexcept nogil:
    cdef int entry
    for entry in range(self.columns.start[variable], self.columns.start[variable + 1]):
        self.nonbasic_end[self.columns.index[entry]] -= 1
        move_entry(self, entry, self.nonbasic_end[self.columns.index[entry]])


cdef void make_nonbasic(SplitMatrix* self, int variable) noexcept nogil:
    cdef int entry
    for entry in range(self.columns.start[variable], self.columns.start[variable + 1]):
        move_entry(self, entry, self.nonbasic_end[self.columns.index[entry]])
        self.nonbasic_end[self.columns.index[entry]] += 1


cdef void add_rows(
    const SplitMatrix* self, Packed rho, double factor, double* dense
) noexcept nogil:
    cdef Compressed rows = self.rows
    cdef Py_ssize_t k, p
    cdef double weight
    for k in range(rho.count):
        weight = factor * rho.values[k]
        for p in range(rows.start[rho.index[k]], self.nonbasic_end[rho.index[k]]):
            dense[rows.index[p]] += weight * rows.values[p]


cdef int add_and_list_rows(SplitMatrix* self, Packed rho, int* listed) noexcept nogil:
    """A sum that cancels to zero on the way is listed twice."""
    cdef Compressed rows = self.rows
    cdef double* sums = self.sums
    cdef Py_ssize_t j, k, p, count = 0
    cdef double weight
    for k in range(rho.count):
        weight = rho.values[k]
        for p in range(rows.start[rho.index[k]], self.nonbasic_end[rho.index[k]]):
            listed[count] = j = rows.index[p]
            count += sums[j] == 0
            sums[j] += weight * rows.values[p]
    return count


cdef inline Py_ssize_t move_sum(
    double* sums, Py_ssize_t j, double negligible, Packed row, Py_ssize_t count
) noexcept nogil:
    """Gives the new count. That must not wait for the store, as the next one waits for it."""
    cdef double value = sums[j]
    row.index[count], row.values[count], sums[j] = j, value, 0
    return count + (fabs(value) > negligible)


cdef double price(SplitMatrix* self, Packed rho, double negligible, Packed* out) noexcept nogil:
    cdef Py_ssize_t i, j, work = 0, count = 0, variables = self.columns.count
    cdef double* sums = self.sums
    cdef Packed row = out[0]
    for i in rho.index[:rho.count]:
        work += self.nonbasic_end[i] - self.rows.start[i]
    if work < LISTED_SHARE * variables:
        for i in range(add_and_list_rows(self, rho, row.index)):
            j = row.index[i]
            count = move_sum(sums, j, negligible, row, count)
    else:
        add_rows(self, rho, 1, sums)
        for j in range(variables):
            count = move_sum(sums, j, negligible, row, count)
    out.count = count
    return 2.0 * work + 4.0 * rho.count
