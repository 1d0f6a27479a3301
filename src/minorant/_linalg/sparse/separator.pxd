from minorant._base.arena cimport Arena
from minorant._linalg.sparse.ordering cimport Graph

cdef enum:
    SEPARATOR = 2  # the two sides are 0 and 1
    MAX_TRIALS = 4  # that differ

# Put each node of a connected graph on a side or in the separator, so that no edge joins the sides.
# The best of the trials is kept.
cdef int find_separator(Graph graph, int trials, char* side, Arena* arena) except -1 nogil
