from minorant._simplex.revised.simplex cimport Simplex

# Find a basis near a primal-dual point of the `given` problem. The point is in `value` and `dual`,
# and need not be optimal or even feasible. Gives UNDECIDED, or the Ending that cut it short.
cdef int cross_over(Simplex* self) except -1 nogil
# Move the variables that are AT_ZERO onto a bound or into the basis, where they have a bound.
cdef int push_off_zero(Simplex* self) except -1 nogil
