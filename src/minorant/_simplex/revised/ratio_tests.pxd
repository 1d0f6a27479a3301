from minorant._simplex.revised.simplex cimport Breakpoint, Simplex

# What blocks a step. Its index is −1 if nothing does. Its gap may be slightly negative.
#
# The duals move by −sign·step·row. While the dual objective's `slope` allows, boxed variables are
# passed: they are left in breakpoints[:flips], for the caller to move to their other bound.
cdef Breakpoint dual_ratio_test(Simplex* self, double sign, double slope, int* flips) noexcept nogil
# The basic values move by −sign·step·column, and the step is at most `longest`. The index is a
# position.
cdef Breakpoint primal_ratio_test(Simplex* self, double sign, double longest) noexcept nogil
