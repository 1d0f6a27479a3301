# Calls every function of the capi.pxd beside it.

from libc.math cimport NAN
from minorant cimport capi


def sweep():
    cdef double[2] c = [3, 5]
    cdef double[6] A = [1, 0, 0, 2, 3, 2]
    cdef double[3] b = [4, 12, 18]
    cdef int[4] indptr = [0, 1, 2, 4]
    cdef int[4] indices = [0, 1, 1, 0]
    cdef double[4] values = [1, 2, 2, 3]
    cdef double[3] found
    cdef int k
    cdef capi.Handle* lp = capi.create()
    with nogil:
        capi.set_option(lp, "maximize", 1)
        capi.set_option(lp, "warm_start", 1)
        for k in range(3):
            b[2] = 18 + k
            if capi.solve_dense(lp, 3, 2, c, A, NULL, b, NULL, NULL) == capi.OPTIMAL:
                found[k] = capi.objective(lp)
    assert [round(value, 9) for value in found] == [36, 37, 38]
    assert capi.row_duals(lp)[1] == 1.5 and capi.col_duals(lp)[0] == 0
    assert capi.certificate(lp) == NULL and capi.iterations(lp) >= 0

    b[2] = 18
    assert capi.set_option(lp, "crossover", 1) == 0
    assert capi.solve_sparse(lp, 3, 2, c, indptr, indices, values, NULL, b, NULL, NULL) == 0
    assert (capi.x(lp)[0], capi.x(lp)[1]) == (2, 6)
    assert [capi.basis(lp)[k] for k in range(5)] == [1, 1, 1, 2, 2] and capi.pivots(lp) >= 0
    assert capi.solve_dense(lp, 3, 2, c, A, b, NULL, NULL, NULL) == capi.UNBOUNDED
    assert max(capi.certificate(lp)[0], capi.certificate(lp)[1]) == 1
    b[0] = -1
    assert capi.solve_dense(lp, 3, 2, c, A, NULL, b, NULL, NULL) == capi.INFEASIBLE
    b[0] = 4
    assert capi.set_option(lp, "tol", 1e-9) == capi.set_option(lp, "max_iter", 50) == 0
    assert capi.set_option(lp, "time_limit", 60) == capi.set_option(lp, "presolve", 0) == 0

    indices[3] = 2
    assert capi.solve_sparse(lp, 3, 2, c, indptr, indices, values, NULL, b, NULL, NULL) == -1
    c[0] = NAN
    assert capi.solve_dense(lp, 3, 2, c, A, NULL, b, NULL, NULL) == capi.BAD_INPUT
    assert capi.x(lp) == NULL
    assert capi.set_option(lp, "tol", 2) == capi.set_option(lp, "speed", 1) == capi.BAD_INPUT
    capi.destroy(lp)
    return "swept"
