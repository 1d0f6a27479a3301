from minorant._kernels.arena cimport Arena
from minorant._prepare.scaling cimport Units
from minorant._kernels.matrix cimport LP

# Read a huge bound as none, and a huge cost as a ban.
cdef int drop_placeholders(LP* lp, Units units, Arena* arena) except -1 nogil
