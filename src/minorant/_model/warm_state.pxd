# A WarmStart as plain Python objects: for a copy or a pickle, which makes the factors again, and
# for a return to an earlier basis.

from minorant._driver.warm.memory cimport WarmStart

cdef dict save_warm_start(WarmStart* warm)
# `warm` knows nothing, and has the shape that the state was saved with.
cdef int load_warm_start(WarmStart* warm, dict state) except -1
# After `return_to_basis`. `kept` maps statuses to their edge weights. If the factors are still
# those of this basis, it takes their weights; else it gives back what it has.
cdef int recall_weights(WarmStart* warm, dict kept, bytes statuses, bint is_current) except -1
