from minorant._driver.job cimport Settings


cdef class Options:
    cdef Settings settings
    cdef readonly object x0
    cdef readonly object basis
    cdef readonly object callback
    cdef readonly bint verbose
    cdef readonly object log
    cdef readonly bint trace

    cdef int read_pivoting(self, crossover, basis, bint has_limit) except -1


cdef Options read_options(dict keywords)
