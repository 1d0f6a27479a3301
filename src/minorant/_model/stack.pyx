"""Many problems of one shape, solved one after another without the GIL."""

cimport cython
cimport numpy as cnp
from libc.math cimport INFINITY
from libc.string cimport memcpy, memset

from minorant._driver.job cimport BARRIER, Answer, Job, new_job
from minorant._driver.report cimport Figures, optimise, report
from minorant._kernels.arena cimport Arena, release, rewind_all
from minorant._kernels.ending cimport INACCURATE, INFEASIBLE, OPTIMAL, UNBOUNDED
from minorant._kernels.matrix cimport LP, Matrix, dense_matrix
from minorant._kernels.vector cimport all_finite
from minorant._kernels.watch cimport Watch, lap, start_watch
from minorant._model.arrays cimport data, flag, real_array, require_length, vector_from
from minorant._model.options cimport Options, read_options
from minorant._model.matrices cimport read_matrix
from minorant._model.raw cimport Bound, RawLP, load_lp

import numpy as np

from minorant._model.basis import pack_basis

cdef struct Stacked:  # one argument for all the members
    const double* values
    Py_ssize_t member_step, step  # 0 where it is broadcast

cdef struct Record:
    Figures figures
    double solve_time
    long long iterations, pivots, ending
    long long remark  # a Remark

cpdef enum Remark:
    PLAIN
    MALFORMED
    CROSSED
    START_REFUSED

RECORD = np.dtype(
    [(name, "f8") for name in ("objective", "gap", "primal_residual", "dual_residual")]
    + [("solve_time", "f8")]
    + [(name, "i8") for name in ("iterations", "pivots", "ending", "remark")]
)


def as_real(str name, value):
    return real_array(name, value)


cdef Stacked stacked(cnp.ndarray array) noexcept:
    """From a C-ordered array whose first axis, of length 1 or more, runs over the members."""
    cdef Py_ssize_t members = cnp.PyArray_DIM(array, 0)
    cdef Py_ssize_t length = cnp.PyArray_SIZE(array) // members if members else 0
    return Stacked(data(array), length if members > 1 else 0, length > 1)


cdef inline const double* member_of(Stacked argument, Py_ssize_t member) noexcept nogil:
    return argument.values + member * argument.member_step


cdef inline Bound bound_of(Stacked argument, Py_ssize_t member) noexcept nogil:
    return Bound(member_of(argument, member), argument.step)


