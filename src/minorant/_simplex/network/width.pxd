from minorant._base.arena cimport Arena
from minorant._simplex.network.network cimport Network

# The most nodes in one level of a breadth-first search that avoids the ground. Each level is a
# separator, so a narrow network is cheap to factor. A dense one counts as one level.
cdef int find_width(const Network* network, Arena* arena) except -1 nogil
