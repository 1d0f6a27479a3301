# Rows, or columns, whose lines are multiples of each other meet in a hash table.

from libc.math cimport fabs
from libc.stdint cimport uint32_t, uint64_t
from libc.string cimport memcpy, memset

# These keep the time linear in the number of entries.
cdef enum:
    PROBES = 8  # of the hash table, for one line

cdef struct Bucket:
    uint32_t hash
    int variable  # −1 if the slot is empty

cdef const uint64_t GOLDEN = 0x61C8864680B583EBULL  # 2⁶⁴/φ², which spreads bits well


cdef inline uint32_t hash_line(const Variable* variable) noexcept nogil:
    """Of the pattern, and of |Σ weight·entry| / Σ|entry| to 20 bits, which no factor changes."""
    cdef double weighted = 0, total = 0
    cdef uint64_t bits, pattern = 0
    cdef Nonzero entry
    for entry in variable.line[:variable.length]:
        bits = (entry.other + 1ULL) * GOLDEN
        bits = (bits ^ bits >> 32) * GOLDEN
        pattern += bits
        weighted += <int>(bits >> 33) * entry.value
        total += fabs(entry.value)
    weighted = fabs(weighted) / total
    memcpy(&bits, &weighted, sizeof(double))
    return (pattern + ((bits + (1ULL << 31)) >> 32)) * GOLDEN >> 32


cdef double ratio_of_lines(Workspace* w, int q, int twin) noexcept nogil:
    """The factor that turns the line of `twin` into that of q, or zero."""
    cdef double* spread = w.history.work  # all zeros between calls
    cdef int length = w.at[q].length
    cdef Nonzero entry
    if w.at[twin].removed or w.at[twin].length != length:
        return 0
    for entry in w.at[twin].line[:length]:
        spread[entry.other] = entry.value
    cdef double factor = w.at[q].line[0].value / spread[w.at[q].line[0].other]
    for entry in w.at[q].line[:length]:
        if not fabs(factor * spread[entry.other] - entry.value) < ROUNDING * fabs(entry.value):
            factor = 0
            break
    for entry in w.at[twin].line[:length]:
        spread[entry.other] = 0
    return factor


cdef int reduce_duplicates(Workspace* w, int first, int end, Bucket* table) except -1 nogil:
    """Among the variables from `first` to `end`. The table has two slots for each."""
    cdef uint64_t slots = 2 * <uint64_t>(end - first)
    cdef uint32_t hash
    cdef Bucket* slot
    cdef double factor
    cdef int q
    memset(table, -1, (slots + PROBES) * sizeof(Bucket))
    w.in_bulk = True  # safe, as the lines that are compared do not cross each other
    for q in range(first, end):
        if must_stop(w):
            break
        if w.at[q].removed or w.at[q].length == 0:
            continue
        hash = hash_line(&w.at[q])
        slot = table + (hash * slots >> 32)
        for _ in range(PROBES):
            if slot.variable < 0:
                slot[0] = Bucket(hash, q)
                break
            factor = ratio_of_lines(w, q, slot.variable) if slot.hash == hash else 0
            if factor != 0:
                if q < w.history.cols:
                    reduce_duplicate_columns(w, q, slot.variable, factor)
                else:
                    absorb_row(w, q, slot.variable, factor)
                if w.at[q].removed or w.farkas:
                    break
                if w.at[slot.variable].removed:
                    slot.variable = q
                    break
            slot += 1
    sweep(w)
    return 0