@cython.final
cdef class Stack:
    """Checked arguments and room for the answers. Threads may solve different ranges at once."""

    cdef Options options
    cdef list owners  # of the memory that the pointers below lead to
    cdef Matrix A
    cdef Stacked entries, cost, lower, upper, row_lower, row_upper, offset
    cdef bint maximize
    cdef readonly cnp.ndarray x, row_duals, col_duals, records, certificate
    cdef readonly cnp.ndarray statuses  # of each member's basis; −1 if it has none
    cdef bytes start_basis
    cdef public bint cancelled

    def __cinit__(self, Py_ssize_t members, dict arrays, maximize, dict options):
        A = arrays["A"]
        cdef Py_ssize_t cols = arrays["c"].shape[1]
        self.options = read_options(options | {"threads": 1})  # the members are shared out instead
        self.maximize = flag("maximize", maximize)
        if self.options.x0 is not None:
            require_length("x0", self.options.x0, cols, "column")
        self.owners = [
            real_array(name, arrays[name])
            for name in ("c", "lower", "upper", "row_lower", "row_upper", "offset")
        ]
        self.cost, self.lower = stacked(self.owners[0]), stacked(self.owners[1])
        self.upper, self.row_lower = stacked(self.owners[2]), stacked(self.owners[3])
        self.row_upper, self.offset = stacked(self.owners[4]), stacked(self.owners[5])
        if A.ndim == 3:
            A = real_array("A", A)
            self.entries = stacked(A)
            self.A = dense_matrix(A.shape[1], cols, NULL)
        else:
            A = read_matrix(A, cols, &self.A)
        self.owners.append(A)
        self.x, self.col_duals = np.empty((members, cols)), np.empty((members, cols))
        self.row_duals = np.empty((members, self.A.rows))
        self.records = np.empty(members, RECORD)
        self.certificate = np.full(members, None)
        self.statuses = np.full((members, cols + self.A.rows), -1, np.int8)
        if self.options.basis is not None:
            self.start_basis = pack_basis(self.options.basis, self.A.rows, cols)

    def solve_range(self, Py_ssize_t first, Py_ssize_t last):
        cdef Arena arena
        cdef Watch watch
        cdef Py_ssize_t member
        cdef Record* records = <Record*>data(self.records)
        cdef double* x = data(self.x)
        cdef double* row_duals = data(self.row_duals)
        cdef double* col_duals = data(self.col_duals)
        cdef Job job = new_job(&self.options.settings, &arena, &watch)
        cdef signed char* statuses = <signed char*>data(self.statuses)
        if self.start_basis is not None:
            job.start_basis = <const signed char*><const char*>self.start_basis
        if self.options.x0 is not None and self.options.settings.method == BARRIER:
            job.start_x = data(self.options.x0)
        memset(&arena, 0, sizeof(Arena))
        try:
            with nogil:
                start_watch(&watch, self.options.settings.time_limit, True)
                watch.cancelled = &self.cancelled
                for member in range(first, last):
                    if self.cancelled:
                        break
                    rewind_all(&arena)
                    self.solve_member(
                        member, job, records + member, x + member * self.A.cols,
                        row_duals + member * self.A.rows, col_duals + member * self.A.cols,
                        statuses + member * (self.A.cols + self.A.rows),
                    )
        finally:
            release(&arena)

    cdef bint load(self, Py_ssize_t member, LP* lp, Arena* arena) except -1 nogil:
        cdef RawLP raw = RawLP(
            self.A, member_of(self.cost, member),
            bound_of(self.lower, member), bound_of(self.upper, member),
            bound_of(self.row_lower, member), bound_of(self.row_upper, member),
            member_of(self.offset, member)[0],
        )
        if self.entries.values == NULL:
            return load_lp(&raw, lp, arena)
        raw.A.lines.values = member_of(self.entries, member)
        return load_lp(&raw, lp, arena) and all_finite(
            <Py_ssize_t>raw.A.rows * raw.A.cols, raw.A.lines.values
        )

    cdef int solve_member(
        self, Py_ssize_t member, Job job, Record* record, double* x, double* row_duals,
        double* col_duals, signed char* statuses,
    ) except -1 nogil:
        cdef LP lp
        cdef Answer answer
        if self.load(member, &lp, job.arena):
            optimise(&job, &lp, self.maximize, &answer)
            record.remark = (
                CROSSED if answer.crossed >= 0 else START_REFUSED if job.start_refused else PLAIN
            )
        else:
            answer.ending, answer.point.error, record.remark = INACCURATE, INFINITY, MALFORMED
        record.figures = report(&lp, self.maximize, &answer, x, row_duals, col_duals)
        record.ending, record.iterations, record.pivots = answer.ending, job.iterations, job.pivots
        if answer.ending == OPTIMAL and answer.basis != NULL:
            memcpy(statuses, answer.basis, lp.A.cols + lp.A.rows)
        if answer.ending == INFEASIBLE or answer.ending == UNBOUNDED:
            self.keep_certificate(member, &answer)
        record.solve_time = lap(job.watch, job.settings.time_limit)
        return 0

    cdef int keep_certificate(self, Py_ssize_t member, const Answer* answer) except -1 with gil:
        self.certificate[member] = vector_from(
            answer.certificate, self.A.rows if answer.ending == INFEASIBLE else self.A.cols
        )
        return 0
