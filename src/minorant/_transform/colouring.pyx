"""Colour refinement (Grohe, Kersting, Mladenov and Selman, 2014), with hashes for colours.

A line's next colour hashes its last one with the sum of a hash of each entry and the colour of the
line that crosses there. Sums of integers do not depend on the order of the entries.
"""

from libc.stdint cimport uint64_t
from libc.string cimport memcpy, memset

from minorant._base.arena cimport Arena, Mark, int_zeros, rewind, take, take_zeroed
from minorant._base.watch cimport Watch, expired
from minorant._linalg.matrix cimport LP, Compressed

# A difference spreads by one row in a round, so a long chain of like rows would take a round for
# each. This many cost about as much as one or two Newton steps.
cdef const int MOST_ROUNDS = 24

cdef extern from *:
    const uint64_t GOLDEN "0x9e3779b97f4a7c15ULL"  # 2⁶⁴ over the golden ratio

cdef struct Palette:  # of one side
    Classes* classes
    int lines, most
    uint64_t* colour
    int* table  # the leaders, by the colour that they had on becoming one; 0 is an empty slot
    size_t mask


cdef inline uint64_t stir(uint64_t bits) noexcept nogil:
    bits = (bits ^ bits >> 32) * GOLDEN
    return bits ^ bits >> 29


cdef inline uint64_t blend(uint64_t colour, double value) noexcept nogil:
    cdef uint64_t bits
    memcpy(&bits, &value, sizeof(double))
    return stir(colour + bits)


cdef int new_palette(
    Palette* self, Classes* classes, int lines, double share, Arena* arena
) except -1 nogil:
    cdef size_t slots = 2
    self.classes, self.lines, self.most = classes, lines, <int>(share * lines)
    while slots < 2 * <size_t>self.most:
        slots *= 2
    self.colour = <uint64_t*>take(arena, lines * sizeof(uint64_t))
    self.table, self.mask = int_zeros(arena, slots), slots - 1
    return 0


cdef bint split(Palette* self) noexcept nogil:
    """The lines whose colour is no longer their leader's form new classes. False at too many."""
    cdef const uint64_t* colour = self.colour
    cdef int* leader = self.classes.leader
    cdef int* table = self.table
    cdef int k
    cdef size_t slot
    for k in range(self.lines):
        if colour[k] == colour[leader[k]]:
            continue
        slot = <size_t>colour[k] & self.mask
        # Only a collision could match a later leader, and a leader must precede its class.
        while table[slot] and (table[slot] > k or colour[table[slot]] != colour[k]):
            slot = (slot + 1) & self.mask
        if not table[slot]:
            if self.classes.count >= self.most:
                return False
            table[slot] = k
            self.classes.count += 1
        leader[k] = table[slot]
    return True


cdef void paint(Palette* self, const double* lower, const double* upper) noexcept nogil:
    cdef int k
    for k in range(self.lines):
        self.colour[k] = blend(blend(GOLDEN, lower[k] + 0.0), upper[k] + 0.0)  # −0 is 0


cdef void recolour(Compressed A, Palette* columns, uint64_t* row, uint64_t* sums) noexcept nogil:
    """The rows, and from their new colours the columns, in one pass over A."""
    cdef uint64_t* column = columns.colour
    cdef uint64_t colour
    cdef Py_ssize_t i, j, p
    for i in range(A.count):
        colour = row[i]
        for p in range(A.start[i], A.start[i + 1]):
            colour += blend(column[A.index[p]], A.values[p])
        colour = stir(colour)
        row[i] = colour
        for p in range(A.start[i], A.start[i + 1]):
            sums[A.index[p]] += blend(colour, A.values[p])
    for j in range(columns.lines):
        column[j] = stir(column[j] + sums[j])
    memset(sums, 0, columns.lines * sizeof(uint64_t))


cdef bint stabilise(
    const LP* lp, Palette* columns, Palette* rows, Arena* arena, Watch* watch
) except -1 nogil:
    cdef uint64_t* sums = <uint64_t*>take_zeroed(arena, lp.A.cols * sizeof(uint64_t))
    cdef int _, j, before
    paint(columns, lp.lower, lp.upper)
    for j in range(lp.A.cols):
        columns.colour[j] = blend(columns.colour[j], lp.cost[j] + 0.0)
    if not split(columns):
        return False
    paint(rows, lp.lower + lp.A.cols, lp.upper + lp.A.cols)
    for _ in range(MOST_ROUNDS):
        before = columns.classes.count
        recolour(lp.A.csr, columns, rows.colour, sums)
        if not (split(columns) and split(rows)) or expired(watch):
            return False
        if columns.classes.count == before:  # so the next round would split no row either
            return True
    return False


cdef bint refine_colours(
    const LP* lp, double share, Classes* columns, Classes* rows, Arena* arena, Watch* watch
) except -1 nogil:
    cdef Palette column_palette, row_palette
    if share * min(lp.A.rows, lp.A.cols) < 1:
        return False
    columns[0] = Classes(1, int_zeros(arena, lp.A.cols))
    rows[0] = Classes(1, int_zeros(arena, lp.A.rows))
    cdef Mark mark = arena.top
    new_palette(&column_palette, columns, lp.A.cols, share, arena)
    new_palette(&row_palette, rows, lp.A.rows, share, arena)
    cdef bint is_stable = stabilise(lp, &column_palette, &row_palette, arena, watch)
    rewind(arena, mark)
    return is_stable
