from minorant._kernels.arena cimport Arena
from minorant._kernels.matrix cimport Matrix
from minorant._presolve.scaling cimport Scaling
from minorant._verify.allowance cimport Checker

# If the checker's matrix has dust, set `out` to a sparse copy without it, and give True.
cdef bint sweep_dust(
    Checker* checker, Scaling scaling, Matrix* out, Arena* arena
) except -1 nogil
