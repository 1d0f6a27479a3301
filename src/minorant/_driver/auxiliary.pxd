# Two LPs that always have an optimum, which is a certificate for the given LP if one exists.

from minorant._kernels.arena cimport Arena
from minorant._kernels.matrix cimport LP
from minorant._presolve.scaling cimport Scaling

# Minimise the rows' total violation. The row duals are Farkas multipliers if that is positive.
cdef int least_violation(const LP* lp, Scaling scaling, LP* out, Arena* arena) except -1 nogil
# Minimise the cost over the directions that no bound blocks, within one unit. x is the ray.
cdef int steepest_ray(const LP* lp, Scaling scaling, LP* out, Arena* arena) except -1 nogil
