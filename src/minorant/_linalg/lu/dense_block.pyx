"""Dense LU with partial pivoting, for a nucleus that is or has become full.

LAPACK's dgetrf cannot pass over a dependent column, which the repair of a basis needs.
"""

from libc.math cimport fabs

from minorant._base.arena cimport doubles
from minorant._kernels.vector cimport axpy, fill, scale
from minorant._linalg.lu.elimination cimport ACTIVE, Elimination, record_pivot, runs_late
from minorant._linalg.lu.storage cimport Span, line_length, make_space, push

cdef enum:
    PANEL = 16  # columns that are updated together, while a column of L is in the cache

# The cost of a vectorised operation, beside one through an index.
cdef const double VECTOR_WORK = 0.05

cdef struct DenseBlock:  # column-major; the first `rank` columns and rows hold L and U
    double* values
    Py_ssize_t height, width, rank
    int* rows
    int* columns


cdef int gather_block(Elimination* self, DenseBlock* block) except -1 nogil:
    """The count lists are not read again, and lend their arrays."""
    cdef int line, p
    cdef Py_ssize_t j
    cdef int* place = self.row_lists.previous
    block[0] = DenseBlock(NULL, 0, 0, 0, self.row_lists.next, self.column_lists.next)
    for line in range(self.order):
        if self.step_of_row[line] == ACTIVE and line_length(&self.rows, line):
            block.rows[block.height], place[line] = line, block.height
            block.height += 1
    for line in range(self.candidates):
        if self.step_of_column[line] == ACTIVE:
            block.columns[block.width] = line
            block.width += 1
    if block.height * block.width > self.block_room:
        self.block = doubles(self.arena, 2 * block.height * block.width)
        self.block_room = 2 * block.height * block.width
    block.values = self.block
    cdef Span span
    for j in range(block.width):
        if runs_late(self, block.height):
            break
        span = self.columns.span[block.columns[j]]
        fill(block.height, 0, block.values + j * block.height)
        for p in range(span.start, span.end):
            block.values[j * block.height + place[self.columns.index[p]]] = self.columns.values[p]
    return 0


cdef inline void apply_step(
    const DenseBlock* block, Py_ssize_t k, Py_ssize_t first, Py_ssize_t last
) noexcept nogil:
    cdef const double* multipliers = block.values + k * block.height + k + 1
    cdef double* column
    cdef Py_ssize_t j
    for j in range(first, last):
        column = block.values + j * block.height + k
        if column[0] != 0:
            axpy(block.height - k - 1, -column[0], multipliers, column + 1, column + 1)


cdef bint pivot_in(DenseBlock* block, Py_ssize_t j, double least_pivot) noexcept nogil:
    """Make column j the next of the factors, unless it depends on those before it."""
    cdef double* values = block.values
    cdef double* column = values + j * block.height
    cdef Py_ssize_t i, k = block.rank, best = k, height = block.height
    for i in range(k + 1, height):
        if fabs(column[i]) > fabs(column[best]):
            best = i
    if not fabs(column[best]) >= least_pivot:
        return False
    for i from 0 <= i < block.width * height by height:
        values[i + k], values[i + best] = values[i + best], values[i + k]
    block.rows[k], block.rows[best] = block.rows[best], block.rows[k]
    block.columns[k] = block.columns[j]
    scale(k + 1, 1, column, values + k * height)
    scale(height - k - 1, 1 / column[k], column + k + 1, values + k * height + k + 1)
    block.rank += 1
    return True


cdef int record_factors(Elimination* self, const DenseBlock* block) except -1 nogil:
    cdef const double* column
    cdef Py_ssize_t i, k
    cdef int step
    for k in range(block.rank):
        if runs_late(self, block.height):
            break
        column = block.values + k * block.height
        step = record_pivot(self, block.rows[k], block.columns[k], column[k], block.height - k - 1)
        make_space(&self.U, block.columns[k], k, self.arena)
        for i in range(k):
            if column[i] != 0:
                push(&self.U, block.columns[k], block.rows[i], column[i])
        for i in range(k + 1, block.height):
            if column[i] != 0:
                push(&self.L, step, block.rows[i], column[i])
    return 0


cdef int eliminate_densely(Elimination* self) except -1 nogil:
    cdef DenseBlock block
    cdef Py_ssize_t j, k, last, first = 0
    gather_block(self, &block)
    while first < block.width and block.rank < block.height:
        if runs_late(self, <double>PANEL * block.rank * block.height):
            break
        last = min(first + PANEL, block.width)
        for k in range(block.rank):
            apply_step(&block, k, first, last)
        for j in range(first, last):
            if block.rank < block.height and pivot_in(&block, j, self.least_pivot):
                apply_step(&block, block.rank - 1, j + 1, last)
        first = last
    self.work += VECTOR_WORK * first * block.rank * block.height
    return record_factors(self, &block)
