from minorant._driver.job cimport Answer, Job
from minorant._kernels.matrix cimport LP

# Like solve_directly, on a working set. False if that does not apply or did not succeed.
cdef bint sift(Job* job, const LP* lp, Answer* answer) except -1 nogil
