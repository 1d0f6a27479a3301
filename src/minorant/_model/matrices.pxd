# Each function describes its matrix in `out`, and returns the object that owns the memory: a
# row-major ndarray, or for a sparse matrix a bytes object, which nobody can write to.

from minorant._linalg.matrix cimport Matrix

cdef struct Triplets:  # in the order of the rows, and within one of the columns
    Py_ssize_t count
    const int* rows
    const int* cols
    const double* values

cdef bint is_sparse(A) except -1
# Check the user's A. A dense one is shared if it can be.
cdef object read_matrix(A, Py_ssize_t cols, Matrix* out)
# B below A, or to the right of it. The result is sparse if either is.
cdef object join_matrices(const Matrix* A, const Matrix* B, bint below, Matrix* out)
# The rows and columns of A that `origin` lists, as variables: the columns, and then the rows.
cdef object select_lines(const Matrix* A, int rows, int cols, const int* origin, Matrix* out)
# A with these entries. Of several in one place, the last counts.
cdef object replace_entries(const Matrix* A, Triplets changes, Matrix* out)
# The arrays of a sparse matrix, in the order that SciPy takes them.
cdef tuple csr_arrays(bytes owner, const Matrix* A)
