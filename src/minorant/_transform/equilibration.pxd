from minorant._base.arena cimport Arena
from minorant._base.watch cimport Watch
from minorant._linalg.matrix cimport Matrix

cdef extern from *:
    # Factors are limited so that no product of three overflows.
    const double LARGEST_UNIT "1e100"

# Per variable, a factor such that the nonzeros of every row and column of
# diag(row factors)·|A|·diag(column factors) have a mean near 1. `factors` holds a guess for the
# columns. `counts` holds the nonzeros of each line.
cdef int equilibrate(
    const Matrix* A, const double* counts, double* factors, Arena* arena, Watch* watch
) except -1 nogil
