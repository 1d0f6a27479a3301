"""The LP of a working set, and the way back from it."""

from libc.string cimport memcpy, memset

from minorant._driver.working_set cimport WorkingSet, is_boxed
from minorant._kernels.arena cimport Arena, doubles
from minorant._kernels.matrix cimport LP, Matrix, dense_matrix, multiply
from minorant._kernels.vector cimport axpy, copy, count_nonzeros, dot, fill
from minorant._simplex.status cimport AT_LOWER, AT_UPPER, BASIC


cdef void gather_rows(const WorkingSet* self, double* out) noexcept nogil:
    cdef const Matrix* A = &self.lp.A
    cdef Py_ssize_t k, p, row
    for k in range(self.count):
        row = self.members[k]
        if A.is_sparse:
            fill(A.cols, 0, out + k * A.cols)
            for p in range(A.csr.start[row], A.csr.start[row + 1]):
                out[k * A.cols + A.csr.index[p]] = A.csr.values[p]
        else:
            copy(A.cols, A.lines.values + row * A.lines.stride, out + k * A.cols)


cdef void gather_columns(const WorkingSet* self, double* out) noexcept nogil:
    cdef const Matrix* A = &self.lp.A
    cdef const double* row = self.work
    cdef Py_ssize_t i, k, p
    for i in range(A.rows):
        if A.is_sparse:
            fill(A.cols, 0, self.work)
            for p in range(A.csr.start[i], A.csr.start[i + 1]):
                self.work[A.csr.index[p]] = A.csr.values[p]
        else:
            row = A.lines.values + i * A.lines.stride
        for k in range(self.count):
            out[i * self.count + k] = row[self.members[k]]


cdef void stretch_boxes(const WorkingSet* self, double* lower, double* upper) noexcept nogil:
    cdef double factor = <double>(self.long - self.permanent) / (self.count - self.permanent)
    cdef double growth
    cdef int k
    for k in range(self.count):
        if is_boxed(self.lp, self.members[k]):
            growth = (factor - 1) * (upper[k] - lower[k]) / 2
            lower[k], upper[k] = lower[k] - growth, upper[k] + growth
    for k in range(self.long):
        if is_boxed(self.lp, k):
            self.work[k] = (self.lp.lower[k] + self.lp.upper[k]) / 2


cdef int extract(const WorkingSet* self, bint pilot, LP* part, Arena* arena) except -1 nogil:
    cdef const LP* lp = self.lp
    cdef int k, rows = self.count if self.tall else self.short
    cdef int cols = self.short if self.tall else self.count
    cdef double* entries = doubles(arena, <Py_ssize_t>rows * cols)
    cdef double* lower = doubles(arena, rows + cols)
    cdef double* upper = doubles(arena, rows + cols)
    cdef int short_from = 0 if self.tall else lp.A.cols, short_to = 0 if self.tall else cols
    cdef int long_to = cols if self.tall else 0
    copy(self.short, lp.lower + short_from, lower + short_to)
    copy(self.short, lp.upper + short_from, upper + short_to)
    for k in range(self.count):
        lower[long_to + k] = lp.lower[self.first + self.members[k]]
        upper[long_to + k] = lp.upper[self.first + self.members[k]]
    part[0] = LP(dense_matrix(rows, cols, entries), lp.cost, lower, upper, lp.offset)
    if self.tall:
        gather_rows(self, entries)
        return 0

    gather_columns(self, entries)
    cdef double* cost = doubles(arena, cols)
    cdef double* moved = doubles(arena, rows)  # by the columns that are left out
    copy(self.long, self.resting, self.work)
    if pilot:
        stretch_boxes(self, lower, upper)
    for k in range(cols):
        cost[k] = lp.cost[self.members[k]]
        self.work[self.members[k]] = 0
    part.cost = cost
    if count_nonzeros(self.long, self.work):
        part.offset += dot(self.long, lp.cost, self.work)
        multiply(&lp.A, self.work, moved)
        axpy(rows, -1, moved, lower + cols, lower + cols)
        axpy(rows, -1, moved, upper + cols, upper + cols)
    return 0


cdef double* on_members(
    const WorkingSet* self, const double* values, Arena* arena
) except NULL nogil:
    cdef double* out = doubles(arena, self.count)
    cdef int k
    for k in range(self.count):
        out[k] = values[self.members[k]]
    return out


cdef void spread(
    const WorkingSet* self, const double* values, const double* others, double* out
) noexcept nogil:
    cdef int k
    if others == NULL:
        fill(self.long, 0, out)
    else:
        copy(self.long, others, out)
    for k in range(self.count):
        out[self.members[k]] = values[k]


cdef void spread_basis(
    const WorkingSet* self, int count, const signed char* part, signed char* out
) noexcept nogil:
    cdef int k
    if self.tall:
        memcpy(out, part, self.short)
        memset(out + self.short, BASIC, self.long)
        part += self.short
    else:
        memcpy(out + self.long, part + count, self.short)
        for k in range(self.long):
            out[k] = AT_LOWER if self.resting[k] == self.lp.lower[k] else AT_UPPER
    for k in range(count):
        out[self.first + self.members[k]] = part[k]
