"""The Newton back ends by name."""

from minorant._kernels.matrix cimport Matrix, nonzeros
from minorant._newton.cg cimport cg_backend
from minorant._newton.dense cimport dense_backend
from minorant._newton.sparse.backend cimport sparse_backend

include "../thresholds.pxi"

cdef Choice choices[8]
LINEAR_SOLVERS = []


cdef register(str name, Choice choice):
    choices[len(LINEAR_SOLVERS)] = choice
    LINEAR_SOLVERS.append(name)


register("auto", Choice(dense_backend(), sparse_backend(), BY_STRUCTURE))
register("dense", Choice(dense_backend(), dense_backend(), DENSE))
register("sparse", Choice(sparse_backend(), sparse_backend(), SPARSE))
register("cg", Choice(cg_backend(), cg_backend(), BY_STRUCTURE))


cdef int find_linear_solver(str name, Choice* out) except -1:
    if name not in LINEAR_SOLVERS:
        raise ValueError(f"linear_solver is {name!r}; it must be one of {', '.join(LINEAR_SOLVERS)}")
    out[0] = choices[<int>LINEAR_SOLVERS.index(name)]
    return 0


cdef bint wants_dense(const Choice* choice, const Matrix* A, bint careful) noexcept nogil:
    cdef double entries = <double>A.rows * A.cols
    if choice.storage != BY_STRUCTURE:
        return choice.storage == DENSE
    if careful and entries <= CAREFUL_SPARSE:  # the sparse back end can pivot on both sides
        return False
    return entries <= ALWAYS_DENSE or nonzeros(A) >= DENSE_FROM * entries
