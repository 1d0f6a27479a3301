from minorant._simplex.revised.simplex cimport Simplex

cdef void begin_dual(Simplex* self) noexcept nogil
# From any basis whose values and duals are computed, to one that is primal feasible, and dual
# feasible for shifted costs. Gives an Ending.
cdef int dual_simplex(Simplex* self, const char* phase) except -1 nogil
# Move each boxed variable to the bound that its dual asks for. True if any moved.
cdef bint flip_for_duals(Simplex* self) noexcept nogil
