cimport numpy as cnp

from minorant._linalg.matrix cimport LP, Matrix


cdef class Problem:
    cdef LP lp  # points into the two objects below; its cost is the user's, whatever the sense
    cdef object matrix  # the owner that matrices.pxd describes
    cdef cnp.ndarray vectors  # c, then the lower and the upper bounds of every variable
    cdef double* cost  # these three may be written to until the user sees the problem
    cdef double* lowers
    cdef double* uppers
    cdef readonly bint maximize
    cdef readonly tuple row_names
    cdef readonly tuple col_names
    cdef tuple row_numbers, col_numbers  # indices.pyx keeps its tables of the names here

    cdef int allot_vectors(self) except -1
    cdef cnp.ndarray part(self, const double* start, Py_ssize_t length)


cdef Problem as_problem(problem)
# With this matrix, the model's offset, sense and names, and vectors that are yet to be filled.
cdef Problem blank_like(Problem model, object owner, const Matrix* A)
cdef tuple read_names(str name, names, Py_ssize_t length, str per)
cdef double read_offset(offset) except? -1
