"""The sparse back end alone, for its tests: refinement would hide a faulty factor."""

cimport cython
cimport numpy as cnp
from libc.math cimport INFINITY

from minorant._base.arena cimport Arena, release
from minorant._base.pool cimport Pool, close_pool, open_pool
from minorant._base.watch cimport Watch, start_watch
from minorant._linalg.backend cimport Effort, Structure
from minorant._linalg.matrix cimport Matrix, add_columns, as_sparse
from minorant._linalg.sparse.backend cimport factor_size, sparse_backend
from minorant._model.arrays cimport data, new_vector, real_array, require_length
from minorant._model.problem cimport Problem

cnp.import_array()


@cython.final
cdef class Probe:
    cdef Arena arena
    cdef Pool pool
    cdef Problem problem
    cdef Matrix A
    cdef cnp.ndarray diagonal
    cdef void* state
    cdef readonly Effort effort

    def __cinit__(
        self, Problem problem not None, int free_cols=0, int equality_rows=0,
        double time_limit=INFINITY, int threads=1, bint allocate=True,
    ):
        open_pool(&self.pool, max(threads, 1))
        self.problem = problem
        as_sparse(&problem.lp.A, &self.A, &self.arena)
        if not (0 <= free_cols <= self.A.cols and 0 <= equality_rows <= self.A.rows):
            raise ValueError("free_cols and equality_rows must count columns and rows of A")
        add_columns(&self.A, &self.arena)
        self.A.pool = &self.pool
        cdef Structure structure = Structure(&self.A, free_cols, equality_rows)
        cdef Watch watch
        start_watch(&watch, time_limit, True)
        self.state = sparse_backend().setup(&structure, &self.effort, &self.arena, &watch)
        if allocate:
            sparse_backend().allocate(self.state, &self.arena, &watch)

    def __dealloc__(self):
        close_pool(&self.pool)
        release(&self.arena)

    cdef cnp.ndarray over_variables(self, str name, values):
        cdef cnp.ndarray array = real_array(name, values)
        require_length(name, array, <Py_ssize_t>self.A.cols + self.A.rows, "variable")
        return array

    def factor(self, D, double time_limit=INFINITY):
        cdef Watch watch
        self.diagonal = self.over_variables("D", D)
        start_watch(&watch, time_limit, True)
        sparse_backend().factor(self.state, data(self.diagonal), &watch)

    def substitute(self, rhs):
        """Solve with the last factor."""
        cdef cnp.ndarray given = self.over_variables("rhs", rhs), out = new_vector(len(given))
        cdef Watch watch
        start_watch(&watch, INFINITY, True)
        sparse_backend().solve(self.state, data(given), data(out), &watch)
        return out

    def substitute_pair(self, rhs, other):
        cdef cnp.ndarray first = self.over_variables("rhs", rhs), out = new_vector(len(first))
        cdef cnp.ndarray second = self.over_variables("rhs", other), more = new_vector(len(first))
        cdef const double* given[2]
        cdef Watch watch
        given[0], given[1] = data(first), data(second)
        start_watch(&watch, INFINITY, True)
        sparse_backend().solve_pair(self.state, given, [data(out), data(more)], &watch)
        return out, more

    @property
    def size(self):
        return factor_size(self.state)

    @property
    def threads(self):
        return self.pool.size

    def solve(self, D, rhs, double time_limit=INFINITY):
        self.factor(D, time_limit)
        return self.substitute(rhs)
