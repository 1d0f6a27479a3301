"""Pricing for sifting: which rows of a tall LP, or columns of a wide one, matter.

The band for boxed columns is the preprocessing of Portnoy and Koenker (1997).
"""

from libc.math cimport INFINITY, cbrt, fabs, sqrt
from libc.string cimport memset

from minorant._base.arena cimport Arena, doubles, ints, take_zeroed
from minorant._kernels.pivoting cimport Peak, largest_violation, worst_of_stretch
from minorant._kernels.vector cimport copy, mean_sizes, reciprocal, scale
from minorant._linalg.matrix cimport (
    LP, Compressed, Matrix, multiply, multiply_sizes, multiply_sizes_transposed,
    multiply_transposed, rows_of,
)
from minorant._transform.equilibration cimport LARGEST_UNIT
from minorant._transform.scaling cimport LIKELY_BIG_M, Scaling

# A round takes in a batch of this many lines per dimension, plus this many.
cdef const int BATCH_PER_DIMENSION = 2
cdef const int BATCH_EXTRA = 16
# A sample, with the lines that must stay in, takes at most this share of the lines.
cdef const double FIRST_SHARE = 0.35
# A band reaches this many standard errors of a sample's duals, so that hardly a column outside it
# rests on the wrong bound. Its edge is found from this many columns.
cdef const double BAND_WIDTH = 3
cdef const int BAND_SAMPLE = 1024
# A row is dense with this multiple of the mean number of entries.
cdef const double DENSE_ROW = 50
# A line with less slack than this binds, and is not left out.
cdef const double BINDING = 1e-9
# This many entries of A are still in the first-level cache for a second product.
cdef const int CACHED_ENTRIES = 2048

cdef enum:
    PICKS = 3  # the lines that a sparse round takes in, per dimension

cdef const double GOLDEN_RATIO = 0.6180339887498949


cdef inline bint is_dense_row(const LP* lp, int row) noexcept nogil:
    cdef const int* start = lp.A.csr.start
    return start[row + 1] - start[row] > DENSE_ROW * (1 + <double>start[lp.A.rows] / lp.A.rows)


cdef inline bint is_permanent(const WorkingSet* self, int line) noexcept nogil:
    """An equality is always active, and a free column has no bound to rest on. A dense row among
    sparse ones would be the pick of every column that it crosses."""
    cdef double lower = self.lp.lower[self.first + line], upper = self.lp.upper[self.first + line]
    if self.tall:
        return lower == upper or self.strategy == CROSSWISE and is_dense_row(self.lp, line)
    if is_boxed(self.lp, line):
        return self.strategy in (FINE, COARSE) and lower < upper
    return lower == -INFINITY and upper == INFINITY


cdef inline bint is_big_m(const WorkingSet* self, int line) noexcept nogil:
    if not self.tall:
        return fabs(self.lp.cost[line]) >= LIKELY_BIG_M
    return min(-self.floor[line], self.ceiling[line]) >= LIKELY_BIG_M


cdef inline void include_line(WorkingSet* self, int line) noexcept nogil:
    self.inside[line] = True
    self.members[self.count] = line
    self.count += 1


cdef inline int scattered(const WorkingSet* self, int k) noexcept nogil:
    """Line k of a sample. By the golden ratio: even, and in step with no period in the lines."""
    return <int>((k * GOLDEN_RATIO - <int>(k * GOLDEN_RATIO)) * self.long)


cdef int fine_batch(int short) noexcept nogil:
    return BATCH_PER_DIMENSION * short + BATCH_EXTRA


cdef int batch_of(const WorkingSet* self) noexcept nogil:
    cdef double long = self.long
    if self.strategy == BOXED:  # the duals of r sampled columns misplace long·√(short/r) others
        return <int>cbrt(BAND_WIDTH ** 2 * self.short * long * long)
    if self.strategy == COARSE:  # r sampled lines leave long·short/r violated
        return <int>sqrt(long * fine_batch(self.short) / 2)
    return fine_batch(self.short)


