from minorant._base.arena cimport Arena
from minorant._base.watch cimport Watch
from minorant._kernels.supernodes cimport Factor, Update
from minorant._linalg.sparse.symbolic cimport Outline


# `out` has its schedule. If the watch expires, it is left incomplete.
cdef int new_factor(const Outline* outline, Factor* out, Arena* arena, Watch* watch) except -1 nogil
cdef Update* new_updates(Arena* arena, Py_ssize_t count) except NULL nogil
cdef int* supernode_of_columns(const Factor* L, Arena* arena) except NULL nogil
