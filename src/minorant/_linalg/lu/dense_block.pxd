from minorant._kernels.watch cimport Watch
from minorant._linalg.lu.elimination cimport Elimination

# Eliminate the active submatrix as a dense one.
cdef int eliminate_densely(Elimination* self, Watch* watch) except -1 nogil
