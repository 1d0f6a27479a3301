"""Folding: a class of columns becomes their sum, and a class of rows its first."""

from libc.math cimport fabs

from minorant._base.arena cimport Arena, Mark, doubles, ints, rewind, zeros
from minorant._base.precision cimport ROUNDING
from minorant._base.watch cimport Watch
from minorant._linalg.matrix cimport LP, Compressed, Row, new_compressed, row_of, sparse_matrix
from minorant._transform.colouring cimport Classes, refine_colours


cdef int* number_classes(
    Folding* self, Classes classes, int lines, int first_original, int first
) noexcept nogil:
    """Gives each line's class, in the place of its leader. A leader precedes its class."""
    cdef int* number = classes.leader
    cdef int k, count = 0
    for k in range(lines):
        if number[k] == k:
            self.origin[first + count], number[k] = first_original + k, count
            count += 1
        else:
            number[k] = number[number[k]]
        self.members[first + number[k]] += 1
    return number


cdef inline Row leading_row(const Folding* self, int cols, int i) noexcept nogil:
    return row_of(&self.original.A, self.origin[cols + i] - self.original.A.cols)


cdef int fold_matrix(Folding* self, int rows, int cols, Arena* arena) except -1 nogil:
    """A sum that cancels to rounding error is no entry."""
    cdef Compressed csr
    cdef Row row
    cdef int i, j, k, entries = 0
    for i in range(rows):
        entries += min(leading_row(self, cols, i).count, cols)
    new_compressed(&csr, rows, entries, arena)
    cdef double* sums = zeros(arena, cols)
    cdef double* sizes = zeros(arena, cols)
    entries = 0
    for i in range(rows):
        row = leading_row(self, cols, i)
        for k in range(row.count):
            j = self.column_class[row.index[k]]
            sums[j] += row.values[k]
            sizes[j] += fabs(row.values[k])
        for k in range(row.count):
            j = self.column_class[row.index[k]]
            if fabs(sums[j]) > ROUNDING * sizes[j]:
                csr.index[entries], csr.values[entries] = j, sums[j]
                entries += 1
            sums[j] = sizes[j] = 0
        csr.start[i + 1] = entries
    self.lp.A = sparse_matrix(cols, csr)
    return 0


cdef int fold_vectors(Folding* self, Arena* arena) except -1 nogil:
    cdef const LP* original = self.original
    cdef int q, cols = self.lp.A.cols, variables = cols + self.lp.A.rows
    cdef double* cost = doubles(arena, cols)
    cdef double* lower = doubles(arena, variables)
    cdef double* upper = doubles(arena, variables)
    for q in range(cols):
        cost[q] = self.members[q] * original.cost[self.origin[q]]
    for q in range(variables):
        lower[q], upper[q] = original.lower[self.origin[q]], original.upper[self.origin[q]]
    self.lp.cost, self.lp.lower, self.lp.upper, self.lp.offset = cost, lower, upper, original.offset
    return 0


cdef bint fold(
    const LP* lp, double share, Folding* out, Arena* arena, Watch* watch
) except -1 nogil:
    cdef Mark mark = arena.top
    cdef Classes columns, rows
    if not refine_colours(lp, share, &columns, &rows, arena, watch):
        rewind(arena, mark)
        return False
    out.original = lp
    out.origin = ints(arena, columns.count + rows.count)
    out.members = zeros(arena, columns.count + rows.count)
    out.column_class = number_classes(out, columns, lp.A.cols, 0, 0)
    out.row_class = number_classes(out, rows, lp.A.rows, lp.A.cols, columns.count)
    fold_matrix(out, rows.count, columns.count, arena)
    fold_vectors(out, arena)
    return True


cdef void unfold_x(const Folding* self, const double* x, double* full_x) noexcept nogil:
    cdef int j
    for j in range(self.original.A.cols):
        full_x[j] = x[self.column_class[j]]


cdef void unfold_y(const Folding* self, const double* y, double* full_y) noexcept nogil:
    cdef const double* members = self.members + self.lp.A.cols
    cdef int i
    for i in range(self.original.A.rows):
        full_y[i] = y[self.row_class[i]] / members[self.row_class[i]]
