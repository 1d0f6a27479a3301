# Pricing from a kept list of the infeasible rows or columns, so that it need not pass over all.

from libc.string cimport memset

from minorant._base.arena cimport Arena, doubles, ints, take

cdef struct Candidates:
    int count
    int* members  # some have become feasible since; `best_candidate` drops those
    bint* is_listed
    double* squares  # of the infeasibilities


cdef inline int new_candidates(Candidates* self, Py_ssize_t size, Arena* arena) except -1 nogil:
    self[0] = Candidates(
        0, ints(arena, size + 1), <bint*>take(arena, size * sizeof(bint)), doubles(arena, size)
    )
    return 0


cdef inline void clear_candidates(Candidates* self, Py_ssize_t size) noexcept nogil:
    self.count = 0
    memset(self.is_listed, 0, size * sizeof(bint))


cdef inline void set_infeasibility(
    Candidates* self, int k, double amount, double tolerance
) noexcept nogil:
    """Without a branch, which the processor would often mispredict."""
    cdef bint counts = amount > tolerance
    self.squares[k] = amount * amount if counts else 0
    self.members[self.count] = k
    self.count += counts & (self.is_listed[k] ^ 1)
    self.is_listed[k] |= counts


cdef inline int best_candidate(Candidates* self, const double* weights) noexcept nogil:
    """The one with the largest infeasibility² over its weight, or −1."""
    cdef int k, kept = 0, best = -1
    cdef double square, merit = 0
    cdef Candidates listed = self[0]
    for k in listed.members[:listed.count]:
        square = listed.squares[k]
        listed.members[kept] = k
        listed.is_listed[k] = square != 0
        kept += square != 0
        if square > merit * weights[k]:
            best, merit = k, square / weights[k]
    self.count = kept
    return best
