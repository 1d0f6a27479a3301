# The test of `optimal`.

from minorant._base.arena cimport Arena
from minorant._linalg.matrix cimport LP
from minorant._verify.allowance cimport Checker

cdef struct Point:
    double* x
    double* y
    double* activity  # Ax
    double* col_duals
    double objective  # without the offset
    double bound  # if the point is optimal: that, less all that its errors may be worth
    double primal_residual, dual_residual  # the worst violation over its allowance, times `tol`
    double gap  # relative, with the prices of the residuals
    double error  # the largest of the three; ∞ if there is no point
    # These are no part of the test. They tell a search where more digits are worth having.
    double primal_price, dual_price  # the two sides' shares of the gap
    double roughness  # what the residuals add to the objective, with no excuse for rounding
    double rounding  # the part of that which no refinement could remove
    double open_slope  # the steepest descent that no bound ends, in units of noise

cdef int new_point(Point* point, const LP* lp, Arena* arena) except -1 nogil
# Move x inside its bounds and y to its allowed signs, then fill in the rest of `point`. With a
# basis, which may be NULL, the point is tested as its vertex. Only one that `is_exact` gets an
# `open_slope`: an iterate's residuals are its method's, and no slopes.
cdef void measure_point(
    Checker* self, Point* point, const signed char* basis, bint is_exact
) noexcept nogil
# Whether each nonbasic column of x is where its status says, and one variable is basic to a row.
cdef bint rests_on(const LP* lp, const double* x, const signed char* basis) noexcept nogil


cdef inline bint is_optimal(const Point* point, double tol) noexcept nogil:
    return point.error <= tol
