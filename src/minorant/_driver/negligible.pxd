from minorant._base.arena cimport Arena
from minorant._base.watch cimport Watch
from minorant._linalg.matrix cimport LP, Matrix
from minorant._transform.scaling cimport Scaling
from minorant._verify.allowance cimport Checker

# If the checker's matrix has negligible entries, set `out` to a sparse copy without them, and give
# True. With no scaling, that is all that look negligible in the user's units.
cdef bint drop_negligible(
    Checker* checker, const Scaling* scaling, Matrix* out, Arena* arena
) except -1 nogil
# `lp` is a copy of the checker's, and loses those entries.
cdef int scale_without_negligible(
    Checker* checker, LP* lp, Scaling* scaling, Arena* arena, Watch* watch
) except -1 nogil
