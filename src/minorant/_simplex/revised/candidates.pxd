# Pricing from a short list of the most infeasible rows or columns, so that it need not pass over
# all. The choice is exact: whatever is not listed has a merit of at most the threshold.

from minorant._base.arena cimport Arena

cdef struct Candidates:  # a merit is an infeasibility² over its weight
    int size, infeasible  # of all
    int count
    int* members  # some have fallen to the threshold since; `best_candidate` drops those
    signed char* is_listed
    double* squares  # of the infeasibilities
    const double* weights
    double threshold

cdef int new_candidates(Candidates* self, Py_ssize_t room, Arena* arena) except -1 nogil
# None is infeasible then.
cdef void clear_candidates(Candidates* self, int size, const double* weights) noexcept nogil
# The one with the largest merit, or −1. The operations are added to `work`.
cdef int best_candidate(Candidates* self, double* work) noexcept nogil
# After weights have fallen by other ways than `set_infeasibility`.
cdef void relist(Candidates* self, double* work) noexcept nogil


cdef inline void set_infeasibility(
    Candidates* self, int k, double amount, double tolerance
) noexcept nogil:
    """After a change of its weight. Without a branch, which would often be mispredicted."""
    cdef bint counts = amount > tolerance
    cdef double square = amount * amount if counts else 0
    cdef bint qualifies = square > self.threshold * self.weights[k]
    self.infeasible += counts - (self.squares[k] != 0)
    self.squares[k], self.members[self.count] = square, k
    self.count += qualifies & (self.is_listed[k] ^ 1)
    self.is_listed[k] |= qualifies
