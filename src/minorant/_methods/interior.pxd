from minorant._methods.iterate cimport Iterate
from minorant._methods.run cimport Run

# Put a strictly feasible x and its slacks into `out` and give UNDECIDED, or give another Ending.
cdef int find_interior(Run* run, Iterate* out) except -1 nogil
