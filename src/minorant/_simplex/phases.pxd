from minorant._simplex.revised cimport Simplex

# Solve the `given` problem from the present basis, to the tolerance. Gives an Ending. The values
# and the duals are then those of the last basis.
cdef int run_phases(Simplex* self) except -1 nogil
