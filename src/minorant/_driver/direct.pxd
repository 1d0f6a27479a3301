from minorant._driver.findings cimport Findings
from minorant._driver.job cimport Answer, Job
from minorant._kernels.arena cimport Arena
from minorant._kernels.matrix cimport LP

# Solve the LP as a whole. Its bounds do not cross. UNBOUNDED means only that a ray was proved.
cdef int solve_directly(Job* job, const LP* lp, Answer* answer) except -1 nogil
# Scale the findings' LP. `out` is that LP without its rounding dust. Both lie in this arena.
cdef int scale_lp(Findings* findings, LP* out, Arena* arena) except -1 nogil
