"""`Solver`: a problem that changes, and is solved again after each change."""

cimport cython
cimport numpy as cnp

from minorant._base.arena cimport Arena, release, rewind_all
from minorant._base.status cimport AT_ZERO, BASIC
from minorant._driver.job cimport Job, new_job
from minorant._driver.warm.memory cimport (
    WarmStart, forget, forget_matrix, release_warm_start, remember_basis, renumber, return_to_basis,
    set_shape,
)
from minorant._model.arrays cimport flag
from minorant._model.changes cimport (
    copied, overwrite, with_cols, with_entries, with_rows, without_lines,
)
from minorant._model.indices cimport variable_index
from minorant._model.options cimport Options, read_options
from minorant._model.problem cimport Problem, as_problem
from minorant._model.result cimport Result
from minorant._model.solving cimport run_job
from minorant._model.tableau cimport Tableau, new_tableau
from minorant._model.warm_state cimport load_warm_start, recall_weights, save_warm_start

import math  # `inspect.signature` can resolve `math.inf` in a method, but no name of this module

from minorant._model.basis import Basis, pack_basis, unpack_basis

cdef enum:
    PICKLE_VERSION = 1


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


cdef bytes renumbered_statuses(bytes statuses, const int* origin, Problem changed):
    """A new row is basic, and a new column is not."""
    cdef int q, cols = changed.lp.A.cols
    cdef bytearray out = bytearray(cols + changed.lp.A.rows)
    cdef char* status = out
    cdef const char* former = statuses
    for q in range(len(out)):
        status[q] = former[origin[q]] if origin[q] >= 0 else AT_ZERO if q < cols else BASIC
    return bytes(out)


@cython.final
cdef class Solver:
    """Solver(problem, **options)
--

    Solves a problem, and then changed versions of it, each from the last basis.

    The options are those of `solve`. The solver keeps its own copy of the data and its working
    memory. It serves one thread at a time. After an error in a change, nothing has changed. A name
    serves wherever an index does. A copy or a pickle is as warm as the original.
    """

    cdef Problem current
    cdef bint is_shared  # the user has seen it, so it must be copied before it changes
    cdef dict keywords
    cdef Options options  # read from those
    cdef bytes start  # the statuses of the option `basis`, until rows or columns come or go
    cdef bytes vertex  # the statuses of the last result, or None
    cdef dict edge_weights  # of the bases that solves were told to start from
    cdef Tableau tableau
    cdef Arena arena
    cdef WarmStart warm
    cdef Turn turn

    def __cinit__(self, problem, **options):
        cdef Problem given = as_problem(problem)
        self.turn = Turn()
        self.take_options(options)
        self.current = copied(given, None if given.lp.A.is_sparse else given.matrix)
        if self.options.basis is not None:
            self.start = pack_basis(self.options.basis, given.lp.A.rows, given.lp.A.cols)
        self.begin()

    cdef int take_options(self, dict keywords) except -1:
        self.options, self.keywords = read_options(keywords), dict(keywords)
        if self.options.x0 is not None:
            self.keywords["x0"] = self.options.x0  # a copy
        return 0

    cdef int begin(self) except -1:
        forget(&self.warm)
        self.edge_weights = {}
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

    def set_entries(self, rows, cols, values):
        """Set ``A[rows[k], cols[k]] = values[k]`` for each k in turn. A zero removes the entry."""
        with self.turn:
            self.current, self.is_shared = with_entries(self.current, rows, cols, values), False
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
        cdef const int* former = <int*>cnp.PyArray_DATA(origin)
        vertex = self.vertex and renumbered_statuses(self.vertex, former, changed)
        renumber(&self.warm, changed.lp.A.rows, changed.lp.A.cols, former)
        self.current, self.is_shared, self.start, self.vertex = changed, False, None, vertex or None
        return 0

    def solve(self, warm_start=True, *, basis=None, **options):
        """Solve the current problem, from what the last solves left unless `warm_start` is False.

        With a `basis`, which may also come first, the simplex method starts from that. The options
        are those of `solve`, and hold for this solve alone. The barrier method always starts from
        its own options.
        """
        cdef Result result
        if basis is None and isinstance(warm_start, Basis):
            basis, warm_start = warm_start, True
        cdef Options chosen = self.options_with(basis, options)
        cdef Job job = new_job(&chosen.settings, &self.arena, NULL)
        job.start.warm = &self.warm
        with self.turn:
            self.choose_start(flag("warm_start", warm_start), basis, chosen)
            try:
                result = run_job(&job, self.current, chosen)
            finally:
                rewind_all(&self.arena)
            self.vertex = result.kept_basis
            return result

    cdef Options options_with(self, basis, dict options):
        if basis is None and not options:
            return self.options
        cdef dict keywords = self.keywords | options
        if basis is not None or options.get("method", "auto") != "auto":
            keywords["basis"] = basis
        return read_options(keywords)

    cdef int choose_start(self, bint is_warm, basis, Options chosen) except -1:
        cdef int rows = self.current.lp.A.rows, cols = self.current.lp.A.cols
        cdef bytes statuses = None if basis is None else pack_basis(basis, rows, cols)
        if not is_warm:
            self.begin()
        if basis is not None and chosen.basis is not None:
            set_shape(&self.warm, rows, cols)
            return_to_basis(&self.warm, <const signed char*><const char*>statuses)
            if self.warm.has_factors:
                recall_weights(&self.warm, self.edge_weights, statuses, statuses == self.vertex)
        return 0

    def tableau_row(self, k):
        """The row t of the simplex tableau for the variable k, which is basic in the last result.

        The variables are the columns, and then the rows. ``t[k]`` is 1, the other basic variables
        have 0, and ``t @ [x, A @ x]`` is 0 for every x.
        """
        with self.turn:
            variable = variable_index("k", k, self.current)
            if self.vertex is None:
                raise ValueError("there is no basis; an optimum has one with crossover=True")
            if self.vertex[variable] != BASIC:
                raise ValueError(f"k is {k!r}; it must be basic, and that variable is nonbasic")
            if self.tableau is None or self.tableau.matrix is not self.current.matrix:
                self.tableau = new_tableau(self.current)
            return self.tableau.row(self.vertex, variable)

    def _set_options(self, **options):
        """Replace all the options but `basis`, and keep what the last solves left."""
        with self.turn:
            self.take_options(options)

    def __repr__(self):
        return f"<Solver of {self.current!r}>"

    def __reduce__(self):
        with self.turn:
            cols = self.current.lp.A.cols
            fields = {
                "problem": self.problem,
                "options": self.keywords,
                "start": None if self.start is None else unpack_basis(self.start, cols),
                "vertex": None if self.vertex is None else unpack_basis(self.vertex, cols),
                "warm": save_warm_start(&self.warm),
            }
        return restore_solver, (PICKLE_VERSION, fields)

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


def restore_solver(version, fields):
    """Stored pickles call this by its module and name: neither may change."""
    if version > PICKLE_VERSION:
        raise ValueError(f"this Solver was pickled by a later minorant (format {version})")
    cdef Solver solver = Solver(fields["problem"])
    rows, cols = solver.current.shape
    solver.take_options(fields["options"])
    solver.start, solver.vertex = [
        None if fields[name] is None else pack_basis(fields[name], rows, cols)
        for name in ("start", "vertex")
    ]
    set_shape(&solver.warm, rows, cols)
    load_warm_start(&solver.warm, fields["warm"])
    return solver
