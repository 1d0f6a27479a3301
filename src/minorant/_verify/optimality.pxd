# The test of `optimal`.

from minorant._kernels.arena cimport Arena
from minorant._kernels.matrix cimport LP
from minorant._verify.allowance cimport Checker

cdef struct Point:
    double* x
    double* y
    double* col_duals
    double objective  # without the offset
    double primal_residual, dual_residual  # the worst violation over its allowance, times `tol`
    double gap  # relative
    double error  # the largest of the three; ∞ if there is no point
    # These three are no part of the test. They tell a search whether more digits are worth having.
    double slippage  # what violations and rounding are worth, relative to the objective
    double rounding  # the part of that which no refinement could remove
    double strain  # the larger residual, were a line's allowance from its own datum alone

cdef int new_point(Point* point, const LP* lp, Arena* arena) except -1 nogil
# Move x inside its bounds and y to its allowed signs, then fill in the rest of `point`.
cdef void measure_point(Checker* self, Point* point) noexcept nogil


cdef inline bint is_optimal(const Point* point, double tol) noexcept nogil:
    return point.error <= tol
