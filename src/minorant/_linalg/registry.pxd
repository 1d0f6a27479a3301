from minorant._linalg.backend cimport Backend
from minorant._linalg.matrix cimport Matrix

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
# `may_pivot`: a dense run may end after a few steps, by pivots on its tableau.
cdef bint wants_dense(const Choice* choice, const Matrix* A, bint may_pivot) noexcept nogil
