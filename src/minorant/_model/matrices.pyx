"""The matrix of a Problem: read from the user's, joined to another, changed or cut down."""

cimport numpy as cnp
from cpython.bytes cimport PyBytes_AsString, PyBytes_FromStringAndSize
from libc.limits cimport INT_MAX
from libc.string cimport memcmp, memcpy, memset

from minorant._kernels.vector cimport all_finite, copy, count_nonzeros, fill
from minorant._linalg.matrix cimport (
    MAX_VARIABLES, Compressed, Matrix, Row, column_at, dense_matrix, nonzeros, row_of,
    sparse_matrix,
)
from minorant._model.arrays cimport (
    data, is_real_array, new_vector, read_only_view, real_array, require_finite,
)

import sys

import numpy as np

cnp.import_array()

cdef extern from "machine.h":
    void prefer_huge_pages(char* start, size_t size)

# From this many bytes, page faults cost several times as much as filling the arrays.
cdef const size_t LARGE_MATRIX = 1 << 22


cdef bint is_sparse(A) except -1:
    sparse = sys.modules.get("scipy.sparse")  # whoever has a sparse matrix has imported it
    return sparse is not None and sparse.issparse(A)


cdef int check_shape(tuple shape, Py_ssize_t cols) except -1:
    if len(shape) != 2 or shape[1] != cols:
        raise ValueError(
            f"A has shape {shape}; it must have two dimensions and {cols} columns, "
            "one per entry of c"
        )
    if shape[0] + cols > MAX_VARIABLES:
        raise ValueError(
            f"A has shape {shape}; the limit on rows plus columns is {MAX_VARIABLES:,}"
        )
    return 0


cdef int check_entries(Py_ssize_t entries) except -1:
    if entries > INT_MAX:
        raise ValueError(f"A has {entries:,} entries; the limit for a sparse matrix is {INT_MAX:,}")
    return 0


cdef bytes new_lines(Compressed* out, Py_ssize_t count, Py_ssize_t entries):
    check_entries(entries)
    cdef size_t size = entries * sizeof(double) + (entries + count + 1) * sizeof(int)
    cdef bytes owner = PyBytes_FromStringAndSize(NULL, size)
    if size >= LARGE_MATRIX:
        prefer_huge_pages(PyBytes_AsString(owner), size)
    out.count, out.values = count, <double*>PyBytes_AsString(owner)
    out.index = <int*>(out.values + entries)
    out.start = out.index + entries
    out.start[0] = 0
    return owner


cdef inline Matrix ordered_matrix(int cols, Compressed csr) noexcept:
    cdef Matrix A = sparse_matrix(cols, csr)
    A.is_ordered = True
    return A


cdef tuple csr_arrays(bytes owner, const Matrix* A):
    cdef char* first = PyBytes_AsString(owner)
    return (
        np.frombuffer(owner, np.float64, nonzeros(A)),
        np.frombuffer(owner, np.intc, nonzeros(A), <char*>A.csr.index - first),
        np.frombuffer(owner, np.intc, A.rows + 1, <char*>A.csr.start - first),
    )


cdef bint is_ascending(Compressed lines, unsigned length) noexcept nogil:
    """Within range, in every line. Flat loops are vectorised, and short lines would not be."""
    cdef const int* index = lines.index
    cdef int line, p, descents = 0, strays = 0, entries = lines.start[lines.count]
    for p in range(entries):
        strays |= <unsigned>index[p] >= length
    for p in range(1, entries):
        descents += index[p] <= index[p - 1]
    for line in range(lines.count):
        p = lines.start[line]
        if 0 < p < lines.start[line + 1]:
            descents -= index[p] <= index[p - 1]
    return strays == 0 and descents == 0


cdef void drop_zeros(Compressed lines) noexcept nogil:
    cdef int line, p, end = 0, entries = 0
    for line in range(lines.count):
        p, end = end, lines.start[line + 1]
        for p in range(p, end):
            lines.index[entries], lines.values[entries] = lines.index[p], lines.values[p]
            entries += lines.values[entries] != 0
        lines.start[line + 1] = entries


cdef bint make_canonical(Compressed lines, int length) noexcept nogil:
    """Drop the zeros. False unless the indices ascend within range and the values are finite. It is
    the copy that is checked, as the owner may change the arrays at any time."""
    cdef int entries = lines.start[lines.count]
    if not (is_ascending(lines, length) and all_finite(entries, lines.values)):
        return False
    if count_nonzeros(entries, lines.values) < entries:
        drop_zeros(lines)
    return True


cdef bint copy_rows(Compressed given, int room, Compressed out) noexcept nogil:
    """False unless the starts ascend from 0 within the room."""
    cdef int line, descents = 0
    memcpy(out.start, given.start, (<size_t>given.count + 1) * sizeof(int))
    for line in range(out.count):
        descents |= out.start[line + 1] < out.start[line]
    cdef int entries = out.start[out.count]
    if descents or out.start[0] != 0 or entries > room:
        return False
    memcpy(out.index, given.index, entries * sizeof(int))
    copy(entries, given.values, out.values)
    return True


