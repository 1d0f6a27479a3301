"""Scaling: a factor, or unit, for each column and row and for the objective.

Equilibration A leaves one factor open for each block of rows and columns that shares no entry with
the rest. It is set so that the block's typical bound is 1, or failing that its typical cost.
"""

from libc.math cimport INFINITY, fabs, sqrt
from libc.string cimport memset

from minorant._base.arena cimport Arena, Mark, doubles, ints, rewind, take
from minorant._base.precision cimport NOISE
from minorant._base.watch cimport Watch, expired
from minorant._kernels.vector cimport copy, fill, largest_size, reciprocal, smallest
from minorant._linalg.matrix cimport LP, Matrix, nonzeros
from minorant._transform.equilibration cimport equilibrate

# A typical size ignores values this many bits from the median. If it can, it also ignores those
# below this in the user's units, which tend to stand for zero, and those that stand for infinity.
cdef const int OUTLIER_BITS = 12
cdef const double LIKELY_EPSILON = 2e-4
# Where less than this share of the bounds keep a variable from zero, the others count as at most
# this many bits above the least.
cdef const double FEW_FORCING = 0.05
cdef const int LOOSE_BITS = 6

cdef struct Typical:  # of one block's samples
    bint has_ordinary  # then only those count
    int low, high  # the median lies between them
    long long count, tally
    int mean
    long long forcing  # the samples that are not loose

cdef struct Sample:
    int exponent, block
    bint ordinary  # neither a likely big-M nor an epsilon that stands for zero

cdef struct Survey:  # of binary exponents, by block
    Sample* samples
    Py_ssize_t count
    Typical* typical
    int blocks
    double noise  # up to this size a value is no sample


cdef void count_entries(const Matrix* A, double* counts) noexcept nogil:
    cdef Py_ssize_t i, j
    cdef const double* row
    cdef double* row_counts = counts + A.cols
    if A.is_sparse:
        fill(A.cols, 0, counts)
        for i in range(A.rows):
            row_counts[i] = A.csr.start[i + 1] - A.csr.start[i]
        for j in range(A.csr.start[A.rows]):
            counts[A.csr.index[j]] += 1
        return
    fill(A.cols, A.rows, counts)
    fill(A.rows, A.cols, row_counts)
    if nonzeros(A) < <Py_ssize_t>A.rows * A.cols:
        for i in range(A.rows):
            row = A.lines.values + i * A.lines.stride
            for j in range(A.cols):
                if row[j] == 0:
                    counts[j] -= 1
                    row_counts[i] -= 1


cdef inline int root_of(int* parent, int q) noexcept nogil:
    while parent[q] != q:
        parent[q] = parent[parent[q]]
        q = parent[q]
    return q


cdef inline void join(int* parent, int first, int second) noexcept nogil:
    first, second = root_of(parent, first), root_of(parent, second)
    parent[max(first, second)] = min(first, second)


cdef int find_blocks(const Matrix* A, const double* counts, int* block) noexcept nogil:
    """Number the connected blocks, and give how many there are."""
    cdef int q, i, j, blocks = 0, variables = A.cols + A.rows
    if largest_size(A.rows, counts + A.cols) == A.cols and smallest(variables, counts) > 0:
        memset(block, 0, variables * sizeof(int))
        return 1
    for q in range(variables):
        block[q] = q
    for i in range(A.rows):
        if A.is_sparse:
            for j in range(A.csr.start[i], A.csr.start[i + 1]):
                join(block, A.cols + i, A.csr.index[j])
        else:
            for j in range(A.cols):
                if A.lines.values[i * A.lines.stride + j] != 0:
                    join(block, A.cols + i, j)
    for q in range(variables):  # a parent precedes its children, so it has its number by now
        blocks += block[q] == q
        block[q] = blocks - 1 if block[q] == q else block[block[q]]
    return blocks


cdef double noise_in(Py_ssize_t n, const double* data) noexcept nogil:
    cdef double datum, largest = 0
    for datum in data[:n]:
        largest = max(largest, fabs(datum) if fabs(datum) < INFINITY else 0)
    return NOISE * min(largest, 1)  # a block with no larger data takes no unit from them


cdef inline Survey new_survey(
    Sample* room, Typical* typical, int blocks, double noise
) noexcept nogil:
    memset(typical, 0, blocks * sizeof(Typical))
    return Survey(room, 0, typical, blocks, noise)


cdef inline void sample(
    Survey* survey, int block, double value, int shift, bint loose
) noexcept nogil:
    """A loose bound is one of a variable that may be zero."""
    if not survey.noise < fabs(value) < INFINITY:
        return
    cdef Typical* typical = survey.typical + block
    cdef int power = exponent(value) + shift
    cdef bint ordinary = LIKELY_EPSILON < fabs(value) < LIKELY_BIG_M
    survey.samples[survey.count] = Sample(power, block, ordinary)
    survey.count += 1
    if typical.count == 0 or ordinary > typical.has_ordinary:
        typical[0] = Typical(ordinary, power, power, 1, power, 0, not loose)
    elif ordinary == typical.has_ordinary:
        typical.low, typical.high = min(typical.low, power), max(typical.high, power)
        typical.count += 1
        typical.tally += power
        typical.forcing += not loose


