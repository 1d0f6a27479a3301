"""Choosing the rows of a tall LP, or the columns of a wide one, that matter."""

from libc.math cimport INFINITY, sqrt

from minorant._kernels.arena cimport Arena, doubles, ints, take_zeroed, zeros
from minorant._kernels.matrix cimport (
    LP, Matrix, dense_matrix, multiply, multiply_sizes, multiply_sizes_transposed,
    multiply_transposed,
)
from minorant._kernels.vector cimport axpy, copy, count_nonzeros, dot, fill, reciprocal
from minorant._prepare.scaling cimport Units

include "../thresholds.pxi"


cdef inline bint is_permanent(const WorkingSet* self, int line) noexcept nogil:
    """An equality is always active. A column may be left out only if it has just one bound."""
    cdef double lower = self.lp.lower[self.first + line], upper = self.lp.upper[self.first + line]
    return lower == upper if self.tall else (lower == -INFINITY) == (upper == INFINITY)


cdef inline void include_line(WorkingSet* self, int line) noexcept nogil:
    self.inside[line] = True
    self.members[self.count] = line
    self.count += 1


cdef bint start_working_set(
    WorkingSet* self, const LP* lp, const double* x, const double* y, Arena* arena
) except -1 nogil:
    self.lp, self.tall = lp, lp.A.rows > lp.A.cols
    self.short, self.long = min(lp.A.rows, lp.A.cols), max(lp.A.rows, lp.A.cols)
    self.first = lp.A.cols if self.tall else 0
    if self.short == 0 or self.long < WORKING_ASPECT * self.short + WORKING_LINES:
        return False
    if lp.A.is_sparse and lp.A.csr.start[lp.A.rows] < DENSE_FROM * self.short * self.long:
        return False
    self.batch = BATCH_PER_DIMENSION * self.short + BATCH_EXTRA
    self.coarse = self.long >= COARSE_BATCHES * self.batch
    if self.coarse:  # Clarkson: the optimum of r sampled lines violates about long·short/r others
        self.batch = <int>sqrt(<double>self.long * self.batch)
    self.room, self.count = self.long // 2, 0
    self.members = ints(arena, self.room)
    self.inside = <char*>take_zeroed(arena, self.long)
    self.values = doubles(arena, self.long)
    self.work = doubles(arena, self.long)
    self.resting = NULL if self.tall else doubles(arena, self.long)
    cdef int line
    for line in range(0 if self.tall else self.long):
        self.resting[line] = lp.lower[line] if lp.lower[line] > -INFINITY else lp.upper[line]
    return choose_first_members(self, x, y)


cdef bint choose_first_members(WorkingSet* self, const double* x, const double* y) noexcept nogil:
    cdef int k, line, most = self.room // 2, sample = self.batch if self.coarse else 2 * self.batch
    for line in range(self.long):
        if is_permanent(self, line):
            if self.count + sample >= most:
                return False
            include_line(self, line)
    self.permanent = self.count
    for k in range(sample):  # by the golden ratio: even, and in step with no period in the lines
        line = <int>((k * GOLDEN_RATIO - <int>(k * GOLDEN_RATIO)) * self.long)
        if not self.inside[line]:
            include_line(self, line)
    for line in range(0 if y == NULL else self.long):
        if self.count < most and not self.inside[line]:
            if y[line] != 0 if self.tall else x[line] != self.resting[line]:
                include_line(self, line)
    return True


cdef void gather_rows(const WorkingSet* self, double* out) noexcept nogil:
    cdef const Matrix* A = &self.lp.A
    cdef Py_ssize_t k, p, row
    for k in range(self.count):
        row = self.members[k]
        if A.is_sparse:
            for p in range(A.csr.start[row], A.csr.start[row + 1]):
                out[k * A.cols + A.csr.index[p]] = A.csr.values[p]
        else:
            copy(A.cols, A.lines.values + row * A.lines.stride, out + k * A.cols)


cdef void gather_columns(const WorkingSet* self, double* out) noexcept nogil:
    cdef const Matrix* A = &self.lp.A
    cdef const double* row = self.work
    cdef Py_ssize_t i, k, p
    for i in range(A.rows):
        if A.is_sparse:
            fill(A.cols, 0, self.work)
            for p in range(A.csr.start[i], A.csr.start[i + 1]):
                self.work[A.csr.index[p]] = A.csr.values[p]
        else:
            row = A.lines.values + i * A.lines.stride
        for k in range(self.count):
            out[i * self.count + k] = row[self.members[k]]


