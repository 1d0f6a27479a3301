"""The Newton back ends by name. They are compiled as one module."""

from libc.stdlib cimport realloc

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
