from minorant._ipm.run cimport Run

cdef int primal_dual(Run* run) except -1 nogil
