"""`Solver`: the same problem again and again, in the same memory."""

cimport cython
cimport numpy as cnp

from minorant._driver.driver cimport solve_afresh
from minorant._driver.job cimport BARRIER, Answer, Job, new_job
from minorant._kernels.arena cimport Arena, release, rewind_all
from minorant._kernels.ending cimport OPTIMAL
from minorant._kernels.vector cimport copy
from minorant._model.arrays cimport data, flag, new_vector
from minorant._model.options cimport Options, read_options
from minorant._model.problem cimport Problem, as_problem, replaced
from minorant._model.result cimport Result
from minorant._model.solving cimport run_job


@cython.final
cdef class Solver:
    """Solver(problem, **options)
--

    Solves a problem, and then changed versions of it, each from the last optimum.

    The options are those of `solve`. The solver keeps its own copy of the data and its working
    memory. It serves one thread at a time.
    """

    cdef readonly Problem problem
    cdef Options options
    cdef Arena arena
    cdef cnp.ndarray start  # the last optimum: x, then y
    cdef bint has_start
    cdef bint busy  # read and set under the GIL

    def __cinit__(self, problem, **options):
        self.options = read_options(options)
        self.problem = as_problem(problem)
        if not self.problem.lp.A.is_sparse:
            self.problem = replaced(self.problem, {"A": self.problem.matrix})
        self.start = new_vector(self.problem.lp.A.cols + self.problem.lp.A.rows)

    def __dealloc__(self):
        release(&self.arena)

    cdef int claim(self) except -1:
        if self.busy:
            raise RuntimeError("this Solver is already in use; give each thread its own")
        self.busy = True
        return 0

    def update(self, **changes):
        """Replace any of c, A, row_lower, row_upper, lower, upper and offset.

        The shapes stay as they are. After an error nothing has changed.
        """
        self.claim()
        try:
            self.problem = replaced(self.problem, changes)
        finally:
            self.busy = False

    def solve(self, warm_start=True):
        """Solve the current problem, from the last optimum if there is one and `warm_start` is set.

        The barrier method always starts from its own options.
        """
        cdef Job job = new_job(&self.options.settings, &self.arena, NULL)
        cdef Answer answer
        cdef Result result
        cdef Py_ssize_t cols = self.problem.lp.A.cols
        cdef bint warm = flag("warm_start", warm_start) and self.options.settings.method != BARRIER
        self.claim()
        try:
            if warm and self.has_start:
                job.start_x, job.start_y = data(self.start), data(self.start) + cols
            result = run_job(solve_afresh, NULL, &job, self.problem, self.options, &answer)
            if answer.ending == OPTIMAL:
                copy(cols, answer.point.x, data(self.start))
                copy(self.problem.lp.A.rows, answer.point.y, data(self.start) + cols)
                self.has_start = True
            return result
        finally:
            rewind_all(&self.arena)
            self.busy = False

    def __repr__(self):
        return f"<Solver of {self.problem!r}>"

    def __reduce__(self):
        raise TypeError("a Solver cannot be pickled; pickle its problem")

    @property
    def _allocations(self):
        """For tests: the core's calls to malloc so far."""
        return self.arena.allocations

    def _fail_request(self, Py_ssize_t number):
        """For tests: make the core's request for memory with this number fail."""
        self.arena.fail_at = number
