from minorant._kernels.arena cimport Arena
from minorant._linalg.sparse.ordering cimport Ordering
from minorant._linalg.sparse.reduction cimport Split


# Move each soft node behind a mate. If `careful`, a kept soft line waits for all its neighbours.
cdef int postpone_soft_nodes(
    const Split* split, bint careful, Ordering* order, Arena* arena
) except -1 nogil
