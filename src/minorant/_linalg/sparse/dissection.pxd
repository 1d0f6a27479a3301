from minorant._base.arena cimport Arena
from minorant._base.watch cimport Watch
from minorant._linalg.sparse.ordering cimport Graph


# Mark the nodes of the separators. The largest ones are each the best of so many trials.
# False if the watch expired, or if the separators alone would not fit in memory.
cdef bint dissect(
    Graph graph, int trials, char* separates, Arena* arena, Watch* watch
) except -1 nogil
