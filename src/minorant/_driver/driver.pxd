from minorant._driver.job cimport Answer, Job
from minorant._kernels.matrix cimport LP

cdef int solve_lp(Job* job, const LP* lp, Answer* answer) except -1 nogil
