"""Hypersparse FTRAN and BTRAN, and the update of Forrest and Tomlin (1972).

A bitmap over the steps finds the next nonzero, 64 steps at a time. That does the job of Gilbert and
Peierls's depth-first search, with no second pass. Once a solve has done work comparable to the
number of steps, it stops marking and visits them all.
"""

from libc.math cimport fabs
from libc.stdint cimport uint64_t
from libc.string cimport memset

from minorant._linalg.lu.factors cimport LU
from minorant._linalg.lu.storage cimport (
    Packed, Span, Store, clear, line_length, make_space, open_line, push, scatter,
)

cdef extern from "inline.h":
    pass

cdef extern from "bits.h" nogil:
    int lowest_bit(uint64_t word)
    int highest_bit(uint64_t word)

cdef enum:
    STEP_WORK = 4  # visiting a nonzero costs as much as this many entries
    STORING_WORK = 4  # and so does an entry of an update, which goes into a row and a column
    GATHER_WORK = 2  # entries of R by rows that cost what its columns do, per operation in L
    FEW_ENTRIES = 200  # and what they cost at the least

cdef struct Substitution:  # a solve in progress, which the compiler keeps in registers
    double* work
    uint64_t* marks
    double negligible
    int steps
    Py_ssize_t done  # operations so far
    Py_ssize_t marked_until  # beyond this many of them the marks are incomplete


cdef inline Substitution begin(const LU* self) noexcept nogil:
    cdef int steps = self.order + self.updates
    return Substitution(self.work, self.marks, self.negligible, steps, 0, 2 * <Py_ssize_t>steps)


cdef inline bint is_marked(const Substitution* sweep) noexcept nogil:
    return sweep.done <= sweep.marked_until


cdef inline void subtract(
    Substitution* sweep, const Store* lines, int line, double value, bint marking
) noexcept nogil:
    cdef Span span = lines.span[line]
    cdef const int* index = lines.index
    cdef const double* values = lines.values
    cdef Py_ssize_t p
    for p in range(span.start, span.end):
        sweep.work[index[p]] -= value * values[p]
        if marking:
            mark(sweep.marks, index[p])
    sweep.done += span.end - span.start + STEP_WORK


cdef inline void settle_in_place(
    Substitution* sweep, const Store* lines, const double* inverse_pivots, int step, bint marking
) noexcept nogil:
    cdef double value = sweep.work[step]
    if inverse_pivots != NULL:
        value *= inverse_pivots[step]
    if fabs(value) > sweep.negligible:
        sweep.work[step] = value
        subtract(sweep, lines, step, value, marking)
    else:
        sweep.work[step] = 0


cdef inline void ascend(
    Substitution* sweep, const Store* lines, const double* inverse_pivots, int first, int end
) noexcept nogil:
    """Forward substitution, in place. A NULL diagonal is the identity."""
    cdef int word, step = end
    cdef uint64_t bits
    for word in range(first >> 6, (end + 63) >> 6):
        bits = sweep.marks[word]
        while bits:
            step = (word << 6) + lowest_bit(bits)
            if step >= end:
                return
            if not is_marked(sweep):
                for step in range(step, end):
                    if sweep.work[step] != 0:
                        settle_in_place(sweep, lines, inverse_pivots, step, False)
                return
            settle_in_place(sweep, lines, inverse_pivots, step, True)
            bits = sweep.marks[word] & (~<uint64_t>1 << (step & 63))


cdef inline void settle_into(
    Substitution* sweep, const Store* lines, const double* inverse_pivots, int step, bint marking,
    const int* labels, Packed* out,
) noexcept nogil:
    cdef double value = sweep.work[step]
    sweep.work[step] = 0
    if inverse_pivots != NULL:
        value *= inverse_pivots[step]
    if fabs(value) > sweep.negligible:
        out.index[out.count], out.values[out.count] = labels[step], value
        out.count += 1
        subtract(sweep, lines, step, value, marking)