cdef bint count_rows(const int* index, int entries, Compressed out) noexcept nogil:
    """Set the starts. False if an index is out of range."""
    cdef unsigned i
    cdef int p
    memset(out.start, 0, (<size_t>out.count + 1) * sizeof(int))
    for p in range(entries):
        i = index[p]
        if i >= <unsigned>out.count:
            return False
        out.start[i + 1] += 1
    for p in range(out.count):
        out.start[p + 1] += out.start[p]
    return True


cdef bint is_constant(const double* values, int count) noexcept nogil:
    return count > 0 and memcmp(values, values + 1, (count - 1) * sizeof(double)) == 0


cdef bint copy_columns(Compressed given, int room, Compressed out, int* cursor) noexcept nogil:
    """As rows, with no copy in between. So each start and index is checked where it is used, and
    every row must come out as long as it was counted. Equal values, as in a transport problem,
    need not be scattered."""
    cdef int j, end, place, p = 0, entries = given.start[given.count]
    cdef unsigned i
    if given.start[0] != 0 or not 0 <= entries <= room or not count_rows(given.index, entries, out):
        return False
    cdef bint are_equal = is_constant(given.values, entries)
    if are_equal:
        fill(entries, given.values[0], out.values)
    memcpy(cursor, out.start, out.count * sizeof(int))
    for j in range(given.count):
        end = given.start[j + 1]
        if not p <= end <= entries:
            return False
        while p < end:
            i = given.index[p]
            if i >= <unsigned>out.count or cursor[i] == entries:
                return False
            place = cursor[i]
            cursor[i], out.index[place] = place + 1, j
            if not are_equal:
                out.values[place] = given.values[p]
            p += 1
    return memcmp(cursor, out.start + 1, out.count * sizeof(int)) == 0


cdef inline bint is_int_vector(array) noexcept:
    return (
        cnp.PyArray_CheckExact(array) and cnp.PyArray_TYPE(array) == cnp.NPY_INT
        and cnp.PyArray_ISCARRAY_RO(array) and cnp.PyArray_NDIM(array) == 1
    )


cdef bytes read_canonical(tuple arrays, bint by_columns, int rows, int cols, Matrix* out):
    """None if SciPy must tidy the arrays first, which takes longer than a small solve."""
    cdef Compressed given, csr
    values, index, start = arrays
    if not (is_real_array(values) and is_int_vector(index) and is_int_vector(start)):
        return None
    given = Compressed(
        cols if by_columns else rows,
        <int*>cnp.PyArray_DATA(start), <int*>cnp.PyArray_DATA(index), data(values),
    )
    cdef Py_ssize_t room = cnp.PyArray_SIZE(index)
    if cnp.PyArray_SIZE(start) != given.count + 1 or cnp.PyArray_SIZE(values) != room:
        return None
    owner = new_lines(&csr, rows, room)
    if by_columns:
        cursor = PyBytes_FromStringAndSize(NULL, rows * sizeof(int))
        if not copy_columns(given, room, csr, <int*>PyBytes_AsString(cursor)):
            return None
    elif not copy_rows(given, room, csr):
        return None
    if not make_canonical(csr, cols):
        return None
    out[0] = ordered_matrix(cols, csr)
    return owner


cdef tuple canonical_arrays(A):
    if A.dtype.kind not in "biuf":
        raise TypeError(f"A has the type {A.dtype}; it must be real")
    if A.format in ("csr", "csc", "bsr"):
        try:  # SciPy's conversions trust the indices
            A = A.copy()
            A.check_format(full_check=True)
        except ValueError as error:
            raise ValueError(f"A is a malformed sparse matrix: {error}") from None
    csr = sys.modules["scipy.sparse"].csr_array(A.astype(np.float64, copy=False))
    csr.sum_duplicates()
    for entry in np.flatnonzero(~np.isfinite(csr.data)):
        row = np.searchsorted(csr.indptr, entry, side="right") - 1
        raise ValueError(f"A[{row}, {csr.indices[entry]}] is {csr.data[entry]}; it must be finite")
    return (
        np.require(csr.data, np.float64, "CAE"),
        np.require(csr.indices, np.intc, "CAE"),
        np.require(csr.indptr, np.intc, "CAE"),
    )


cdef bytes read_sparse(A, Py_ssize_t cols, Matrix* out):
    cdef tuple shape = A.shape
    check_shape(shape, cols)
    owner, format = None, A.format
    if format == "csr" or format == "csc":
        owner = read_canonical((A.data, A.indices, A.indptr), format == "csc", shape[0], cols, out)
    if owner is None:
        check_entries(A.nnz)
        owner = read_canonical(canonical_arrays(A), False, shape[0], cols, out)
    if owner is None:
        raise ValueError("A is a malformed sparse matrix")
    return owner


