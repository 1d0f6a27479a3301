from minorant._kernels.arena cimport Arena
from minorant._kernels.matrix cimport LP, Matrix
from minorant._kernels.watch cimport Watch
from minorant._presolve.scaling cimport Scaling
from minorant._verify.allowance cimport Checker

# If the checker's matrix has dust, set `out` to a sparse copy without it, and give True. With no
# scaling, that is all that looks like dust in the user's units.
cdef bint sweep_dust(
    Checker* checker, const Scaling* scaling, Matrix* out, Arena* arena
) except -1 nogil
# `lp` is a copy of the checker's, and loses its dust.
cdef int scale_without_dust(
    Checker* checker, LP* lp, Scaling* scaling, Arena* arena, Watch* watch
) except -1 nogil
