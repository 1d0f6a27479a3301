from minorant._model.problem cimport Problem

# With vectors of its own. Its matrix is a copy of A, or the same one if A is None.
cdef Problem copied(Problem problem, A)
cdef Problem with_entries(Problem problem, rows, cols, values)
# Change the vectors, the offset and the sense in place: all of them, or after an error none.
cdef int overwrite(Problem problem, cols, rows, dict changes) except -1
# These give a new problem, and the former number of each of its variables, or −1, as C ints.
cdef tuple with_rows(Problem problem, A, row_lower, row_upper, names)
cdef tuple with_cols(Problem problem, c, A, lower, upper, names)
cdef tuple without_lines(Problem problem, indices, bint of_rows)
