"""Many problems of one shape, solved without the GIL."""

cimport cython
cimport numpy as cnp
from cpython.exc cimport PyErr_Clear, PyErr_ExceptionMatches
from libc.math cimport INFINITY
from libc.string cimport memcpy, memset

from minorant._base.arena cimport ALIGNMENT, Arena, Mark, release, rewind, rewind_all
from minorant._base.ending cimport INACCURATE, INFEASIBLE, OPTIMAL, UNBOUNDED
from minorant._base.hints cimport prefetch
from minorant._base.watch cimport Watch, lap, start_watch
from minorant._driver.batches cimport (
    Neighbours, new_neighbours, release_neighbours, solve_next, start_block, take_group,
)
from minorant._driver.job cimport BARRIER, Answer, Job, new_job
from minorant._driver.report cimport Figures, Solution, report
from minorant._kernels.lanes cimport MOST_LANES
from minorant._kernels.vector cimport all_finite
from minorant._linalg.matrix cimport LP, Matrix, dense_matrix
from minorant._model.arrays cimport data, flag, real_array, require_length, vector_from
from minorant._model.matrices cimport read_matrix
from minorant._model.options cimport Options, read_options
from minorant._model.raw cimport Bound, RawLP, load_lp

import numpy as np

from minorant._model.basis import pack_basis

cdef enum:
    PREFETCHED_BYTES = 16384  # more would push the lanes out of the first-level cache

cdef struct Stacked:  # one argument for all the members
    const double* values
    Py_ssize_t member_step, step  # 0 where it is broadcast

cdef struct Record:
    Figures figures
    double solve_time
    long long iterations, pivots, ending
    long long remark  # a Remark

cdef struct Outputs:  # of all the members
    Solution solution
    signed char* statuses
    Record* records

# `solve_next`, with its exception left pending: a `try` would take the GIL for every member.
ctypedef int (*Unchecked)(Neighbours*, Job*, const LP*, Answer*) noexcept nogil

cpdef enum Remark:
    PLAIN
    MALFORMED
    CROSSED
    START_REFUSED
    OUT_OF_MEMORY

RECORD = np.dtype(
    [(name, "f8") for name in ("objective", "gap", "primal_residual", "dual_residual", "bound")]
    + [("solve_time", "f8")]
    + [(name, "i8") for name in ("iterations", "pivots", "ending", "remark")]
)


cdef Stacked stacked(cnp.ndarray array) noexcept:
    """From a C-ordered array whose first axis, of length 1 or more, runs over the members."""
    cdef Py_ssize_t members = cnp.PyArray_DIM(array, 0)
    cdef Py_ssize_t length = cnp.PyArray_SIZE(array) // members if members else 0
    return Stacked(data(array), length if members > 1 else 0, length > 1)


cdef inline const double* member_of(Stacked argument, Py_ssize_t member) noexcept nogil:
    return argument.values + member * argument.member_step


cdef inline Bound bound_of(Stacked argument, Py_ssize_t member) noexcept nogil:
    return Bound(member_of(argument, member), argument.step)


cdef int forgive_memory_error() except -1 with gil:
    if not PyErr_ExceptionMatches(MemoryError):
        return -1
    PyErr_Clear()
    return 0