cdef inline Packed descend(
    Substitution* sweep, const Store* lines, const double* inverse_pivots, const int* labels,
    Packed out,
) noexcept nogil:
    """Back substitution, which moves the solution to `out` and leaves the work vector clear."""
    cdef int step, word = sweep.steps >> 6
    out.count = 0
    while word >= 0 and is_marked(sweep):
        if sweep.marks[word]:
            step = (word << 6) + highest_bit(sweep.marks[word])
            sweep.marks[word] ^= <uint64_t>1 << (step & 63)
            settle_into(sweep, lines, inverse_pivots, step, True, labels, &out)
        else:
            word -= 1
    if word >= 0:
        memset(sweep.marks, 0, (word + 1) * sizeof(uint64_t))
        for step in range(min((word << 6) + 63, sweep.steps - 1), -1, -1):
            if sweep.work[step] != 0:
                settle_into(sweep, lines, inverse_pivots, step, False, labels, &out)
    return out


cdef inline Packed collect(const Substitution* sweep, Packed out) noexcept nogil:
    """The nonzeros of the work vector, by steps."""
    cdef int word, step
    cdef uint64_t bits
    out.count = 0
    if not is_marked(sweep):
        for step in range(sweep.steps):
            out.index[out.count], out.values[out.count] = step, sweep.work[step]
            out.count += fabs(sweep.work[step]) > sweep.negligible
        return out
    for word in range((sweep.steps >> 6) + 1):
        bits = sweep.marks[word]
        while bits:
            step = (word << 6) + lowest_bit(bits)
            bits &= bits - 1
            out.index[out.count], out.values[out.count] = step, sweep.work[step]
            out.count += fabs(sweep.work[step]) > sweep.negligible
    return out


cdef inline void apply_by_rows(const LU* self, Substitution* sweep) noexcept nogil:
    cdef Store R = self.R_rows
    cdef Py_ssize_t k, p
    cdef double value
    for k in range(self.updates):
        value = 0
        for p in range(R.span[k].start, R.span[k].end):
            value -= R.values[p] * sweep.work[R.index[p]]
        if value != 0:
            sweep.work[self.order + k] = value
            mark(sweep.marks, self.order + k)
    sweep.done += R.used


cdef inline void solve_lower(LU* self, Substitution* sweep) noexcept nogil:
    """Apply L⁻¹ and then R: by rows if it is small beside the solution so far, and else by the
    columns of the nonzeros. A retired step keeps its value, which U voids."""
    ascend(sweep, &self.L_columns, NULL, self.first_lower, self.order)
    cdef Py_ssize_t before = sweep.done
    if self.R_rows.used <= GATHER_WORK * before + FEW_ENTRIES:
        apply_by_rows(self, sweep)
    else:
        ascend(sweep, &self.R_columns, NULL, 0, sweep.steps)
    self.drag += sweep.done - before


cdef inline double work_of_spikes(const LU* self, Packed solution) noexcept nogil:
    """Of the columns that updates have added to U. Their positions come first in a solution."""
    cdef Py_ssize_t position, work = 0
    for position in solution.index[:solution.count]:
        if self.step_of_position[position] < self.order:
            break
        work += line_length(&self.U_columns, self.step_of_position[position])
    return work


cdef void ftran(LU* self, Packed* out, bint entering) noexcept nogil:
    cdef Substitution sweep = begin(self)
    solve_lower(self, &sweep)
    if entering:
        self.spike = collect(&sweep, self.spike)
    out[0] = descend(&sweep, &self.U_columns, self.inverse_pivots, self.position_of_step, out[0])
    self.drag += 1.5 * work_of_spikes(self, out[0])  # they slow BTRAN too, which is half as common
    self.total_work += sweep.done