cdef bint start_working_set(
    WorkingSet* self, const LP* lp, Strategy strategy, Arena* arena
) except -1 nogil:
    self.lp, self.strategy, self.tall = lp, strategy, lp.A.rows > lp.A.cols
    self.short, self.long = min(lp.A.rows, lp.A.cols), max(lp.A.rows, lp.A.cols)
    self.first, self.batch = lp.A.cols if self.tall else 0, batch_of(self)
    self.room, self.count, self.is_close = self.long // 2, 0, False
    self.members, self.picks = ints(arena, self.room), ints(arena, PICKS * self.short)
    self.inside = <char*>take_zeroed(arena, self.long)
    self.values = doubles(arena, self.long)
    self.work = doubles(arena, self.long)
    self.short_work = doubles(arena, self.short)
    self.floor, self.ceiling = <double*>lp.lower + self.first, <double*>lp.upper + self.first
    cdef int line
    if not self.tall:
        self.resting = doubles(arena, self.long)
        self.floor, self.ceiling = doubles(arena, self.long), doubles(arena, self.long)
        for line in range(self.long):
            rest(self, line, lp.lower[line] == -INFINITY)
    return take_sample(self)


cdef void rest(WorkingSet* self, int column, bint on_upper) noexcept nogil:
    """On its lower bound a column needs Aᵀy <= c, and on its upper one Aᵀy >= c."""
    cdef const LP* lp = self.lp
    cdef bint moves = lp.lower[column] < lp.upper[column]
    self.resting[column] = lp.upper[column] if on_upper else lp.lower[column]
    self.floor[column] = lp.cost[column] if moves and on_upper else -INFINITY
    self.ceiling[column] = lp.cost[column] if moves and not on_upper else INFINITY


cdef bint take_sample(WorkingSet* self) noexcept nogil:
    cdef int k, line, sample = self.batch * (2 if self.strategy == FINE else 1)
    cdef int big_ms = 0, most = <int>(FIRST_SHARE * self.long) - sample
    for line in range(self.long):
        if self.count >= most:
            return False
        if is_permanent(self, line):
            include_line(self, line)
    self.permanent = self.count
    for k in range(sample):
        line = scattered(self, k)
        if not self.inside[line]:
            include_line(self, line)
            big_ms += is_big_m(self, line)
    return 2 * big_ms <= sample  # else it shows too little of the lines that matter


cdef int extend_scaling(WorkingSet* self, Scaling part, Scaling* out, Arena* arena) except -1 nogil:
    cdef double* unit = doubles(arena, <Py_ssize_t>self.short + self.long)
    out[0] = Scaling(unit, part.objective)
    if self.tall:
        copy(self.short, part.unit, unit)
        self.size, self.short_units = unit + self.short, unit
        return 0
    self.size, self.short_units = doubles(arena, self.long), NULL
    copy(self.short, part.unit + self.count, unit + self.long)
    reciprocal(self.short, unit + self.long, self.short_work)
    multiply_sizes_transposed(&self.lp.A, self.short_work, self.size)
    mean_sizes(self.long, self.short, 1 / LARGEST_UNIT, self.size)
    reciprocal(self.long, self.size, unit)
    return 0


cdef void price(WorkingSet* self, const double* short_vector) noexcept nogil:
    cdef int first, rows = CACHED_ENTRIES // self.short + 4
    cdef Matrix some
    if not self.tall:
        multiply_transposed(&self.lp.A, short_vector, self.values)
    elif self.short_units == NULL:
        multiply(&self.lp.A, short_vector, self.values)
    else:  # in one pass over the memory
        for first from 0 <= first < self.long by rows:
            some = rows_of(&self.lp.A, first, min(rows, self.long - first))
            multiply(&some, short_vector, self.values + first)
            multiply_sizes(&some, self.short_units, self.size + first)
            mean_sizes(some.rows, self.short, 1 / LARGEST_UNIT, self.size + first)
        self.short_units = NULL


cdef void price_direction(WorkingSet* self, const double* direction) noexcept nogil:
    scale(self.short, LARGEST_UNIT, direction, self.short_work)
    price(self, self.short_work)


cdef inline double violation(const WorkingSet* self, int line) noexcept nogil:
    cdef double value = self.values[line]
    return max(self.floor[line] - value, value - self.ceiling[line]) / self.size[line]


cdef double worst_violation(const WorkingSet* self) noexcept nogil:
    return largest_violation(self.long, self.values, self.floor, self.ceiling, self.size).value


