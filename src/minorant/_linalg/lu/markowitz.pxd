from minorant._linalg.lu.elimination cimport Elimination

# Eliminate the active submatrix, as far as its rank allows or until the watch expires.
cdef int eliminate_nucleus(Elimination* self) except -1 nogil
