from minorant._base.arena cimport Arena
from minorant._kernels.supernodes cimport Schedule
from minorant._linalg.sparse.symbolic cimport Outline


# Reorder the outline's supernodes, and fill in a schedule that has its pool and its threads.
cdef int schedule_supernodes(Outline* outline, Schedule* out, Arena* arena) except -1 nogil
