from minorant._base.arena cimport Arena
from minorant._kernels.lanes cimport Lanes
from minorant._linalg.matrix cimport LP

cdef int new_lanes(Lanes* self, int rows, int cols, Arena* arena) except -1 nogil
# Solve up to `width` LPs of that shape, whose costs are multiplied by `sense`.
cdef void solve_lanes(Lanes* self, const LP* lps, int count, double sense) noexcept nogil
# Whether a lane ended at an optimum that can be trusted with the one test.
cdef bint has_clear_optimum(const Lanes* self, int lane) noexcept nogil
# Its x, y and statuses, and the size of a typical value per variable. Gives that of the objective.
cdef double read_lane(
    const Lanes* self, int lane, double* x, double* y, signed char* status, double* unit
) noexcept nogil
