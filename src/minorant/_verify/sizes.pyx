"""The sizes of a matrix's lines, and how sizes spread through it."""

from libc.math cimport fabs

from minorant._base.arena cimport Arena, doubles, take
from minorant._base.precision cimport NOISE, ROUNDING
from minorant._kernels.vector cimport fill, largest_size
from minorant._linalg.matrix cimport LP, Matrix, Row, column_at, row_of


cdef int new_entries(Entries* self, const LP* lp, Arena* arena) except -1 nogil:
    cdef Py_ssize_t variables = <Py_ssize_t>lp.A.cols + lp.A.rows
    self.lp, self.is_found = lp, False
    self.largest, self.weight = doubles(arena, variables), doubles(arena, variables)
    self.is_blank = <char*>take(arena, variables)
    return 0


cdef inline void largest_entries(const LP* lp, const double* divisors, double* out) noexcept nogil:
    """Of each line. An entry is first divided by its other line's divisor, if that exceeds 1."""
    cdef Py_ssize_t i, j, k, cols = lp.A.cols
    cdef double size, largest
    cdef Row row
    fill(cols, 0, out)
    for i in range(cols, cols + lp.A.rows):
        row, largest = row_of(&lp.A, i - cols), 0
        for k in range(row.count):
            j, size = column_at(row, k), fabs(row.values[k])
            largest = max(largest, size / (max(divisors[j], 1) if divisors else 1))
            out[j] = max(out[j], size / (max(divisors[i], 1) if divisors else 1))
        out[i] = largest


cdef bint has_tiny_entry(const Matrix* A) noexcept nogil:
    cdef Row row
    cdef double entry
    cdef Py_ssize_t i, count = 0
    for i in range(A.rows):
        row = row_of(A, i)
        for entry in row.values[:row.count]:
            count += (entry != 0) & (fabs(entry) <= NOISE)
    return count > 0


cdef void survey_entries(Entries* self) noexcept nogil:
    """A blank line counts as an empty one in a model of ordinary size."""
    cdef const LP* lp = self.lp
    cdef Py_ssize_t q
    if self.is_found:
        return
    largest_entries(lp, NULL, self.largest)
    self.has_tiny_entry = has_tiny_entry(&lp.A)
    largest_entries(lp, self.largest, self.weight)
    for q in range(<Py_ssize_t>lp.A.cols + lp.A.rows):
        self.is_blank[q] = self.largest[q] <= ROUNDING and (
            lp.cost[q] if q < lp.A.cols else bound_size(lp, q)
        ) == 0
        if self.is_blank[q]:
            self.largest[q] = self.weight[q] = 1
    self.is_found = True


cdef void sum_negligible(Entries* self, Side side, const double* v, double* out) noexcept nogil:
    cdef const LP* lp = self.lp
    cdef Py_ssize_t i, j, k
    cdef Row row
    survey_entries(self)
    fill(count_sums(lp, side), 0, out)
    for i in range(lp.A.rows if self.has_tiny_entry else 0):
        row = row_of(&lp.A, i)
        for k in range(0 if side == DUAL and v[i] == 0 else row.count):
            j = column_at(row, k)
            if is_negligible(self, row.values[k], i, j):
                out[j if side == DUAL else i] += fabs(row.values[k] * v[i if side == DUAL else j])


cdef void data_sizes(const LP* lp, Side side, double* sizes) noexcept nogil:
    cdef Py_ssize_t q
    cdef double size
    for q in range(<Py_ssize_t>lp.A.cols + lp.A.rows):
        size = bound_size(lp, q) if side == PRIMAL else fabs(lp.cost[q]) if q < lp.A.cols else 0
        sizes[q] = size if size > NOISE else 0


cdef inline double carried(
    Entries* self, double size, double entry, int row, int col, bint divides
) noexcept nogil:
    if not carries_size(self, entry, row, col):
        return 0
    return size / fabs(entry) if divides else size * fabs(entry)


cdef inline void spread(Entries* self, bint to_rows, bint divides, double* sizes) noexcept nogil:
    cdef const Matrix* A = &self.lp.A
    cdef double size
    cdef int i, j, k
    cdef Row row
    for i in range(A.rows):
        row, size = row_of(A, i), sizes[A.cols + i]
        for k in range(row.count if to_rows or size != 0 else 0):
            j = column_at(row, k)
            if to_rows:
                size = max(size, carried(self, sizes[j], row.values[k], i, j, divides))
            else:
                sizes[j] = max(sizes[j], carried(self, size, row.values[k], i, j, divides))
        sizes[A.cols + i] = size


cdef void spread_to_sums(Entries* self, Side side, double* sizes) noexcept nogil:
    if side == PRIMAL:
        spread(self, True, False, sizes)
    else:
        spread(self, False, False, sizes)


cdef void spread_to_terms(Entries* self, Side side, double* sizes) noexcept nogil:
    if side == PRIMAL:
        spread(self, False, True, sizes)
    else:
        spread(self, True, True, sizes)


cdef void fill_unreached(Py_ssize_t n, double* sizes) noexcept nogil:
    cdef double largest = largest_size(n, sizes) or 1
    cdef Py_ssize_t k
    for k in range(n):
        sizes[k] = sizes[k] or largest


cdef void estimate_rooms(
    Entries* self, Side side, const double* partners, double* rooms
) noexcept nogil:
    """The partners are the terms of the other side."""
    cdef Side other = DUAL if side == PRIMAL else PRIMAL
    cdef Py_ssize_t _, k, first = first_sum(self.lp, side), count = count_sums(self.lp, side)
    data_sizes(self.lp, other, rooms)
    for k in range(0 if partners == NULL else count):
        rooms[first + k] = max(rooms[first + k], fabs(partners[k]))
    for _ in range(SPREADING_ROUNDS):
        spread_to_sums(self, other, rooms)
        spread_to_terms(self, other, rooms)
    fill_unreached(count, rooms + first)
