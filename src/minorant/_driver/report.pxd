from minorant._driver.job cimport Answer
from minorant._linalg.matrix cimport LP

cdef struct Figures:
    double objective, gap, primal_residual, dual_residual, bound

cdef struct Solution:
    double* x
    double* row_values
    double* row_duals
    double* col_duals

# Write the answer out. What it does not have becomes NaN.
cdef Figures report(
    const LP* lp, bint maximize, const Answer* answer, Solution out
) noexcept nogil
