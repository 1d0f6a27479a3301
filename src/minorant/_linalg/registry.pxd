from minorant._linalg.backend cimport Backend

cdef extern from *:
    # The dense back end is faster from this density.
    const double DENSE_FROM "0.2"

cdef enum Storage:
    DENSE
    SPARSE
    BY_STRUCTURE

cdef struct Choice:  # what `linear_solver` names: a back end for each storage, and which to use
    Backend dense, sparse
    Storage storage

cdef int find_linear_solver(str name, Choice* out) except -1
