# The contract of a Newton back end. With a positive diagonal D = (Dc, Dr) it solves the regularised
# KKT system, or augmented system
#
#     [ Dc  −Aᵀ ] [dx]   [f]
#     [ A    Dr ] [dy] = [g]
#
# Vectors run over variables: the columns, then the rows. The two products are A's own.

from minorant._base.arena cimport Arena
from minorant._base.watch cimport Watch
from minorant._linalg.matrix cimport Matrix

cdef struct Structure:
    const Matrix* A  # scaled to entries near 1; if sparse, it has its columns too
    int free_cols  # the first columns: their D is only the regularisation
    int equality_rows  # the last rows: likewise

# Predicted time on one thread: in processor cycles for the sparse back end, else in any one unit.
cdef struct Effort:
    double factor  # of one factorisation; infinite if the factor cannot be held in memory
    double solve

cdef struct Backend:
    # Analyse. Returns the state that the others are given.
    void* (*setup)(
        const Structure* structure, Effort* effort, Arena* arena, Watch* watch
    ) except NULL nogil
    # D stays unchanged until the next call. A pivot lost to rounding is raised, never an error.
    # Long work polls the watch, and returns early once it has expired.
    int (*factor)(void* state, const double* D, Watch* watch) except -1 nogil
    # `rhs` and `out` do not overlap.
    int (*solve)(void* state, const double* rhs, double* out, Watch* watch) except -1 nogil
    bint is_stable  # its solves need no check until the weights spread far apart
    # As `factor`, but faster, and good to a few digits only. 0 if it declines. It may be NULL.
    int (*factor_roughly)(void* state, const double* D, Watch* watch) except -1 nogil
    # Take the factor's memory, or raise MemoryError. NULL if `setup` takes it.
    int (*allocate)(void* state, Arena* arena, Watch* watch) except -1 nogil
    # Two solves, with the same results, in one pass over the factor. NULL if that saves nothing.
    int (*solve_pair)(void* state, const double** rhs, double** out, Watch* watch) except -1 nogil