cdef inline Typical* owner(const Survey* survey, Py_ssize_t k) noexcept nogil:
    """The block that a sample counts for, or NULL."""
    cdef Typical* typical = survey.typical + survey.samples[k].block
    return typical if survey.samples[k].ordinary == typical.has_ordinary else NULL


cdef void cap_loose_bounds(Survey* survey) noexcept nogil:
    """A network with no right-hand side takes its size from a few tight bounds. The rest have a
    generous default, such as ±1000, that would outvote them."""
    cdef Py_ssize_t k
    cdef Typical* typical
    cdef int excess
    for k in range(survey.count):
        typical = owner(survey, k)
        if typical != NULL and typical.forcing < FEW_FORCING * typical.count:
            excess = max(survey.samples[k].exponent - typical.low - LOOSE_BITS, 0)
            survey.samples[k].exponent -= excess
            typical.tally -= excess


cdef void halve_brackets(Survey* survey) noexcept nogil:
    """One step of bisection for the medians, in all the blocks at once."""
    cdef Py_ssize_t k
    cdef Typical* typical
    cdef int middle
    for k in range(survey.blocks):
        survey.typical[k].tally = 0
    for k in range(survey.count):
        typical = owner(survey, k)
        if typical != NULL:
            typical.tally += 2 * survey.samples[k].exponent <= typical.low + typical.high
    for k in range(survey.blocks):
        typical = survey.typical + k
        middle = typical.low + (typical.high - typical.low) // 2
        if 2 * typical.tally >= typical.count:
            typical.high = middle
        else:
            typical.low = middle + 1


cdef void drop_outliers(Survey* survey, int widest) noexcept nogil:
    cdef Py_ssize_t k
    cdef Typical* typical
    cdef int power
    while widest > OUTLIER_BITS:
        halve_brackets(survey)
        widest //= 2
    for k in range(survey.blocks):
        survey.typical[k].count = survey.typical[k].tally = 0
    for k in range(survey.count):
        typical, power = owner(survey, k), survey.samples[k].exponent
        if typical != NULL and typical.low - OUTLIER_BITS <= power <= typical.high + OUTLIER_BITS:
            typical.tally += power
            typical.count += 1


cdef void summarise(Survey* survey) noexcept nogil:
    """The mean of the exponents that are near their median, or 0 if there are none."""
    cdef Typical* typical = survey.typical
    cdef int k, widest = 0
    for k in range(survey.blocks):
        widest = max(widest, typical[k].high - typical[k].low)
    if widest > OUTLIER_BITS:
        drop_outliers(survey, widest)
    for k in range(survey.blocks):
        typical[k].mean = <int>(<double>typical[k].tally / max(typical[k].count, 1) + 4096.5) - 4096


cdef int find_scaling(
    const LP* lp, const double* guess, Scaling* out, Arena* arena, Watch* watch
) except -1 nogil:
    cdef Py_ssize_t q, cols = lp.A.cols, variables = cols + lp.A.rows
    cdef double* unit = doubles(arena, variables)
    if expired(watch):
        fill(variables, 1, unit)
        out[0] = Scaling(unit, 1)
        return 0
    cdef Mark mark = arena.top
    cdef double* counts = doubles(arena, variables)
    cdef int* block = ints(arena, variables)
    cdef int* power = ints(arena, variables)
    cdef Sample* room = <Sample*>take(arena, 2 * variables * sizeof(Sample))
    count_entries(&lp.A, counts)
    cdef int blocks = find_blocks(&lp.A, counts, block)
    cdef Typical* bounds = <Typical*>take(arena, 2 * <size_t>blocks * sizeof(Typical))
    cdef Typical* costs = bounds + blocks
    cdef Typical objective
    if guess == NULL:
        fill(cols, 1, unit)
    else:
        copy(cols, guess, unit)
    equilibrate(&lp.A, counts, unit, arena, watch)
    reciprocal(lp.A.rows, unit + cols, unit + cols)

    cdef Survey survey = new_survey(room, bounds, blocks, 0)
    if blocks > 1:
        survey.noise = max(noise_in(variables, lp.lower), noise_in(variables, lp.upper))
    for q in range(variables):
        power[q] = exponent(sqrt(2.0) * unit[q])
        sample(&survey, block[q], lp.lower[q], -power[q], lp.lower[q] < 0 <= lp.upper[q])
        if lp.upper[q] != lp.lower[q]:
            sample(&survey, block[q], lp.upper[q], -power[q], lp.lower[q] <= 0 < lp.upper[q])
    cap_loose_bounds(&survey)
    summarise(&survey)
    survey = new_survey(room, &objective, 1, 0)
    for q in range(cols):
        if bounds[block[q]].count and counts[q]:
            sample(&survey, 0, lp.cost[q], power[q] + bounds[block[q]].mean, False)
    summarise(&survey)
    survey = new_survey(room, costs, blocks, noise_in(cols, lp.cost) if blocks > 1 else 0)
    for q in range(cols):
        if not bounds[block[q]].count:
            sample(&survey, block[q], lp.cost[q], power[q] - objective.mean, False)
    summarise(&survey)

    for q in range(variables):
        unit[q] = power_of_two(power[q] + bounds[block[q]].mean - costs[block[q]].mean)
    out[0] = Scaling(unit, power_of_two(objective.mean))
    rewind(arena, mark)
    return 0
