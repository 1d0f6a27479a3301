"""Sorting and scaling an LP for the first-order method."""

from libc.math cimport INFINITY, fabs, sqrt

from minorant._base.arena cimport Arena, Mark, doubles, int_zeros, ints, rewind, zeros
from minorant._kernels.hybrid cimport Half
from minorant._kernels.vector cimport dot, fill, scale
from minorant._linalg.matrix cimport LP, Compressed, new_compressed, nonzeros, transpose

cdef enum:
    LONG_LINE = 64  # longer lines are not sorted: the end of their loop costs little beside it


cdef void sort_by_length(int count, const int* lengths, int* origin) noexcept nogil:
    cdef int[<int>LONG_LINE + 2] first
    cdef int k, length
    for k in range(LONG_LINE + 2):
        first[k] = 0
    for k in range(count):
        first[min(lengths[k], <int>LONG_LINE) + 1] += 1
    for k in range(LONG_LINE):
        first[k + 1] += first[k]
    for k in range(count):
        length = min(lengths[k], <int>LONG_LINE)
        origin[first[length]] = k
        first[length] += 1


cdef inline Compressed lines_of(const Half* half) noexcept nogil:
    return Compressed(half.count, half.start, half.index, half.values)


cdef int new_half(
    Half* half, Placement* place, int count, Py_ssize_t entries, Arena* arena
) except -1 nogil:
    cdef Compressed lines
    new_compressed(&lines, count, entries, arena)
    half.count, half.start, half.index, half.values = count, lines.start, lines.index, lines.values
    half.cost, half.lower, half.upper = NULL, doubles(arena, count), doubles(arena, count)
    half.point, half.anchor = zeros(arena, count), zeros(arena, count)
    half.image, half.reflection = zeros(arena, count), zeros(arena, count)
    place.origin, place.unit = ints(arena, count), doubles(arena, count)
    return 0


cdef int copy_sorted(Saddle* self, const LP* lp, const double* unit, Arena* arena) except -1 nogil:
    """The rows alone, in the given units."""
    cdef Compressed A = lp.A.csr
    cdef Half* rows = &self.rows
    cdef int i, j, p, cols = lp.A.cols, entries = 0
    cdef int* lengths = int_zeros(arena, cols + A.count)
    cdef int* position = lengths  # of each column, once its length has been used
    for p in range(A.start[A.count]):
        lengths[A.index[p]] += 1
    for i in range(A.count):
        lengths[cols + i] = A.start[i + 1] - A.start[i]
    sort_by_length(cols, lengths, self.x.origin)
    sort_by_length(A.count, lengths + cols, self.y.origin)
    for j in range(cols):
        position[self.x.origin[j]], self.x.unit[j] = j, unit[self.x.origin[j]]
    for i in range(A.count):
        self.y.unit[i] = 1 / unit[cols + self.y.origin[i]]
        for p in range(A.start[self.y.origin[i]], A.start[self.y.origin[i] + 1]):
            j = position[A.index[p]]
            rows.index[entries] = j
            rows.values[entries] = self.y.unit[i] * A.values[p] * self.x.unit[j]
            entries += 1
        rows.start[i + 1] = entries
    return 0


cdef void precondition(Saddle* self) noexcept nogil:
    """Divide each line by the root of its 1-norm. Then ‖A‖₂ <= 1 (Pock and Chambolle, 2011)."""
    cdef Half* rows = &self.rows
    cdef double* factors = self.columns.lower  # which is not set yet
    cdef double factor, entry
    cdef int i, j, p
    fill(self.columns.count, 0, factors)
    for p in range(rows.start[rows.count]):
        factors[rows.index[p]] += fabs(rows.values[p])
    for j in range(self.columns.count):
        factors[j] = 1 / sqrt(factors[j] or 1)
        self.x.unit[j] *= factors[j]
    for i in range(rows.count):
        factor = 0
        for entry in rows.values[rows.start[i]:rows.start[i + 1]]:
            factor += fabs(entry)
        factor = 1 / sqrt(factor or 1)
        self.y.unit[i] *= factor
        for p in range(rows.start[i], rows.start[i + 1]):
            rows.values[p] *= factor * factors[rows.index[p]]


cdef double norm_of_sides(const Half* rows) noexcept nogil:
    cdef double square = 0
    cdef int i
    for i in range(rows.count):
        if rows.lower[i] > -INFINITY:
            square += rows.lower[i] ** 2
        if rows.lower[i] < rows.upper[i] < INFINITY:
            square += rows.upper[i] ** 2
    return sqrt(square)


cdef void copy_vectors(Saddle* self, const LP* lp) noexcept nogil:
    """The rows' bounds and the costs get a norm of 1, unless they are zero."""
    cdef Half* columns = &self.columns
    cdef Half* rows = &self.rows
    cdef int k, q
    for k in range(rows.count):
        q = columns.count + self.y.origin[k]
        rows.lower[k], rows.upper[k] = lp.lower[q] * self.y.unit[k], lp.upper[q] * self.y.unit[k]
    for k in range(columns.count):
        columns.cost[k] = lp.cost[self.x.origin[k]] * self.x.unit[k]
    cdef double sides = norm_of_sides(rows) or 1
    cdef double costs = sqrt(dot(columns.count, columns.cost, columns.cost)) or 1
    scale(rows.count, 1 / sides, rows.lower, rows.lower)
    scale(rows.count, 1 / sides, rows.upper, rows.upper)
    scale(columns.count, 1 / costs, columns.cost, columns.cost)
    scale(columns.count, sides, self.x.unit, self.x.unit)
    scale(rows.count, costs, self.y.unit, self.y.unit)
    for k in range(columns.count):
        columns.lower[k] = lp.lower[self.x.origin[k]] / self.x.unit[k]
        columns.upper[k] = lp.upper[self.x.origin[k]] / self.x.unit[k]


cdef int new_saddle(Saddle* self, const LP* lp, const double* unit, Arena* arena) except -1 nogil:
    new_half(&self.columns, &self.x, lp.A.cols, nonzeros(&lp.A), arena)
    new_half(&self.rows, &self.y, lp.A.rows, nonzeros(&lp.A), arena)
    self.columns.cost = doubles(arena, lp.A.cols)
    cdef Mark mark = arena.top
    copy_sorted(self, lp, unit, arena)
    rewind(arena, mark)
    precondition(self)
    cdef Compressed rows = lines_of(&self.rows)
    transpose(&rows, lines_of(&self.columns))
    copy_vectors(self, lp)
    return 0
