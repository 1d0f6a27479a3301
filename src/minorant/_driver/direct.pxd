from minorant._driver.job cimport Answer, Job
from minorant._kernels.matrix cimport LP

# Solve the LP as a whole. Its bounds do not cross. UNBOUNDED means only that a ray was proved.
# A first attempt that fails is followed by others, unless its error is below `enough`.
cdef int solve_directly(Job* job, const LP* lp, double enough, Answer* answer) except -1 nogil
