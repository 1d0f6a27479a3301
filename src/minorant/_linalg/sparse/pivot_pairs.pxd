from minorant._base.arena cimport Arena
from minorant._linalg.sparse.ordering cimport Ordering
from minorant._linalg.sparse.reduction cimport Split


# Move each soft node behind a mate.
cdef int postpone_soft_nodes(const Split* split, Ordering* order, Arena* arena) except -1 nogil
