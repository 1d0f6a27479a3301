# The Newton system of backend.pxd, with iterative refinement, above any back end. Where a sparse
# factor is costly, conjugate gradients serve for as long as they cost less.

from minorant._base.arena cimport Arena
from minorant._base.watch cimport Watch
from minorant._linalg.backend cimport Backend, Effort, Structure
from minorant._linalg.conjugate cimport Conjugate
from minorant._linalg.matrix cimport Matrix

cdef struct System:
    const Matrix* A
    Backend backend
    void* state
    Effort effort
    Watch* watch
    Arena* arena
    Conjugate conjugate
    bint is_iterating  # by `conjugate`; the factor has no memory yet
    Py_ssize_t size
    double* D  # the caller fills it before `factor`
    double col_allowance, row_allowance  # the errors that a solve may leave in the two blocks
    bint rough  # the caller needs only a few digits from the next `factor`
    # Of the last `refine`: the errors that it found, as multiples of those, and the corrections
    # that it made. Both are 0 if there was nothing to correct; a stall counts as the most allowed.
    double col_excess, row_excess
    int corrections
    double* weights
    double* error
    double* history

# Predict `effort`, without taking the sparse factor's memory.
cdef int analyse_system(
    System* self, Backend backend, const Structure* structure, Arena* arena, Watch* watch
) except -1 nogil
# Then take it, or put that off if it may iterate. Raises MemoryError if the effort is infinite.
cdef int allocate_system(System* self, bint may_iterate, Arena* arena) except -1 nogil
cdef int factor(System* self) except -1 nogil
cdef int solve(System* self, const double* rhs, double* out) except -1 nogil
# The same as two solves, but cheaper where the factor is large.
cdef int solve_pair(
    System* self, const double* rhs, double* out, const double* other_rhs, double* other_out
) except -1 nogil
# Improve `out` until its errors are within the allowances, or stop falling.
cdef int refine(System* self, const double* rhs, double* out) except -1 nogil
