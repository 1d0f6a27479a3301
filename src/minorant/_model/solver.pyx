"""`Solver`: a problem that changes, and is solved again after each change."""

cimport cython
cimport numpy as cnp

from minorant._base.arena cimport Arena, release, rewind_all
from minorant._driver.job cimport Job, new_job
from minorant._driver.warm.memory cimport (
    WarmStart, forget, forget_matrix, release_warm_start, remember_basis, renumber, set_shape,
)
from minorant._model.arrays cimport flag
from minorant._model.changes cimport copied, overwrite, with_cols, with_rows, without_lines
from minorant._model.options cimport Options, read_options
from minorant._model.problem cimport Problem, as_problem
from minorant._model.solving cimport run_job

import math  # `inspect.signature` can resolve `math.inf` in a method, but no name of this module

from minorant._model.basis import pack_basis


@cython.final
@cython.internal
cdef class Turn:
    """Admits one call at a time. It is read and set under the GIL."""

    cdef bint is_taken

    def __enter__(self):
        if self.is_taken:
            raise RuntimeError("this Solver is already in use; give each thread its own")
        self.is_taken = True

    def __exit__(self, kind, error, traceback):
        self.is_taken = False


@cython.final
cdef class Solver:
    """Solver(problem, **options)
--

    Solves a problem, and then changed versions of it, each from the last basis.

    The options are those of `solve`. The solver keeps its own copy of the data and its working
    memory. It serves one thread at a time. After an error in a change, nothing has changed.
    """

    cdef Problem current
    cdef bint is_shared  # the user has seen it, so it must be copied before it changes
    cdef Options options
    cdef bytes start  # the statuses of the option `basis`, until rows or columns come or go
    cdef Arena arena
    cdef WarmStart warm
    cdef Turn turn

    def __cinit__(self, problem, **options):
        cdef Problem given = as_problem(problem)
        self.options, self.turn = read_options(options), Turn()
        self.current = copied(given, None if given.lp.A.is_sparse else given.matrix)
        if self.options.basis is not None:
            self.start = pack_basis(self.options.basis, given.lp.A.rows, given.lp.A.cols)
        self.begin()

    cdef int begin(self) except -1:
        forget(&self.warm)
        if self.start is not None:
            set_shape(&self.warm, self.current.lp.A.rows, self.current.lp.A.cols)
            remember_basis(&self.warm, <const signed char*><const char*>self.start)
        return 0

    def __dealloc__(self):
        release(&self.arena)
        release_warm_start(&self.warm)

    @property
    def problem(self):
        """The problem as it stands. Later changes leave this object as it is."""
        self.is_shared = True
        return self.current

    def update(self, *, cols=None, rows=None, **changes):
        """Replace any of c, A, row_lower, row_upper, lower, upper, offset and maximize.

        With `cols`, the values of c, lower and upper are for those columns alone. With `rows`, the
        same holds for row_lower and row_upper. Indices that go with none of these are refused. The
        shapes stay as they are.
        """
        cdef Problem changed
        with self.turn:
            A = changes.get("A")
            if A is None and not self.is_shared:
                overwrite(self.current, cols, rows, changes)
                return
            changed = copied(self.current, A)
            overwrite(changed, cols, rows, changes)
            self.current, self.is_shared = changed, False
            if A is not None:
                forget_matrix(&self.warm)

    def add_rows(self, A, *, row_lower=-math.inf, row_upper=math.inf, names=None):
        """Append rows. `A` has an entry for every column, and is dense or sparse."""
        with self.turn:
            self.reshape(with_rows(self.current, A, row_lower, row_upper, names))

    def add_cols(self, c, A, *, lower=0.0, upper=math.inf, names=None):
        """Append columns. `A` has an entry for every row, and is dense or sparse."""
        with self.turn:
            self.reshape(with_cols(self.current, c, A, lower, upper, names))

    def delete_rows(self, indices):
        """Remove the rows with these indices, or in this mask. The later ones move up."""
        with self.turn:
            self.reshape(without_lines(self.current, indices, True))

    def delete_cols(self, indices):
        """Remove the columns with these indices, or in this mask. The later ones move up."""
        with self.turn:
            self.reshape(without_lines(self.current, indices, False))

    cdef int reshape(self, tuple change) except -1:
        cdef Problem changed
        changed, origin = change
        renumber(&self.warm, changed.lp.A.rows, changed.lp.A.cols, <int*>cnp.PyArray_DATA(origin))
        self.current, self.is_shared, self.start = changed, False, None
        return 0

    def solve(self, warm_start=True):
        """Solve the current problem, from what the last solves left unless `warm_start` is False.

        The barrier method always starts from its own options.
        """
        cdef Job job = new_job(&self.options.settings, &self.arena, NULL)
        job.start.warm = &self.warm
        with self.turn:
            if not flag("warm_start", warm_start):
                self.begin()
            try:
                return run_job(&job, self.current, self.options)
            finally:
                rewind_all(&self.arena)

    def _set_options(self, **options):
        """Replace all the options but `basis`, and keep what the last solves left."""
        with self.turn:
            self.options = read_options(options)

    def __repr__(self):
        return f"<Solver of {self.current!r}>"

    def __reduce__(self):
        raise TypeError("a Solver cannot be pickled; pickle its problem")

    @property
    def _allocations(self):
        """For tests: the calls to malloc for the working memory of the solves, and for what they
        leave."""
        return self.arena.allocations, (
            self.warm.arena.allocations + self.warm.spare_arena.allocations
            + self.warm.method_arena.allocations
        )

    def _fail_request(self, Py_ssize_t number, bint of_engine=False):
        """For tests: make the core's request for memory with this number fail."""
        (&self.warm.method_arena if of_engine else &self.arena).fail_at = number
