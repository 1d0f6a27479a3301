from minorant._driver.incumbent cimport Incumbent

cdef int sift(Incumbent* incumbent) except -1 nogil  # a Stage
