from minorant._driver.job cimport Answer
from minorant._linalg.matrix cimport LP

cdef struct Figures:
    double objective, gap, primal_residual, dual_residual

# Write the answer out. What it does not have becomes NaN.
cdef Figures report(
    const LP* lp, bint maximize, const Answer* answer,
    double* x, double* row_duals, double* col_duals,
) noexcept nogil
