"""The user's linear program."""

cimport cython
cimport numpy as cnp
from libc.limits cimport INT_MAX
from libc.math cimport INFINITY

from minorant._kernels.matrix cimport (
    MAX_VARIABLES, Compressed, Matrix, dense_matrix, nonzeros, sparse_matrix,
)
from minorant._kernels.vector cimport all_finite, copy
from minorant._model.arrays cimport (
    data, flag, new_vector, read_bound, read_only_view, real_array, require_finite, require_length,
)

import importlib
import sys

import numpy as np

cnp.import_array()

cdef enum:
    PICKLE_VERSION = 1

NO_LOWER, NO_UPPER = -INFINITY, INFINITY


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


cdef object read_sparse(A, Py_ssize_t cols, Matrix* out):
    check_shape(A.shape, cols)
    if A.nnz > INT_MAX:
        raise ValueError(f"A has {A.nnz:,} entries; the limit for a sparse matrix is {INT_MAX:,}")
    if A.dtype.kind not in "biuf":
        raise TypeError(f"A has the type {A.dtype}; it must be real")
    if A.format in ("csr", "csc", "bsr"):
        A = A.copy()
        try:  # SciPy's conversions trust the indices
            A.check_format(full_check=True)
        except ValueError as error:
            raise ValueError(f"A is a malformed sparse matrix: {error}") from None
    csr = sys.modules["scipy.sparse"].csr_array(A.astype(np.float64, copy=False))
    csr.sum_duplicates()
    csr.eliminate_zeros()
    csr.indptr = read_only_view(np.ascontiguousarray(csr.indptr, dtype=np.intc))
    csr.indices = read_only_view(np.ascontiguousarray(csr.indices, dtype=np.intc))
    csr.data = read_only_view(np.ascontiguousarray(csr.data))
    if not all_finite(csr.nnz, data(csr.data)):
        entry = np.flatnonzero(~np.isfinite(csr.data))[0]
        row = np.searchsorted(csr.indptr, entry, side="right") - 1
        raise ValueError(f"A[{row}, {csr.indices[entry]}] is {csr.data[entry]}; it must be finite")
    out[0] = sparse_matrix(cols, Compressed(
        csr.shape[0],
        <int*>cnp.PyArray_DATA(csr.indptr),
        <int*>cnp.PyArray_DATA(csr.indices),
        data(csr.data),
    ))
    return csr


@cython.final
@cython.internal
cdef class MatrixOf:
    """Stands for the matrix of a problem, which needs no second check."""

    cdef Problem problem


cdef object read_matrix(A, Py_ssize_t cols, Matrix* out):
    if type(A) is MatrixOf:
        out[0] = (<MatrixOf>A).problem.lp.A
        return (<MatrixOf>A).problem.matrix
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


cdef tuple read_names(str name, names, Py_ssize_t length, str per):
    if names is None:
        return None
    if isinstance(names, (str, bytes)) or not hasattr(names, "__iter__"):
        raise TypeError(f"{name} is {names!r}; it must be a sequence of strings")
    names = tuple(names)
    if len(names) != length:
        raise ValueError(f"{name} has {len(names)} names; it must have {length}, one per {per}")
    for i, entry in enumerate(names):
        if not isinstance(entry, str):
            raise TypeError(f"{name}[{i}] is {entry!r}; it must be a string")
    return tuple(map(str, names))


cdef double read_offset(offset) except? -1:
    if type(offset) is float and -INFINITY < <double>offset < INFINITY:
        return offset
    cdef cnp.ndarray array = real_array("offset", offset)
    if cnp.PyArray_NDIM(array) != 0:
        raise ValueError(f"offset has shape {np.shape(array)}; it must be one number")
    require_finite("offset", array)
    return data(array)[0]


