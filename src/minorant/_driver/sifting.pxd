from minorant._driver.findings cimport Findings

cdef int sift(Findings* findings) except -1 nogil  # a Stage
