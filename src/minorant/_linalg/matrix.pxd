from minorant._base.arena cimport Arena
from minorant._base.hints cimport prefetch
from minorant._base.pool cimport Pool
from minorant._kernels.products cimport Lines

cdef enum:
    MAX_VARIABLES = 1_000_000_000  # rows plus columns: each has two sides, counted in 32 bits

# Compressed lines: line i holds index[start[i]:start[i + 1]], each at most once, in any order.
cdef struct Compressed:
    int count
    int* start
    int* index
    double* values

# A dense or a sparse matrix.
cdef struct Matrix:
    int rows, cols
    bint is_sparse
    Lines lines  # dense: its rows, or its columns if `by_columns`
    bint by_columns
    Py_ssize_t counted  # dense: its nonzeros, or −1 if nobody has stored them
    Compressed csr  # sparse: its rows, with no stored zero
    bint is_ordered  # sparse: the indices in each row are known to ascend
    Compressed csc  # sparse: its columns; start is NULL until `add_columns`
    Pool* pool  # sparse: the threads for its products and its factorisation, or NULL

# A linear program: minimise cost·x + offset subject to lower <= (x, Ax) <= upper.
# Its variables are the structural ones, x, and then the logical ones, Ax. A "line" of a matrix is
# a row or a column.
cdef struct LP:
    Matrix A
    const double* cost
    const double* lower  # per variable; −∞ where absent
    const double* upper  # per variable; +∞ where absent
    double offset

cdef struct Row:  # of either storage; a dense one has no `index`, and may hold zeros
    int count
    const int* index
    const double* values

cdef Matrix dense_matrix(int rows, int cols, const double* values) noexcept nogil  # row-major
cdef Matrix sparse_matrix(int cols, Compressed csr) noexcept nogil
# Some rows of A, in its own arrays. They serve for products only.
cdef Matrix rows_of(const Matrix* A, int first, int count) noexcept nogil

cdef void multiply(const Matrix* A, const double* x, double* out) noexcept nogil  # Ax
cdef void multiply_transposed(const Matrix* A, const double* y, double* out) noexcept nogil  # Aᵀy
cdef void multiply_sizes(const Matrix* A, const double* x, double* out) noexcept nogil  # |A||x|
cdef void multiply_sizes_transposed(const Matrix* A, const double* y, double* out) noexcept nogil
# Entry i of |A||x|. A dense A must be stored by rows.
cdef double row_size(const Matrix* A, Py_ssize_t i, const double* x) noexcept nogil

cdef Py_ssize_t nonzeros(const Matrix* A) noexcept nogil
cdef int new_compressed(
    Compressed* out, int count, Py_ssize_t entries, Arena* arena
) except -1 nogil
# `out` has its count and its room, and starts at 0.
cdef void transpose(const Compressed* lines, Compressed out) noexcept nogil
# `out` is A in sparse form, sharing A's arrays if A is sparse. A dense A must be stored by rows.
cdef int as_sparse(const Matrix* A, Matrix* out, Arena* arena) except -1 nogil
# Whether a sparse A has every entry, in order, so that its values are a dense array as they lie.
cdef bint is_dense_in_place(const Matrix* A) noexcept nogil
cdef int make_dense(Matrix* A, Arena* arena) except -1 nogil  # by rows; A is sparse
# Row i, with its zeros.
cdef void copy_row(const Matrix* A, Py_ssize_t i, double* out) noexcept nogil
# The columns have ascending indices.
cdef int add_columns(Matrix* A, Arena* arena) except -1 nogil


cdef inline Row row_of(const Matrix* A, Py_ssize_t i) noexcept nogil:
    """A dense A must be stored by rows."""
    if not A.is_sparse:
        return Row(A.cols, NULL, A.lines.values + i * A.lines.stride)
    cdef int start = A.csr.start[i]
    return Row(A.csr.start[i + 1] - start, A.csr.index + start, A.csr.values + start)


cdef inline int column_at(Row row, Py_ssize_t k) noexcept nogil:
    return k if row.index == NULL else row.index[k]


cdef inline void prefetch_row(const Matrix* A, Py_ssize_t i) noexcept nogil:
    """Its first and last entries. The processor itself follows a long one."""
    cdef Row row = row_of(A, i)
    prefetch(row.values, 0)
    prefetch(row.values, row.count * sizeof(double))
    if A.is_sparse:
        prefetch(row.index, 0)
        prefetch(row.index, row.count * sizeof(int))
