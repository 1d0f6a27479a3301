"""The user's linear program."""

cimport cython
cimport numpy as cnp
from libc.math cimport INFINITY

from minorant._kernels.vector cimport copy
from minorant._linalg.matrix cimport Matrix, nonzeros
from minorant._model.arrays cimport (
    data, flag, new_vector, read_bound, read_only_view, real_array, require_finite, require_length,
)
from minorant._model.matrices cimport csr_arrays, is_sparse, read_matrix

import importlib

import numpy as np

cnp.import_array()

cdef enum:
    PICKLE_VERSION = 1

NO_LOWER, NO_UPPER = -INFINITY, INFINITY
cdef object BLANK = object()  # in place of c, for a Problem that is filled in afterwards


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
        if c is BLANK:
            return
        cdef cnp.ndarray cost = real_array("c", c)
        if cnp.PyArray_NDIM(cost) != 1:
            raise ValueError(f"c has shape {np.shape(cost)}; it must be a vector")
        require_finite("c", cost)
        cdef Py_ssize_t cols = cnp.PyArray_DIM(cost, 0)
        self.matrix = read_matrix(A, cols, &self.lp.A)
        cdef Py_ssize_t rows = self.lp.A.rows

        self.allot_vectors()
        copy(cols, data(cost), self.cost)
        read_bound("lower", lower, cols, "column", self.lowers)
        read_bound("upper", upper, cols, "column", self.uppers)
        read_bound("row_lower", row_lower, rows, "row of A", self.lowers + cols)
        read_bound("row_upper", row_upper, rows, "row of A", self.uppers + cols)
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

    cdef int allot_vectors(self) except -1:
        cdef Py_ssize_t cols = self.lp.A.cols, variables = cols + self.lp.A.rows
        self.vectors = new_vector(cols + 2 * variables)
        self.lp.cost = self.cost = data(self.vectors)
        self.lp.lower = self.lowers = self.cost + cols
        self.lp.upper = self.uppers = self.lowers + variables
        return 0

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
        sparse = importlib.import_module("scipy.sparse")
        return sparse.csr_array(csr_arrays(self.matrix, &self.lp.A), shape=self.shape)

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
            fields["csr"] = csr_arrays(self.matrix, &self.lp.A)
        else:
            fields["A"] = self.matrix
        return restore_problem, (PICKLE_VERSION, fields)


cdef Problem as_problem(problem):
    if not isinstance(problem, Problem):
        raise TypeError(f"problem is a {type(problem).__name__}; it must be a minorant.Problem")
    return problem


cdef Problem blank_like(Problem model, object owner, const Matrix* A):
    cdef Problem problem = Problem(BLANK)
    problem.matrix, problem.lp.A, problem.lp.offset = owner, A[0], model.lp.offset
    problem.maximize = model.maximize
    problem.row_names, problem.col_names = model.row_names, model.col_names
    problem.row_numbers, problem.col_numbers = model.row_numbers, model.col_numbers
    problem.allot_vectors()
    return problem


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