cdef double ranked(Py_ssize_t n, double* values, Py_ssize_t rank) noexcept nogil:
    """The value with `rank` larger ones before it, by Hoare's selection. The order is lost."""
    cdef Py_ssize_t low = 0, high = n - 1, i, j
    cdef double split
    while low < high:
        split, i, j = values[rank], low, high
        while i <= j:
            while values[i] > split:
                i += 1
            while values[j] < split:
                j -= 1
            if i <= j:
                values[i], values[j] = values[j], values[i]
                i, j = i + 1, j - 1
        low, high = i if j < rank else low, j if rank < i else high
    return values[rank]


cdef int take_in_by_stretches(WorkingSet* self, double least) noexcept nogil:
    cdef int k, violated = 0
    cdef Peak worst
    if self.count + self.batch > self.room:
        return -1
    for k in range(self.batch):
        worst = worst_of_stretch(
            self.long, self.values, self.floor, self.ceiling, self.size, k, self.batch
        )
        if worst.value > least and not self.inside[worst.index]:
            include_line(self, worst.index)
            violated += worst.value > 0
    return violated


cdef int take_in_by_crossings(WorkingSet* self) noexcept nogil:
    """In a sparse LP a line helps only those that cross it, so each of them picks its worst few."""
    cdef Compressed A = self.lp.A.csr
    cdef int i, j, line, slot, violated = 0, slots = PICKS * self.short
    cdef double rival
    if self.count + slots > self.room:
        return -1
    for line in range(self.long):
        self.work[line] = -INFINITY if self.inside[line] else violation(self, line)
    memset(self.picks, -1, slots * sizeof(int))
    for i in range(self.lp.A.rows):
        for j in A.index[A.start[i]:A.start[i + 1]]:
            line = i if self.tall else j
            slot = PICKS * (j if self.tall else i) + <unsigned>line % PICKS
            rival = -INFINITY if self.picks[slot] < 0 else self.work[self.picks[slot]]
            if self.work[line] > rival:
                self.picks[slot] = line
    for line in self.picks[:slots]:
        if line >= 0 and not self.inside[line] and (self.work[line] > 0 or not self.is_close):
            include_line(self, line)
            violated += self.work[line] > 0
    return violated


cdef int take_in_band(WorkingSet* self) noexcept nogil:
    """All that are violated, and about a batch of those nearest to it."""
    cdef int k, line, violated = 0, sample = min(self.long, BAND_SAMPLE)
    cdef int rank = <long long>sample * min(self.batch, self.room) // self.long
    cdef double amount
    for k in range(sample):
        self.work[k] = -fabs(violation(self, scattered(self, k)))
    cdef double least = ranked(sample, self.work, rank)
    for line in range(self.long):
        amount = violation(self, line)
        if amount > least and not self.inside[line]:
            if self.count == self.room:
                return -1
            include_line(self, line)
            violated += amount > 0
    return violated


cdef int take_in(WorkingSet* self) noexcept nogil:
    if self.strategy == BOXED:
        return take_in_band(self)
    if self.strategy == CROSSWISE:
        return take_in_by_crossings(self)
    return take_in_by_stretches(self, 0 if self.strategy == FINE else -INFINITY)


cdef bint start_from(WorkingSet* self, const double* x, const double* y) noexcept nogil:
    cdef int line, most = self.permanent + self.batch  # off a vertex, no dual need be zero
    while self.count > self.permanent:
        self.count -= 1
        self.inside[self.members[self.count]] = False
    if self.strategy == BOXED:
        for line in range(self.long):
            if is_boxed(self.lp, line):
                rest(self, line, self.values[line] > self.lp.cost[line])
        return take_in_band(self) >= 0
    for line in range(self.long):
        if y[line] != 0 if self.tall else x[line] != self.resting[line]:
            if self.count < most and not self.inside[line]:
                include_line(self, line)
    return take_in_by_stretches(self, -INFINITY) >= 0


cdef void purge(WorkingSet* self, int end) noexcept nogil:
    cdef int k, line, kept = self.permanent
    if end - self.permanent <= self.batch:
        return
    for k in range(self.permanent, end):
        self.work[k] = violation(self, self.members[k])
    cdef double least = min(ranked(end - kept, self.work + kept, self.batch), -BINDING)
    for k in range(self.permanent, self.count):
        line = self.members[k]
        if k >= end or violation(self, line) > least:
            self.members[kept] = line
            kept += 1
        else:
            self.inside[line] = False
    self.count = kept