cdef void btran(LU* self, Packed* out, bint leaving) noexcept nogil:
    cdef Substitution sweep = begin(self)
    cdef int k
    cdef double value
    ascend(&sweep, &self.U_rows, self.inverse_pivots, 0, sweep.steps)
    if leaving:
        self.partial_row = collect(&sweep, self.partial_row)
    cdef Py_ssize_t before = sweep.done
    for k in range(self.updates - 1, -1, -1):
        value = sweep.work[self.order + k]
        if value != 0:
            sweep.work[self.order + k] = 0
            subtract(&sweep, &self.R_rows, k, value, True)
    self.drag += sweep.done - before + self.updates
    out[0] = descend(&sweep, &self.L_rows, NULL, self.row_of_step, out[0])
    self.total_work += sweep.done + self.updates


cdef inline void abandon(LU* self, const Substitution* sweep, Packed collected) noexcept nogil:
    """Leave the work vector clear. `ascend` has dropped what `collect` leaves out."""
    clear(collected, sweep.work)
    memset(sweep.marks, 0, ((sweep.steps >> 6) + 1) * sizeof(uint64_t))
    self.total_work += sweep.done


cdef void find_spike(LU* self) noexcept nogil:
    cdef Substitution sweep = begin(self)
    ascend(&sweep, &self.L_columns, NULL, self.first_lower, self.order)
    cdef Py_ssize_t before = sweep.done
    ascend(&sweep, &self.R_columns, NULL, 0, sweep.steps)
    self.drag += sweep.done - before
    self.spike = collect(&sweep, self.spike)
    abandon(self, &sweep, self.spike)


cdef void find_partial_row(LU* self) noexcept nogil:
    cdef Substitution sweep = begin(self)
    ascend(&sweep, &self.U_rows, self.inverse_pivots, 0, sweep.steps)
    self.partial_row = collect(&sweep, self.partial_row)
    abandon(self, &sweep, self.partial_row)


cdef double pivot_of_update(LU* self) noexcept nogil:
    cdef Packed row = self.partial_row
    cdef double pivot = 0
    cdef int k
    scatter(self.spike, self.work)
    for k in range(row.count):
        pivot += row.values[k] * self.work[row.index[k]]
    clear(self.spike, self.work)
    return pivot


cdef int update(LU* self, int position, double pivot) except -1 nogil:
    """The spike becomes the last column of U. The retired step's row becomes the last row, and the
    combination of rows that clears it, the leaving row of U⁻¹, joins R."""
    cdef int k, step, old = self.step_of_position[position], new = self.order + self.updates
    cdef Packed row = self.partial_row, spike = self.spike
    cdef double entry, old_pivot = 1 / self.inverse_pivots[old]
    self.inverse_pivots[new], self.inverse_pivots[old] = 1 / (old_pivot * pivot), 0
    self.U_rows.span[new] = self.R_columns.span[new] = Span(0, 0, 0)
    open_line(&self.R_rows, self.updates, row.count + 1, self.arena)
    add_to_R(self, old, -1)
    for k in range(row.count):
        if row.index[k] != old:
            add_to_R(self, row.index[k], -old_pivot * row.values[k])
    open_line(&self.U_columns, new, spike.count, self.arena)
    for k in range(spike.count):
        step, entry = spike.index[k], spike.values[k]
        if self.inverse_pivots[step] != 0:
            push(&self.U_columns, new, step, entry)
            make_space(&self.U_rows, step, 1, self.arena)
            push(&self.U_rows, step, new, entry)
    self.step_of_position[position], self.position_of_step[new] = new, position
    self.updates += 1
    self.drag += STORING_WORK * (row.count + spike.count)
    self.total_work += STORING_WORK * (row.count + spike.count)
    return 0


cdef inline int add_to_R(LU* self, int step, double entry) except -1 nogil:
    push(&self.R_rows, self.updates, step, entry)
    make_space(&self.R_columns, step, 1, self.arena)
    push(&self.R_columns, step, self.order + self.updates, entry)
    return 0
