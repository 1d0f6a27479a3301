from minorant._linalg.lu.elimination cimport Elimination
from minorant._linalg.matrix cimport Compressed

# Pivot on the triangular part of the columns M[variables], and load the rest, the nucleus, as the
# active submatrix. The last `order` columns of M are the identity.
cdef int eliminate_singletons(
    Elimination* self, const Compressed* M, const int* variables
) except -1 nogil
