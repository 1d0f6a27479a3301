from minorant._simplex.revised.simplex cimport Simplex

# Solve the `given` problem from the present basis, to the tolerance. Gives an Ending. The values
# and the duals are then those of the last basis.
cdef int run_phases(Simplex* self) except -1 nogil
cdef int resume_phases(Simplex* self) except -1 nogil  # after STOPPED
# The values and the duals of the present basis, for the `given` problem.
cdef void solve_basis(Simplex* self) noexcept nogil
cdef double worst_primal(const Simplex* self) noexcept nogil  # infeasibility
# The largest dual infeasibility among the variables whose bounds are that far apart.
cdef double worst_dual(const Simplex* self, double least_range) noexcept nogil
