# A run of the simplex method in slices of work, with a forecast of what it still needs. It has its
# own memory, so that it can wait while another method starts, or run on another thread.

from minorant._base.arena cimport Arena
from minorant._simplex.revised.scaled cimport ScaledSimplex

cdef struct SimplexTrial:  # all zeros before it starts
    Arena arena
    ScaledSimplex method
    bint is_warm  # it starts from a basis near the optimum
    int slices
    int ending  # of the last slice: STOPPED if the run can go on
    long long pivots
    int fewest, most  # infeasibilities, at the end of any slice
    double forecast  # of the work that is left

# Pivot for this much more work. The first slice starts from the method's basis.
cdef int run_slice(SimplexTrial* self, double work) except -1 nogil
cdef void close_trial(SimplexTrial* self) noexcept nogil  # its forecast is then infinite
cdef void forget_trial(SimplexTrial* self) noexcept nogil  # it can then start again
