from minorant._driver.job cimport Answer, Job
from minorant._kernels.matrix cimport LP

ctypedef int (*Route)(void* context, Job* job, const LP* lp, Answer* answer) except -1 nogil

# The usual route: sifting where that pays, else the plan of direct.pyx. It needs no context.
cdef int solve_afresh(void* context, Job* job, const LP* lp, Answer* answer) except -1 nogil
# Deal with crossed bounds, take the route, and settle what a ray leaves open.
cdef int solve_lp(
    Route route, void* context, Job* job, const LP* lp, Answer* answer
) except -1 nogil
