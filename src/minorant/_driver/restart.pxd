from minorant._driver.job cimport Answer, Job
from minorant._kernels.matrix cimport LP

# A `Route` whose context is a WarmStart. Its owner tells that of every change to the matrix.
cdef int solve_again(void* context, Job* job, const LP* lp, Answer* answer) except -1 nogil
