from minorant._base.arena cimport Arena
from minorant._linalg.matrix cimport LP
from minorant._transform.scaling cimport Scaling

# Read a huge bound as none, and a huge cost as a ban. False if there is neither.
cdef bint relax_big_m(LP* lp, Scaling scaling, Arena* arena) except -1 nogil
