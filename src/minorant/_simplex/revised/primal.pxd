from minorant._simplex.revised.simplex cimport Simplex

cdef void begin_primal(Simplex* self) noexcept nogil
# From a basis whose values and duals are computed, to one that is dual feasible, and primal
# feasible for shifted bounds. Gives an Ending.
cdef int primal_simplex(Simplex* self) except -1 nogil
# A nonbasic variable moves by `step`, and the basic ones follow along `column`.
cdef void move_along_column(Simplex* self, int variable, double step) noexcept nogil
