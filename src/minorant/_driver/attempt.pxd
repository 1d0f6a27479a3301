from minorant._driver.referee cimport Judge

# Prepare the judge's problem and run the method on it once. Gives an Ending. UNBOUNDED means
# only that a ray was proved.
cdef int attempt(Judge* judge, bint with_presolve, bint careful) except -1 nogil
