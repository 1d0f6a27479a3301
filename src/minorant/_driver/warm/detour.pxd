# A knock-out or a contingency cuts off the optimum, and is then undone. Its own optimum can be a
# degenerate vertex far from the first, so the next solve starts where the detour began.

from minorant._driver.warm.memory cimport WarmStart
from minorant._linalg.matrix cimport LP

# Before a restart, on the LP as it now is: end the detour if it was undone, or else begin one if
# the last vertex is cut off.
cdef void follow_detour(WarmStart* warm, const LP* lp) noexcept nogil
# After a solve whose optimum is in `last.point`. The basis may be NULL.
cdef void note_optimum(
    WarmStart* warm, const LP* lp, const double* activity, const signed char* basis
) noexcept nogil
