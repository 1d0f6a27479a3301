from minorant._kernels.arena cimport Arena
from minorant._kernels.matrix cimport LP
from minorant._presolve.scaling cimport Scaling

# Read a huge bound as none, and a huge cost as a ban.
cdef int relax_stand_ins(LP* lp, Scaling scaling, Arena* arena) except -1 nogil
