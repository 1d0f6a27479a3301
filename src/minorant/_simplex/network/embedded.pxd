from minorant._base.arena cimport Arena
from minorant._linalg.matrix cimport LP

# The LP with only the rows that a greedy search finds to be a network, and `origin`, their numbers.
# False if more than `most_left` rows are left out, or none. A is sparse.
cdef bint find_embedded_network(
    const LP* lp, int most_left, LP* out, int* origin, Arena* arena
) except -1 nogil
