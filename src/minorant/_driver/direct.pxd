from minorant._driver.incumbent cimport Incumbent
from minorant._linalg.matrix cimport LP

cdef int solve_directly(Incumbent* incumbent) except -1 nogil  # the Stage that takes the LP whole
# Scale the incumbent's LP. `out` is that LP without its rounding dust.
cdef int scale_lp(Incumbent* incumbent, LP* out) except -1 nogil
