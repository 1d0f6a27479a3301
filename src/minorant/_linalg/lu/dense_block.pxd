from minorant._linalg.lu.elimination cimport Elimination

# Eliminate the active submatrix as a dense one.
cdef int eliminate_densely(Elimination* self) except -1 nogil
