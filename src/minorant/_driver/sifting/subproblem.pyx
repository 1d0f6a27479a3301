"""The LP of a working set, and the way back from it."""

from libc.string cimport memcpy, memset

from minorant._base.arena cimport Arena, doubles, ints, take
from minorant._base.status cimport AT_LOWER, AT_UPPER, BASIC
from minorant._driver.sifting.working_set cimport CROSSWISE, WorkingSet, is_boxed
from minorant._kernels.vector cimport axpy, copy, count_nonzeros, dot, fill
from minorant._linalg.matrix cimport (
    LP, Compressed, Matrix, Row, copy_row, dense_matrix, multiply, new_compressed, row_of,
    sparse_matrix,
)


cdef void gather_rows(const WorkingSet* self, double* out) noexcept nogil:
    cdef Py_ssize_t k
    for k in range(self.count):
        copy_row(&self.lp.A, self.members[k], out + k * self.lp.A.cols)


cdef int* places_of(const WorkingSet* self, Arena* arena) except NULL nogil:
    """Per line that is a member: which one."""
    cdef int* place = ints(arena, self.long)
    cdef int k
    for k in range(self.count):
        place[self.members[k]] = k
    return place


cdef int gather_columns(const WorkingSet* self, double* out, Arena* arena) except -1 nogil:
    cdef const Matrix* A = &self.lp.A
    cdef const int* place = places_of(self, arena) if A.is_sparse else NULL
    cdef const char* inside = self.inside
    cdef Py_ssize_t i, k
    cdef Row row
    for i in range(A.rows):
        row = row_of(A, i)
        for k in range(self.count):
            out[k] = 0 if A.is_sparse else row.values[self.members[k]]
        for k in range(row.count if A.is_sparse else 0):
            if inside[row.index[k]]:
                out[place[row.index[k]]] = row.values[k]
        out += self.count
    return 0


cdef int sparse_rows(const WorkingSet* self, Compressed* out, Arena* arena) except -1 nogil:
    cdef Py_ssize_t k, entries = 0
    cdef Row row
    for k in range(self.count):
        entries += row_of(&self.lp.A, self.members[k]).count
    new_compressed(out, self.count, entries, arena)
    for k in range(self.count):
        row = row_of(&self.lp.A, self.members[k])
        memcpy(out.index + out.start[k], row.index, row.count * sizeof(int))
        copy(row.count, row.values, out.values + out.start[k])
        out.start[k + 1] = out.start[k] + row.count
    return 0


cdef int sparse_columns(const WorkingSet* self, Compressed* out, Arena* arena) except -1 nogil:
    cdef Compressed whole = self.lp.A.csr
    cdef const int* place = places_of(self, arena)
    cdef int i, k, entries = 0
    for k in range(whole.start[self.short]):
        entries += self.inside[whole.index[k]]
    new_compressed(out, self.short, entries, arena)
    entries = 0
    for i in range(self.short):
        for k in range(whole.start[i], whole.start[i + 1]):
            if self.inside[whole.index[k]]:
                out.index[entries], out.values[entries] = place[whole.index[k]], whole.values[k]
                entries += 1
        out.start[i + 1] = entries
    return 0


cdef int gather(
    const WorkingSet* self, int rows, int cols, Matrix* out, Arena* arena
) except -1 nogil:
    cdef Compressed csr
    cdef double* entries
    if self.strategy != CROSSWISE:
        entries = doubles(arena, <Py_ssize_t>rows * cols)
        if self.tall:
            gather_rows(self, entries)
        else:
            gather_columns(self, entries, arena)
        out[0] = dense_matrix(rows, cols, entries)
    else:
        (sparse_rows if self.tall else sparse_columns)(self, &csr, arena)
        out[0] = sparse_matrix(cols, csr)
    return 0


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


cdef int extract(
    const WorkingSet* self, bint stands_for_all, LP* part, Arena* arena
) except -1 nogil:
    cdef const LP* lp = self.lp
    cdef int k, rows = self.count if self.tall else self.short
    cdef int cols = self.short if self.tall else self.count
    cdef double* lower = doubles(arena, rows + cols)
    cdef double* upper = doubles(arena, rows + cols)
    cdef int short_from = 0 if self.tall else lp.A.cols, short_to = 0 if self.tall else cols
    cdef int long_to = cols if self.tall else 0
    copy(self.short, lp.lower + short_from, lower + short_to)
    copy(self.short, lp.upper + short_from, upper + short_to)
    for k in range(self.count):
        lower[long_to + k] = lp.lower[self.first + self.members[k]]
        upper[long_to + k] = lp.upper[self.first + self.members[k]]
    part[0] = LP(lp.A, lp.cost, lower, upper, lp.offset)
    gather(self, rows, cols, &part.A, arena)
    if self.tall:
        return 0

    cdef double* cost = doubles(arena, cols)
    cdef double* moved = doubles(arena, rows)  # by the columns that are left out
    copy(self.long, self.resting, self.work)
    if stands_for_all:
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


cdef signed char* gather_basis(
    const WorkingSet* self, const signed char* whole, Arena* arena
) except NULL nogil:
    cdef signed char* out = <signed char*>take(arena, <size_t>self.short + self.count)
    cdef signed char* members = out + (self.short if self.tall else 0)
    cdef int k
    if self.tall:
        memcpy(out, whole, self.short)
    else:
        memcpy(out + self.count, whole + self.long, self.short)
    for k in range(self.count):
        members[k] = whole[self.first + self.members[k]]
    return out
