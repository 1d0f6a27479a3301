"""One matrix type over dense and sparse storage, with its products and conversions."""

from libc.limits cimport INT_MAX
from libc.math cimport fabs
from libc.string cimport memset

from minorant._base.arena cimport Arena, doubles, ints, zeros
from minorant._base.pool cimport Pool, share, share_start
from minorant._kernels.products cimport Lines, combine_lines, dot_lines
from minorant._kernels.vector cimport copy, count_nonzeros, fill

# Fewer entries than this do not repay handing them to another thread.
cdef const int ENTRIES_PER_PIECE = 30_000

cdef struct SharedProduct:
    const Compressed* lines
    const double* x
    double* out
    int pieces


cdef Matrix dense_matrix(int rows, int cols, const double* values) noexcept nogil:
    cdef Matrix A
    memset(&A, 0, sizeof(Matrix))
    A.rows, A.cols, A.counted = rows, cols, -1
    A.lines = Lines(values, rows, cols, cols)
    return A


cdef Matrix sparse_matrix(int cols, Compressed csr) noexcept nogil:
    cdef Matrix A = dense_matrix(csr.count, cols, NULL)
    A.is_sparse = True
    A.csr = csr
    return A


cdef Matrix rows_of(const Matrix* A, int first, int count) noexcept nogil:
    if A.is_sparse:
        return sparse_matrix(
            A.cols, Compressed(count, A.csr.start + first, A.csr.index, A.csr.values)
        )
    return dense_matrix(count, A.cols, A.lines.values + first * A.lines.stride)


cdef inline double term(double a, double b, bint sizes) noexcept nogil:
    return fabs(a * b) if sizes else a * b


cdef inline void gather(Compressed B, const double* x, double* out, bint sizes) noexcept nogil:
    cdef Py_ssize_t i, p
    cdef double sum
    for i in range(B.count):
        sum = 0
        for p in range(B.start[i], B.start[i + 1]):
            sum += term(B.values[p], x[B.index[p]], sizes)
        out[i] = sum


cdef inline void scatter(
    Compressed B, int length, const double* y, double* out, bint sizes
) noexcept nogil:
    cdef Py_ssize_t i, p
    cdef double weight
    fill(length, 0, out)
    for i in range(B.count):
        weight = y[i]
        if weight == 0:  # as are nearly all the duals of a tall LP
            continue
        for p in range(B.start[i], B.start[i + 1]):
            out[B.index[p]] += term(B.values[p], weight, sizes)


cdef inline void forward(const Matrix* A, const double* x, double* out, bint sizes) noexcept nogil:
    if A.is_sparse:
        gather(A.csr, x, out, sizes)
    elif A.by_columns:
        combine_lines(A.lines, x, out, sizes)
    else:
        dot_lines(A.lines, x, out, sizes)


cdef inline void backward(const Matrix* A, const double* y, double* out, bint sizes) noexcept nogil:
    if A.is_sparse:
        scatter(A.csr, A.cols, y, out, sizes)
    elif A.by_columns:
        dot_lines(A.lines, y, out, sizes)
    else:
        combine_lines(A.lines, y, out, sizes)


cdef void gather_piece(void* context, int piece, int thread) noexcept nogil:
    cdef const SharedProduct* product = <SharedProduct*>context
    cdef Compressed B = product.lines[0]
    cdef Py_ssize_t first = share_start(B.count, piece, product.pieces)
    B.count = <int>(share_start(B.count, piece + 1, product.pieces) - first)
    B.start += first
    gather(B, product.x, product.out + first, False)


cdef inline bint gather_on_threads(
    Pool* pool, const Compressed* lines, const double* x, double* out
) noexcept nogil:
    """False if one thread had better do it."""
    if pool == NULL or pool.size == 1 or lines.start == NULL:
        return False
    cdef SharedProduct product = SharedProduct(
        lines, x, out, lines.start[lines.count] // ENTRIES_PER_PIECE
    )
    if product.pieces > 1:
        share(pool, gather_piece, &product, product.pieces)
    return product.pieces > 1


cdef void multiply(const Matrix* A, const double* x, double* out) noexcept nogil:
    if not gather_on_threads(A.pool, &A.csr, x, out):
        forward(A, x, out, False)


cdef void multiply_transposed(const Matrix* A, const double* y, double* out) noexcept nogil:
    if not gather_on_threads(A.pool, &A.csc, y, out):
        backward(A, y, out, False)


cdef void multiply_sizes(const Matrix* A, const double* x, double* out) noexcept nogil:
    forward(A, x, out, True)