cdef int extract(const WorkingSet* self, LP* part, Arena* arena) except -1 nogil:
    cdef const LP* lp = self.lp
    cdef int k, rows = self.count if self.tall else self.short
    cdef int cols = self.short if self.tall else self.count
    cdef double* entries = zeros(arena, <Py_ssize_t>rows * cols)
    cdef double* lower = doubles(arena, rows + cols)
    cdef double* upper = doubles(arena, rows + cols)
    cdef int short_from = 0 if self.tall else lp.A.cols, short_to = 0 if self.tall else cols
    cdef int long_to = cols if self.tall else 0
    copy(self.short, lp.lower + short_from, lower + short_to)
    copy(self.short, lp.upper + short_from, upper + short_to)
    for k in range(self.count):
        lower[long_to + k] = lp.lower[self.first + self.members[k]]
        upper[long_to + k] = lp.upper[self.first + self.members[k]]
    part[0] = LP(dense_matrix(rows, cols, entries), lp.cost, lower, upper, lp.offset)
    if self.tall:
        gather_rows(self, entries)
        return 0

    gather_columns(self, entries)
    cdef double* cost = doubles(arena, cols)
    cdef double* moved = doubles(arena, rows)  # by the columns that are left out
    copy(self.long, self.resting, self.work)
    for k in range(cols):
        cost[k] = lp.cost[self.members[k]]
        self.work[self.members[k]] = 0
    part.cost = cost
    if count_nonzeros(self.long, self.work):
        part.offset += dot(self.long, lp.cost, self.work)
        multiply(&lp.A, self.work, moved)
        axpy(rows, -1, moved, lower + cols, lower + cols)
        axpy(rows, -1, moved, upper + cols, upper + cols)
    return 0


cdef int extend_units(WorkingSet* self, Units part, Units* out, Arena* arena) except -1 nogil:
    cdef double* unit = doubles(arena, <Py_ssize_t>self.short + self.long)
    cdef double* lines = unit + self.first
    cdef int line
    if self.tall:
        copy(self.short, part.quantity, unit)
        multiply_sizes(&self.lp.A, unit, lines)
    else:
        copy(self.short, part.quantity + self.count, unit + self.long)
        reciprocal(self.short, unit + self.long, self.work)
        multiply_sizes_transposed(&self.lp.A, self.work, lines)
    for line in range(self.long):
        lines[line] = lines[line] / self.short if lines[line] > 0 else 1 / LARGEST_UNIT
    self.weight = doubles(arena, self.long) if self.tall else lines
    reciprocal(self.long, lines, self.weight)
    out[0] = Units(unit, part.objective)
    return 0


cdef void spread(
    const WorkingSet* self, const double* values, const double* others, double* out
) noexcept nogil:
    cdef int k
    if others == NULL:
        fill(self.long, 0, out)
    else:
        copy(self.long, others, out)
    for k in range(self.count):
        out[self.members[k]] = values[k]


cdef void price(WorkingSet* self, const double* short_vector) noexcept nogil:
    if self.tall:
        multiply(&self.lp.A, short_vector, self.values)
    else:
        multiply_transposed(&self.lp.A, short_vector, self.values)


cdef inline double violation(const WorkingSet* self, int line, bint homogeneous) noexcept nogil:
    """How far a row is outside its bounds, or a column's reduced cost is on the wrong side."""
    cdef double lower = self.lp.lower[self.first + line], upper = self.lp.upper[self.first + line]
    cdef double value = self.values[line]
    if not self.tall:
        value -= 0 if homogeneous else self.lp.cost[line]
        return value if upper == INFINITY else -value
    if homogeneous:
        lower, upper = 0 if lower > -INFINITY else lower, 0 if upper < INFINITY else upper
    return max(lower - value, value - upper)


cdef inline double weighed(const WorkingSet* self, int line, double amount) noexcept nogil:
    return amount * self.weight[line]


cdef int admit(WorkingSet* self, bint homogeneous) noexcept nogil:
    """The worst line of each stretch. Neighbouring lines are often nearly equal, as on a grid of
    frequencies, and the worst ones overall would then all say the same."""
    cdef int stretch, line, worst, violated = 0
    cdef double amount, most
    if self.count + self.batch > self.room:
        return -1
    for stretch in range(self.batch):
        # A coarse set also takes lines that nearly bind, to spare a further pass over the LP.
        worst, most = -1, -INFINITY if self.coarse else 0
        for line in range(
            <long long>stretch * self.long // self.batch,
            <long long>(stretch + 1) * self.long // self.batch,
        ):
            amount = weighed(self, line, violation(self, line, homogeneous))
            if amount > most and not self.inside[line]:
                worst, most = line, amount
        if worst >= 0:
            include_line(self, worst)
            violated += most > 0
    return violated


cdef void dismiss(WorkingSet* self, int end) noexcept nogil:
    cdef double* slack = self.work
    cdef int k, other, tighter, kept = self.permanent
    for k in range(self.permanent, end):
        slack[k] = -weighed(self, self.members[k], violation(self, self.members[k], False))
    for k in range(self.permanent, self.count):
        tighter = 0
        if k < end and slack[k] > 0:
            for other in range(self.permanent, end):
                tighter += slack[other] < slack[k]
        if tighter < self.batch:
            self.members[kept] = self.members[k]
            kept += 1
        else:
            self.inside[self.members[k]] = False
    self.count = kept
