from minorant._methods.run cimport Run

cdef int primal_dual(Run* run) except -1 nogil