cdef void multiply_sizes_transposed(const Matrix* A, const double* y, double* out) noexcept nogil:
    backward(A, y, out, True)


cdef double row_size(const Matrix* A, Py_ssize_t i, const double* x) noexcept nogil:
    cdef double size
    if A.is_sparse:
        gather(Compressed(1, A.csr.start + i, A.csr.index, A.csr.values), x, &size, True)
    else:
        dot_lines(Lines(A.lines.values + i * A.lines.stride, 1, A.cols, 0), x, &size, True)
    return size


cdef Py_ssize_t nonzeros(const Matrix* A) noexcept nogil:
    if A.is_sparse:
        return A.csr.start[A.rows]
    if A.counted >= 0:
        return A.counted
    if A.lines.stride == A.lines.length:
        return count_nonzeros(A.lines.count * A.lines.length, A.lines.values)
    cdef Py_ssize_t i, count = 0
    for i in range(A.lines.count):
        count += count_nonzeros(A.lines.length, A.lines.values + i * A.lines.stride)
    return count


cdef int too_many_entries(Py_ssize_t entries) except -1 with gil:
    raise MemoryError(f"a sparse matrix of {entries:,} entries does not fit in 32-bit indices")


cdef int new_compressed(
    Compressed* out, int count, Py_ssize_t entries, Arena* arena
) except -1 nogil:
    if entries > INT_MAX:
        too_many_entries(entries)
    out.count = count
    out.start = ints(arena, <Py_ssize_t>count + 1)
    out.index = ints(arena, entries)
    out.values = doubles(arena, entries)
    out.start[0] = 0
    return 0


cdef void transpose(const Compressed* lines, Compressed out) noexcept nogil:
    cdef int i, j, p, count, placed = 0, entries = lines.start[lines.count], length = out.count
    cdef int* cursor = out.start + 1  # runs from each line's start to its end
    memset(cursor, 0, length * sizeof(int))
    for p in range(entries):
        cursor[lines.index[p]] += 1
    for j in range(length):
        count = cursor[j]
        cursor[j] = placed
        placed += count
    for i in range(lines.count):
        for p in range(lines.start[i], lines.start[i + 1]):
            j = lines.index[p]
            out.index[cursor[j]] = i
            out.values[cursor[j]] = lines.values[p]
            cursor[j] += 1


cdef int as_sparse(const Matrix* A, Matrix* out, Arena* arena) except -1 nogil:
    if A.is_sparse:
        out[0] = A[0]
        return 0
    cdef Compressed csr
    cdef const double* row
    cdef int i, j, entries = 0
    cdef Py_ssize_t room = nonzeros(A)  # the owner of A may add entries at any time
    new_compressed(&csr, A.rows, room, arena)
    for i in range(A.rows):
        row = A.lines.values + i * A.lines.stride
        for j in range(A.cols):
            if row[j] != 0 and entries < room:
                csr.index[entries] = j
                csr.values[entries] = row[j]
                entries += 1
        csr.start[i + 1] = entries
    out[0] = sparse_matrix(A.cols, csr)
    return 0


cdef bint is_dense_in_place(const Matrix* A) noexcept nogil:
    return A.is_sparse and A.is_ordered and nonzeros(A) == <double>A.rows * A.cols


cdef int make_dense(Matrix* A, Arena* arena) except -1 nogil:
    cdef Compressed csr = A.csr
    cdef double* entries = csr.values
    cdef Py_ssize_t i, p, cols = A.cols, count = nonzeros(A)
    if not is_dense_in_place(A):
        entries = zeros(arena, A.rows * cols)
        for i in range(csr.count):
            for p in range(csr.start[i], csr.start[i + 1]):
                entries[i * cols + csr.index[p]] = csr.values[p]
    A[0] = dense_matrix(A.rows, A.cols, entries)
    A.counted = count
    return 0


cdef void copy_row(const Matrix* A, Py_ssize_t i, double* out) noexcept nogil:
    cdef Row row = row_of(A, i)
    cdef int k
    if not A.is_sparse:
        copy(A.cols, row.values, out)
        return
    fill(A.cols, 0, out)
    for k in range(row.count):
        out[row.index[k]] = row.values[k]


cdef int add_columns(Matrix* A, Arena* arena) except -1 nogil:
    if A.csc.start == NULL:
        new_compressed(&A.csc, A.cols, nonzeros(A), arena)
        transpose(&A.csr, A.csc)
    return 0