@cython.final
cdef class Problem:
    """Problem(c, A=None, *, row_lower=NO_LOWER, row_upper=NO_UPPER, lower=0.0, upper=NO_UPPER, \
offset=0.0, maximize=False, row_names=None, col_names=None)
--

    A linear program: optimise ``c @ x + offset`` subject to
    ``row_lower <= A @ x <= row_upper`` and ``lower <= x <= upper``.

    `A` is any array-like or SciPy sparse matrix. Scalar bounds broadcast, and a bound of 1e20 or
    beyond is infinite. The attributes are read-only. A C-ordered float64 `A` is shared with the
    caller, not copied; everything else is copied.
    """

    def __cinit__(
        self, c, A=None, *, row_lower=NO_LOWER, row_upper=NO_UPPER, lower=0.0, upper=NO_UPPER,
        offset=0.0, maximize=False, row_names=None, col_names=None,
    ):
        cdef cnp.ndarray cost = real_array("c", c)
        if cnp.PyArray_NDIM(cost) != 1:
            raise ValueError(f"c has shape {np.shape(cost)}; it must be a vector")
        require_finite("c", cost)
        cdef Py_ssize_t cols = cnp.PyArray_DIM(cost, 0)
        self.matrix = read_matrix(A, cols, &self.lp.A)
        cdef Py_ssize_t rows = self.lp.A.rows

        self.vectors = new_vector(cols + 2 * (cols + rows))
        cdef double* lowers = data(self.vectors) + cols
        cdef double* uppers = lowers + cols + rows
        copy(cols, data(cost), data(self.vectors))
        read_bound("lower", lower, cols, "column", lowers)
        read_bound("upper", upper, cols, "column", uppers)
        read_bound("row_lower", row_lower, rows, "row of A", lowers + cols)
        read_bound("row_upper", row_upper, rows, "row of A", uppers + cols)
        self.lp.cost, self.lp.lower, self.lp.upper = data(self.vectors), lowers, uppers
        self.lp.offset = read_offset(offset)

        self.maximize = flag("maximize", maximize)
        self.row_names = read_names("row_names", row_names, rows, "row of A")
        self.col_names = read_names("col_names", col_names, cols, "column")

    @staticmethod
    def inequality_form(A, b, c):
        """The paper's form (1): minimise ``b @ x`` subject to ``A.T @ x >= c``, with x free."""
        if not is_sparse(A):
            A = real_array("A", A)
            require_finite("A", A)
        if len(A.shape) != 2:
            raise ValueError(f"A has shape {A.shape}; it must have two dimensions")
        b, c = real_array("b", b), real_array("c", c)
        require_length("b", b, A.shape[0], "row of A")
        require_finite("b", b)
        cdef cnp.ndarray row_lower = new_vector(A.shape[1])
        read_bound("c", c, A.shape[1], "column of A", data(row_lower))
        return Problem(b, A.T, row_lower=row_lower, lower=-INFINITY)

    cdef cnp.ndarray part(self, const double* start, Py_ssize_t length):
        cdef Py_ssize_t first = start - data(self.vectors)
        return read_only_view(self.vectors)[first:first + length]

    @property
    def shape(self):
        """(rows, columns)"""
        return self.lp.A.rows, self.lp.A.cols

    @property
    def A(self):
        """An ndarray, or a `scipy.sparse.csr_array` if a sparse matrix was given."""
        if not self.lp.A.is_sparse:
            return read_only_view(self.matrix)
        csr = self.matrix
        return type(csr)((csr.data, csr.indices, csr.indptr), shape=csr.shape)

    @property
    def c(self):
        return self.part(self.lp.cost, self.lp.A.cols)

    @property
    def lower(self):
        return self.part(self.lp.lower, self.lp.A.cols)

    @property
    def upper(self):
        return self.part(self.lp.upper, self.lp.A.cols)

    @property
    def row_lower(self):
        return self.part(self.lp.lower + self.lp.A.cols, self.lp.A.rows)

    @property
    def row_upper(self):
        return self.part(self.lp.upper + self.lp.A.cols, self.lp.A.rows)

    @property
    def offset(self):
        return self.lp.offset

    def write(self, path, *, format=None):
        """Write an MPS or LP file, chosen by `format` or by the ending of `path`."""
        # The one call up the layers, made late so that the model does not depend on the files.
        importlib.import_module("minorant._files").write(self, path, format=format)

    def __repr__(self):
        return (
            f"<Problem: {'maximize' if self.maximize else 'minimize'}, {self.lp.A.rows:,} rows, "
            f"{self.lp.A.cols:,} columns, {nonzeros(&self.lp.A):,} nonzeros, "
            f"{'sparse' if self.lp.A.is_sparse else 'dense'}>"
        )

    def __reduce__(self):
        # Plain arrays only, so that the pickle does not depend on SciPy's classes.
        fields = {name: getattr(self, name) for name in PICKLED_FIELDS}
        if self.lp.A.is_sparse:
            fields["csr"] = self.matrix.data, self.matrix.indices, self.matrix.indptr
        else:
            fields["A"] = self.matrix
        return restore_problem, (PICKLE_VERSION, fields)


cdef Problem as_problem(problem):
    if not isinstance(problem, Problem):
        raise TypeError(f"problem is a {type(problem).__name__}; it must be a minorant.Problem")
    return problem


cdef Problem replaced(Problem problem, dict changes):
    cdef MatrixOf same = MatrixOf()
    same.problem = problem
    fields = {"A": same}
    for name, value in changes.items():
        if name not in CHANGEABLE:
            raise TypeError(f"{name!r} cannot be updated; these can: {', '.join(CHANGEABLE)}")
        if value is not None:
            fields[name] = value
    for name in CHANGEABLE:
        if name not in fields:
            fields[name] = getattr(problem, name)
    fields["c"] = real_array("c", fields["c"])
    require_length("c", fields["c"], problem.lp.A.cols, "column")
    if fields["A"] is not same:
        if not is_sparse(fields["A"]):
            fields["A"] = real_array("A", fields["A"]).copy()
        if fields["A"].shape != problem.shape:
            raise ValueError(f"A has shape {fields['A'].shape}; it must keep {problem.shape}")
    cdef Problem changed = Problem(maximize=problem.maximize, **fields)
    changed.row_names, changed.col_names = problem.row_names, problem.col_names
    return changed


CHANGEABLE = ("c", "A", "row_lower", "row_upper", "lower", "upper", "offset")
PICKLED_FIELDS = (
    "c", "row_lower", "row_upper", "lower", "upper", "offset", "maximize", "row_names", "col_names",
)


def restore_problem(version, fields):
    """Stored pickles call this by its module and name: neither may change."""
    if version > PICKLE_VERSION:
        raise ValueError(f"this Problem was pickled by a later minorant (format {version})")
    fields = dict(fields)
    if "csr" in fields:
        shape = len(fields["row_lower"]), len(fields["c"])
        fields["A"] = importlib.import_module("scipy.sparse").csr_array(fields.pop("csr"), shape)
    return Problem(**fields)
