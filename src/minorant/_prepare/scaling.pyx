"""Natural units for the columns, the rows and the objective.

Balancing A leaves one factor open for each block of rows and columns that shares no entry with
the rest. It is set so that the block's typical bound is 1, or failing that its typical cost.
"""

from libc.math cimport INFINITY, fabs, sqrt
from libc.stdint cimport uint64_t
from libc.string cimport memcpy, memset

from minorant._kernels.arena cimport Arena, Mark, doubles, ints, rewind, take
from minorant._kernels.matrix cimport LP, Matrix, nonzeros
from minorant._kernels.vector cimport copy, fill, largest_size, reciprocal, smallest
from minorant._prepare.balance cimport balance

include "../thresholds.pxi"

cdef struct Samples:  # of binary exponents
    Py_ssize_t count
    int* exponent
    int* block
    int* ordinary  # neither a likely placeholder nor likely rounding noise

cdef struct Typical:  # of one block's samples
    bint has_ordinary  # then only those count
    int low, high  # the median lies between them
    long long count, tally
    int mean


cdef inline int exponent(double value) noexcept nogil:
    """⌊log₂|value|⌋: −1023 for zero and 1024 for infinity."""
    cdef uint64_t bits
    memcpy(&bits, &value, 8)
    return <int>(bits >> 52 & 0x7ff) - 1023


cdef inline double power_of_two(int power) noexcept nogil:
    cdef uint64_t bits = <uint64_t>(min(max(power, -MAX_EXPONENT), MAX_EXPONENT) + 1023) << 52
    cdef double value
    memcpy(&value, &bits, 8)
    return value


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
    cdef int q, i, j, blocks = 0, quantities = A.cols + A.rows
    if largest_size(A.rows, counts + A.cols) == A.cols and smallest(quantities, counts) > 0:
        memset(block, 0, quantities * sizeof(int))
        return 1
    for q in range(quantities):
        block[q] = q
    for i in range(A.rows):
        if A.is_sparse:
            for j in range(A.csr.start[i], A.csr.start[i + 1]):
                join(block, A.cols + i, A.csr.index[j])
        else:
            for j in range(A.cols):
                if A.lines.values[i * A.lines.stride + j] != 0:
                    join(block, A.cols + i, j)
    for q in range(quantities):  # a parent precedes its children, so it has its number by now
        blocks += block[q] == q
        block[q] = blocks - 1 if block[q] == q else block[block[q]]
    return blocks


cdef inline void sample(Samples* samples, int block, double value, int shift) noexcept nogil:
    if 0 < fabs(value) < INFINITY:
        samples.exponent[samples.count] = exponent(value) + shift
        samples.block[samples.count] = block
        samples.ordinary[samples.count] = LIKELY_NOISE < fabs(value) < LIKELY_PLACEHOLDER
        samples.count += 1


cdef inline Typical* owner(const Samples* samples, Py_ssize_t k, Typical* blocks) noexcept nogil:
    """The block that a sample counts for, or NULL."""
    cdef Typical* typical = blocks + samples.block[k]
    return typical if samples.ordinary[k] == typical.has_ordinary else NULL


cdef void bracket_medians(const Samples* samples, int blocks, Typical* out) noexcept nogil:
    """By bisection, in all the blocks at once."""
    cdef Py_ssize_t k
    cdef Typical* typical
    cdef int block, middle, widest = 0
    for k in range(samples.count):
        typical = owner(samples, k, out)
        if typical != NULL:
            typical.low = min(typical.low, samples.exponent[k])
            typical.high = max(typical.high, samples.exponent[k])
            typical.count += 1
            widest = max(widest, typical.high - typical.low)
    while widest > OUTLIER_BITS:
        for k in range(samples.count):
            typical = owner(samples, k, out)
            if typical != NULL:
                typical.tally += 2 * samples.exponent[k] <= typical.low + typical.high
        for block in range(blocks):
            typical = out + block
            middle = typical.low + (typical.high - typical.low) // 2
            if 2 * typical.tally >= typical.count:
                typical.high = middle
            else:
                typical.low = middle + 1
            typical.tally = 0
        widest //= 2


cdef void summarise(const Samples* samples, int blocks, Typical* out) noexcept nogil:
    """The mean of the exponents that are near their median, or 0 if there are none."""
    cdef Py_ssize_t k
    cdef Typical* typical
    for k in range(blocks):
        out[k] = Typical(False, 4096, -4096, 0, 0, 0)
    for k in range(samples.count):
        out[samples.block[k]].has_ordinary |= samples.ordinary[k]
    bracket_medians(samples, blocks, out)
    for k in range(blocks):
        out[k].count = 0
    for k in range(samples.count):
        typical = owner(samples, k, out)
        if typical != NULL:
            if typical.low - OUTLIER_BITS <= samples.exponent[k] <= typical.high + OUTLIER_BITS:
                typical.tally += samples.exponent[k]
                typical.count += 1
    for k in range(blocks):
        out[k].mean = <int>(<double>out[k].tally / max(out[k].count, 1) + 4096.5) - 4096


cdef int find_units(const LP* lp, const double* guess, Units* out, Arena* arena) except -1 nogil:
    cdef Py_ssize_t q, cols = lp.A.cols, quantities = cols + lp.A.rows
    cdef double* unit = doubles(arena, quantities)
    cdef Mark mark = arena.top
    cdef double* counts = doubles(arena, quantities)
    cdef int* block = ints(arena, quantities)
    cdef int* power = ints(arena, quantities)
    cdef Samples samples = Samples(
        0, ints(arena, 2 * quantities), ints(arena, 2 * quantities), ints(arena, 2 * quantities)
    )
    count_entries(&lp.A, counts)
    cdef int blocks = find_blocks(&lp.A, counts, block)
    cdef Typical* bounds = <Typical*>take(arena, 2 * <size_t>blocks * sizeof(Typical))
    cdef Typical* costs = bounds + blocks
    cdef Typical objective
    if guess == NULL:
        fill(cols, 1, unit)
    else:
        copy(cols, guess, unit)
    balance(&lp.A, counts, unit, arena)
    reciprocal(lp.A.rows, unit + cols, unit + cols)

    for q in range(quantities):
        power[q] = exponent(sqrt(2.0) * unit[q])
        sample(&samples, block[q], lp.lower[q], -power[q])
        if lp.upper[q] != lp.lower[q]:
            sample(&samples, block[q], lp.upper[q], -power[q])
    summarise(&samples, blocks, bounds)
    samples.count = 0
    for q in range(cols):
        if bounds[block[q]].count and counts[q]:
            sample(&samples, 0, lp.cost[q], power[q] + bounds[block[q]].mean)
    summarise(&samples, 1, &objective)
    samples.count = 0
    for q in range(cols):
        if not bounds[block[q]].count:
            sample(&samples, block[q], lp.cost[q], power[q] - objective.mean)
    summarise(&samples, blocks, costs)

    for q in range(quantities):
        unit[q] = power_of_two(power[q] + bounds[block[q]].mean - costs[block[q]].mean)
    out[0] = Units(unit, power_of_two(objective.mean))
    rewind(arena, mark)
    return 0
