# The checks behind `optimal`, `infeasible` and `unbounded`, on the user's own data.

from libc.math cimport INFINITY

from minorant._driver.floors cimport Floors
from minorant._kernels.arena cimport Arena
from minorant._kernels.matrix cimport LP
from minorant._presolve.scaling cimport Scaling

cdef struct Point:
    double* x
    double* y
    double* col_duals
    double objective  # without the offset
    double gap, primal_residual, dual_residual  # relative
    double doubt  # the primal residual, if large terms excused less
    double error  # the largest of the three; ∞ until a point was checked

cdef struct Checker:
    const LP* lp
    double* unit  # per variable
    double objective_unit
    Floors floors
    double reach  # of the point that is being checked
    const double* activity  # Ax for the next point alone, if the caller has it; else NULL
    double* row_work
    double* col_work
    double* sharpening_work

cdef int new_checker(Checker* self, const LP* lp, Scaling scaling, Arena* arena) except -1 nogil
cdef int new_point(Point* point, const LP* lp, Arena* arena) except -1 nogil
# Move x inside its bounds and y to its allowed signs, then fill in the rest of `point`.
cdef void check_point(Checker* self, Point* point) noexcept nogil


cdef inline bint passes(const Point* point, double tol) noexcept nogil:
    """Whatever the doubt."""
    return point.error < INFINITY and max(
        point.gap, point.primal_residual, point.dual_residual
    ) <= tol
