cimport numpy as cnp

from minorant._kernels.matrix cimport LP, Matrix


cdef class Problem:
    cdef LP lp  # points into the two arrays below; its cost is the user's, whatever the sense
    cdef object matrix  # a row-major ndarray or a csr_array
    cdef cnp.ndarray vectors  # c, then the lower and the upper bounds of every variable
    cdef readonly bint maximize
    cdef readonly tuple row_names
    cdef readonly tuple col_names

    cdef cnp.ndarray part(self, const double* start, Py_ssize_t length)


# Check A and describe it in `out`. Returns the object that owns the memory.
cdef object read_matrix(A, Py_ssize_t cols, Matrix* out)
cdef Problem as_problem(problem)
# A problem of the same shape with some fields changed. A new dense A is copied.
cdef Problem replaced(Problem problem, dict changes)
