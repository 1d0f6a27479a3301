# Two LPs that always have an optimum, which is a certificate for the given LP if one exists.

from minorant._kernels.arena cimport Arena
from minorant._kernels.matrix cimport LP
from minorant._prepare.scaling cimport Units

# Minimise the rows' total violation. The row duals are Farkas multipliers if that is positive.
cdef int least_violation(const LP* lp, Units units, LP* out, Arena* arena) except -1 nogil
# Minimise the cost over the directions that no bound blocks, within one unit. x is the ray.
cdef int steepest_ray(const LP* lp, Units units, LP* out, Arena* arena) except -1 nogil
