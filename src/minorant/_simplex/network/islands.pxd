# An island's supplies must add up to zero. Its anchor takes what they lack, unless all share it.

from minorant._base.arena cimport Arena
from minorant._simplex.network.network cimport Network

cdef struct Imbalances:  # per island
    double* total
    double* largest  # of its supplies
    double* mass  # the sum of their sizes
    double* count  # of its nodes

cdef int find_imbalances(Imbalances* self, const Network* network, Arena* arena) except -1 nogil
# Where rounding explains an imbalance, take it from the last digits of the supplies. Beside one
# supply alone it would be more than rounding.
cdef void absorb_rounding(Imbalances* self, Network* network) noexcept nogil
# The potentials of a cut round the island that lacks most for its size, of those that lack more
# than `limit` times their largest supply, or times 1 if that is less. False if there is none.
cdef bint read_island(
    const Imbalances* self, const Network* network, double limit, double* potential
) noexcept nogil
# Let the nodes of each such island bear equal shares.
cdef void share_imbalances(const Imbalances* self, Network* network, double limit) noexcept nogil
