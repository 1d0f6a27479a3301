# The two ends of a solve, where the user's sense of optimisation is taken off and put back.

from minorant._driver.driver cimport Route
from minorant._driver.job cimport Answer, Job
from minorant._kernels.matrix cimport LP

cdef struct Figures:
    double objective, gap, primal_residual, dual_residual

cdef int optimise(Job* job, const LP* lp, bint maximize, Answer* answer) except -1 nogil
cdef int optimise_by(
    Route route, void* context, Job* job, const LP* lp, bint maximize, Answer* answer
) except -1 nogil
# Write the answer out. What it does not have becomes NaN.
cdef Figures report(
    const LP* lp, bint maximize, const Answer* answer,
    double* x, double* row_duals, double* col_duals,
) noexcept nogil