@cython.final
cdef class Stack:
    """Checked arguments and room for the answers. Threads may solve different ranges at once."""

    cdef Options options
    cdef list owners  # of the memory that the pointers below lead to
    cdef Matrix A
    cdef Stacked entries, cost, lower, upper, row_lower, row_upper, offset
    cdef bint maximize
    cdef readonly cnp.ndarray x, row_values, row_duals, col_duals, records, certificate
    cdef readonly cnp.ndarray statuses  # of each member's basis; −1 if it has none
    cdef Outputs out
    cdef Py_ssize_t members
    cdef readonly Py_ssize_t block  # a member may start from the last one's basis, within a block
    cdef bytes start_basis
    cdef public bint cancelled

    def __cinit__(self, Py_ssize_t members, dict arrays, maximize, dict options, Py_ssize_t block):
        self.members, self.block = members, block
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
        self.row_values = np.empty((members, self.A.rows))
        self.row_duals = np.empty_like(self.row_values)
        self.records = np.empty(members, RECORD)
        self.certificate = np.full(members, None)
        self.statuses = np.full((members, cols + self.A.rows), -1, np.int8)
        self.out = Outputs(
            Solution(
                data(self.x), data(self.row_values), data(self.row_duals), data(self.col_duals)
            ),
            <signed char*>data(self.statuses), <Record*>data(self.records),
        )
        if self.options.basis is not None:
            self.start_basis = pack_basis(self.options.basis, self.A.rows, cols)

    def solve_range(self, Py_ssize_t first, Py_ssize_t last):
        """It starts at a multiple of `block`."""
        cdef Arena arena
        cdef Watch watch
        cdef Neighbours neighbours
        cdef Job job = new_job(&self.options.settings, &arena, &watch)
        cdef LP shape = LP(self.A, NULL, NULL, NULL, 0)
        cdef bint shares_matrix = self.entries.values == NULL
        if self.start_basis is not None:
            job.start.basis = <const signed char*><const char*>self.start_basis
        if self.options.x0 is not None and self.options.settings.method == BARRIER:
            job.start.x = data(self.options.x0)
        memset(&arena, 0, sizeof(Arena))
        memset(&neighbours, 0, sizeof(Neighbours))
        try:
            with nogil:
                start_watch(&watch, self.options.settings.time_limit, True)
                watch.cancelled = &self.cancelled
                new_neighbours(
                    &neighbours, &job, &shape, shares_matrix and self.block > 1, self.maximize
                )
                while first < last and not self.cancelled:
                    if first % self.block == 0:
                        start_block(&neighbours)
                    self.solve_group(&neighbours, &job, first, min(first + neighbours.group, last))
                    first += neighbours.group
        finally:
            release(&arena)
            release_neighbours(&neighbours)

    cdef int solve_group(
        self, Neighbours* neighbours, const Job* job, Py_ssize_t first, Py_ssize_t last
    ) except -1 nogil:
        """They share their time equally."""
        cdef LP[MOST_LANES] lps
        cdef Py_ssize_t[MOST_LANES] members
        cdef Py_ssize_t member, k, count = 0
        rewind_all(job.arena)
        for member in range(first, last):
            if self.load(member, &lps[count], job.arena):
                members[count] = member
                count += 1
            else:
                self.leave_unsolved(member, MALFORMED)
        self.prefetch_entries(last, min(last - first, self.members - last))
        take_group(neighbours, lps, count)
        cdef Mark mark = job.arena.top
        for k in range(count):
            self.solve_member(members[k], neighbours, job[0], &lps[k])
            rewind(job.arena, mark)
        cdef double seconds = lap(job.watch, job.settings.time_limit) / (last - first)
        for member in range(first, last):
            self.out.records[member].solve_time = seconds
        return 0

    cdef void prefetch_entries(self, Py_ssize_t first, Py_ssize_t count) noexcept nogil:
        """A tiny member would wait for its matrix about as long as it pivots."""
        cdef Py_ssize_t byte, size = count * self.entries.member_step * sizeof(double)
        for byte from 0 <= byte < min(size, <Py_ssize_t>PREFETCHED_BYTES) by ALIGNMENT:
            prefetch(member_of(self.entries, first), byte)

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
        self, Py_ssize_t member, Neighbours* neighbours, Job job, const LP* lp
    ) except -1 nogil:
        cdef Answer answer
        cdef Record* record = self.out.records + member
        if (<Unchecked><void*>solve_next)(neighbours, &job, lp, &answer) < 0:
            forgive_memory_error()
            return self.leave_unsolved(member, OUT_OF_MEMORY)
        self.write_answer(member, lp, &answer)
        record.iterations, record.pivots = job.iterations, job.pivots
        record.remark = (
            CROSSED if answer.crossed >= 0 else START_REFUSED if job.start_refused else PLAIN
        )
        return 0

    cdef int leave_unsolved(self, Py_ssize_t member, Remark remark) except -1 nogil:
        cdef LP shape = LP(self.A, NULL, NULL, NULL, 0)
        cdef Answer answer
        cdef Record* record = self.out.records + member
        answer.ending, answer.point.error, answer.bound = INACCURATE, INFINITY, -INFINITY
        record.iterations, record.pivots, record.remark = 0, 0, remark
        return self.write_answer(member, &shape, &answer)

    cdef int write_answer(
        self, Py_ssize_t member, const LP* lp, const Answer* answer
    ) except -1 nogil:
        cdef Py_ssize_t rows = lp.A.rows, cols = lp.A.cols
        cdef Solution first = self.out.solution
        self.out.records[member].ending = answer.ending
        self.out.records[member].figures = report(lp, self.maximize, answer, Solution(
            first.x + member * cols, first.row_values + member * rows,
            first.row_duals + member * rows, first.col_duals + member * cols,
        ))
        if answer.ending == OPTIMAL and answer.basis != NULL:
            memcpy(self.out.statuses + member * (cols + rows), answer.basis, cols + rows)
        if answer.ending == INFEASIBLE or answer.ending == UNBOUNDED:
            self.keep_certificate(member, answer)
        return 0

    cdef int keep_certificate(self, Py_ssize_t member, const Answer* answer) except -1 with gil:
        self.certificate[member] = vector_from(
            answer.certificate, self.A.rows if answer.ending == INFEASIBLE else self.A.cols
        )
        return 0
