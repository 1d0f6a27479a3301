from minorant._driver.job cimport Answer, Job, Request, Start
from minorant._linalg.matrix cimport LP

# The answer is that of the minimisation, and `report` gives it the user's sense.
cdef int optimise(Job* job, const LP* lp, bint maximize, Answer* answer) except -1 nogil
# Its core, and the job's `solve`. The bounds do not cross, and UNBOUNDED means only a ray.
cdef int minimise(
    Job* job, const LP* lp, const Request* request, const Start* start, Answer* answer
) except -1 nogil
