from minorant._driver.job cimport Answer, Job
from minorant._linalg.matrix cimport LP

# The answer is that of the minimisation, and `report` gives it the user's sense.
cdef int optimise(Job* job, const LP* lp, bint maximize, Answer* answer) except -1 nogil
