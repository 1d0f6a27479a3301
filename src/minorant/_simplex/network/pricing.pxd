# Which arc enters.

from minorant._base.arena cimport Arena
from minorant._simplex.network.state cimport Move, NetworkSimplex

# `spare` has room for a double per arc, without the nodes' own, and is used until the phases end.
cdef int list_moves(NetworkSimplex* self, double* spare, Arena* arena) except -1 nogil
# The index in the list of a move that gains, or −1 if no arc does.
cdef int find_entering(NetworkSimplex* self) noexcept nogil
# After its pivot, by what `pivot` made of it.
cdef void replace_move(NetworkSimplex* self, int k, Move move) noexcept nogil