cdef object read_matrix(A, Py_ssize_t cols, Matrix* out):
    if not cnp.PyArray_CheckExact(A) and is_sparse(A):
        return read_sparse(A, cols, out)
    cdef cnp.ndarray dense = real_array("A", () if A is None else A)
    if cnp.PyArray_NDIM(dense) == 1 and cnp.PyArray_SIZE(dense) == 0:
        dense = dense.reshape(0, cols)
    if (
        cnp.PyArray_NDIM(dense) != 2
        or cnp.PyArray_DIM(dense, 1) != cols
        or cnp.PyArray_DIM(dense, 0) + cols > MAX_VARIABLES
    ):
        check_shape(np.shape(dense), cols)
    require_finite("A", dense)
    out[0] = dense_matrix(cnp.PyArray_DIM(dense, 0), cols, data(dense))
    # A view pins the buffer and the shape, whatever the caller then does to their own array.
    return read_only_view(dense)


cdef cnp.ndarray new_dense(Py_ssize_t rows, Py_ssize_t cols, Matrix* out):
    cdef cnp.ndarray dense = new_vector(rows * cols).reshape(rows, cols)
    out[0] = dense_matrix(rows, cols, data(dense))
    return dense


cdef inline int append_row(Compressed csr, int entries, int room, Row row, int shift) noexcept:
    """The owner of a dense row may have added entries since they were counted."""
    cdef int k
    for k in range(row.count):
        if row.values[k] != 0 and entries < room:
            csr.index[entries], csr.values[entries] = column_at(row, k) + shift, row.values[k]
            entries += 1
    return entries


cdef object join_matrices(const Matrix* A, const Matrix* B, bint below, Matrix* out):
    cdef Py_ssize_t rows = <Py_ssize_t>A.rows + below * B.rows, cols = A.cols
    cdef Py_ssize_t i, first_row = below * A.rows, room
    cdef int entries = 0, shift = 0 if below else A.cols
    cdef Compressed csr
    cols += 0 if below else B.cols
    check_shape((rows, cols), cols)
    if not (A.is_sparse or B.is_sparse):
        owner = new_dense(rows, cols, out)
        for i in range(A.rows):
            copy(A.cols, row_of(A, i).values, data(owner) + i * cols)
        for i in range(B.rows):
            copy(B.cols, row_of(B, i).values, data(owner) + (first_row + i) * cols + shift)
        return owner
    room = nonzeros(A) + nonzeros(B)
    owner = new_lines(&csr, rows, room)
    for i in range(rows):
        if i < A.rows:
            entries = append_row(csr, entries, room, row_of(A, i), 0)
        if i >= first_row:
            entries = append_row(csr, entries, room, row_of(B, i - first_row), shift)
        csr.start[i + 1] = entries
    out[0] = ordered_matrix(cols, csr)
    return owner


cdef object replace_entries(const Matrix* A, Triplets changes, Matrix* out):
    cdef Py_ssize_t i, k = 0
    cdef int j, p, entries = 0
    cdef double value = 0
    cdef Compressed csr
    if not A.is_sparse:
        owner = new_dense(A.rows, A.cols, out)
        copy(<Py_ssize_t>A.rows * A.cols, A.lines.values, data(owner))
        for k in range(changes.count):
            data(owner)[<Py_ssize_t>changes.rows[k] * A.cols + changes.cols[k]] = changes.values[k]
        return owner
    owner = new_lines(&csr, A.rows, nonzeros(A) + changes.count)
    for i in range(A.rows):
        p = A.csr.start[i]
        while True:
            j = A.csr.index[p] if p < A.csr.start[i + 1] else A.cols
            if k < changes.count and changes.rows[k] == i:
                j = min(j, changes.cols[k])
            if j == A.cols:
                break
            if p < A.csr.start[i + 1] and A.csr.index[p] == j:
                value, p = A.csr.values[p], p + 1
            while k < changes.count and changes.rows[k] == i and changes.cols[k] == j:
                value, k = changes.values[k], k + 1
            csr.index[entries], csr.values[entries] = j, value
            entries += value != 0
        csr.start[i + 1] = entries
    out[0] = ordered_matrix(A.cols, csr)
    return owner


cdef object select_lines(const Matrix* A, int rows, int cols, const int* origin, Matrix* out):
    cdef Py_ssize_t i, k, entries = 0
    cdef Compressed csr
    cdef Row row
    if not A.is_sparse:
        owner = new_dense(rows, cols, out)
        for i in range(rows):
            row = row_of(A, origin[cols + i] - A.cols)
            for k in range(cols):
                data(owner)[i * cols + k] = row.values[origin[k]]
        return owner
    cdef cnp.ndarray numbers = np.full(A.cols, -1, np.intc)
    cdef int* new_number = <int*>cnp.PyArray_DATA(numbers)
    for k in range(cols):
        new_number[origin[k]] = k
    owner = new_lines(&csr, rows, nonzeros(A))
    for i in range(rows):
        row = row_of(A, origin[cols + i] - A.cols)
        for k in range(row.count):
            csr.index[entries], csr.values[entries] = new_number[row.index[k]], row.values[k]
            entries += csr.index[entries] >= 0
        csr.start[i + 1] = entries
    out[0] = ordered_matrix(cols, csr)
    return owner
