from minorant._driver.findings cimport Findings
from minorant._kernels.matrix cimport LP

cdef int solve_directly(Findings* findings) except -1 nogil  # the Stage that takes the LP whole
# Scale the findings' LP. `out` is that LP without its rounding dust.
cdef int scale_lp(Findings* findings, LP* out) except -1 nogil
