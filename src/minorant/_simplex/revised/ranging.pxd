from minorant._simplex.revised.simplex cimport Simplex

cdef struct Leeway:  # of a change; it holds 0
    double least, most

# These need the values and the duals of an optimal basis.
# The changes of a variable's cost under which the duals stay feasible.
cdef Leeway cost_range(Simplex* self, int variable, int position) noexcept nogil
# The moves of a nonbasic variable under which the basic ones stay within their bounds.
cdef Leeway move_range(Simplex* self, int variable) noexcept nogil
