from minorant._driver.job cimport Answer
from minorant._model.problem cimport Problem


cdef class Result:
    cdef readonly object status, message, x, row_values, row_duals, col_duals, certificate, trace
    cdef readonly double objective, bound, gap, primal_residual, dual_residual, solve_time
    cdef readonly int iterations
    cdef readonly long long pivots
    cdef double[2] waived
    cdef Py_ssize_t rows
    cdef object kept_basis  # or, until it is asked for, its statuses as bytes


cdef Result new_result(Problem problem, const Answer* answer)
cdef str crossed_message(Problem problem, Py_ssize_t q)  # for the variable whose bounds cross
