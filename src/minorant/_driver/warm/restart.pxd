from minorant._driver.incumbent cimport Incumbent
from minorant._driver.job cimport Answer, Job

# The Stage of a job with a warm start. It may also leave the last point for the others.
cdef int restart(Incumbent* incumbent) except -1 nogil
# After they have given the answer.
cdef void remember_fresh_solve(Job* job, const Answer* answer) noexcept nogil
