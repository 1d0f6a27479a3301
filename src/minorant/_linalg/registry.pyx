"""The Newton back ends by name. They are compiled as one module."""

from libc.stdlib cimport realloc

from minorant._linalg.matrix cimport Matrix, nonzeros

# The dense back end is faster at any density up to this many entries.
cdef const double ALWAYS_DENSE = 1000
# In multiply-adds of a dense product: what a short dense run takes per entry besides its products,
# and what a whole sparse run takes per nonzero. A variable counts as this many nonzeros.
cdef const double PASS_WORK = 100
cdef const double SPARSE_WORK = 2500
cdef const double VARIABLE_ENTRIES = 5

cdef Choice* choices = NULL  # filled at import
LINEAR_SOLVERS = []


cdef register(str name, Choice choice):
    global choices
    choices = <Choice*>realloc(choices, (len(LINEAR_SOLVERS) + 1) * sizeof(Choice))
    if choices == NULL:
        raise MemoryError
    choices[len(LINEAR_SOLVERS)] = choice
    LINEAR_SOLVERS.append(name)


register("auto", Choice(dense_backend(), sparse_backend(), BY_STRUCTURE))

# A back end is a file that ends with a call of `register`, and a line here.
include "backends/dense.pxi"
include "backends/sparse.pxi"
include "backends/cg.pxi"


cdef int find_linear_solver(str name, Choice* out) except -1:
    if name not in LINEAR_SOLVERS:
        known = ", ".join(LINEAR_SOLVERS)
        raise ValueError(f"linear_solver is {name!r}; it must be one of {known}")
    out[0] = choices[<int>LINEAR_SOLVERS.index(name)]
    return 0


cdef bint wants_dense(const Choice* choice, const Matrix* A, bint may_pivot) noexcept nogil:
    cdef double entries = <double>A.rows * A.cols
    if choice.storage != BY_STRUCTURE:
        return choice.storage == DENSE
    cdef double count = nonzeros(A), dense_work = entries * (min(A.rows, A.cols) + PASS_WORK)
    if may_pivot and dense_work <= SPARSE_WORK * (count + VARIABLE_ENTRIES * (A.rows + A.cols)):
        return True
    return entries <= ALWAYS_DENSE or count >= DENSE_FROM * entries
