cimport numpy as cnp

from minorant._model.problem cimport Problem

# A copy, as C ints, of one index or name, several, or a mask, into the rows or the columns.
cdef cnp.ndarray index_array(str name, value, Problem problem, bint of_rows)
# One variable, by its name or by its index among the columns and then the rows.
cdef int variable_index(str name, value, Problem problem) except -1
