# A WarmStart as plain Python objects, for a copy or a pickle. The factors are made again.

from minorant._driver.warm.memory cimport WarmStart

cdef dict save_warm_start(WarmStart* warm)
# `warm` knows nothing, and has the shape that the state was saved with.
cdef int load_warm_start(WarmStart* warm, dict state) except -1
