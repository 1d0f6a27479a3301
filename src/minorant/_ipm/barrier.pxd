from minorant._ipm.run cimport Run

cdef int barrier(Run* run) except -1 nogil
