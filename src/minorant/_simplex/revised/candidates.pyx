"""The short list of pricing, and its threshold."""

from libc.math cimport sqrt
from libc.string cimport memset

from minorant._base.arena cimport Arena, doubles, ints, take

cdef enum:
    LEAST_LISTED = 100
    SAMPLES = 64  # of the merits, from which the threshold is chosen

# With this multiple of the root of the size listed, passes over the list and over all cost alike.
cdef const double LISTED_PER_ROOT = 2
# A list that has grown to this multiple of its length is cut back.
cdef const double GROWTH = 4


cdef int new_candidates(Candidates* self, Py_ssize_t room, Arena* arena) except -1 nogil:
    self.members, self.squares = ints(arena, room + 1), doubles(arena, room)
    self.is_listed = <signed char*>take(arena, room)
    clear_candidates(self, 0, NULL)
    return 0


cdef void clear_candidates(Candidates* self, int size, const double* weights) noexcept nogil:
    self.size, self.weights, self.infeasible, self.count, self.threshold = size, weights, 0, 0, 0
    memset(self.is_listed, 0, size)
    memset(self.squares, 0, size * sizeof(double))


cdef inline double list_length(const Candidates* self) noexcept nogil:
    return LEAST_LISTED + LISTED_PER_ROOT * sqrt(self.size)


cdef int sweep_list(Candidates* self) noexcept nogil:
    """Gives the best, and drops those that are below the threshold."""
    cdef int k, kept = 0, best = -1
    cdef double square, merit = 0
    cdef bint stays
    cdef Candidates listed = self[0]
    for k in listed.members[:listed.count]:
        square = listed.squares[k]
        stays = (square >= listed.threshold * listed.weights[k]) & (square != 0)
        listed.members[kept], listed.is_listed[k] = k, stays
        kept += stays
        if square > merit * listed.weights[k] and stays:
            best, merit = k, square / listed.weights[k]
    self.count = kept
    return best


cdef void shorten(Candidates* self) noexcept nogil:
    """Raise the threshold to a quantile of a sample. Of its ties, only enough stay."""
    cdef double[SAMPLES] merits  # descending
    cdef double merit
    cdef int j, k, member, kept = 0, length = <int>list_length(self)
    for k in range(SAMPLES):
        member = self.members[<long long>k * self.count // SAMPLES]
        merit, j = self.squares[member] / self.weights[member], k
        while j > 0 and merits[j - 1] < merit:
            merits[j], j = merits[j - 1], j - 1
        merits[j] = merit
    self.threshold = max(self.threshold, merits[<long long>length * SAMPLES // self.count])
    for k in self.members[:self.count]:
        merit = self.squares[k] / self.weights[k]
        self.members[kept] = k
        self.is_listed[k] = merit > self.threshold or merit == self.threshold and kept < length
        kept += self.is_listed[k]
    self.count = kept


cdef void relist(Candidates* self, double* work) noexcept nogil:
    cdef int k, count = 0
    for k in range(self.size):
        self.members[count], self.is_listed[k] = k, self.squares[k] != 0
        count += self.is_listed[k]
    self.count, self.threshold = count, 0
    work[0] += self.size


cdef int best_candidate(Candidates* self, double* work) noexcept nogil:
    work[0] += self.count
    cdef int best = sweep_list(self)
    if best < 0 and self.infeasible > 0:
        relist(self, work)
        best = sweep_list(self)
    if self.count > GROWTH * list_length(self):
        work[0] += self.count
        shorten(self)
    return best
