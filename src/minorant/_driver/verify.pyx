"""The residuals and the gap of a point, row by row, in ratios that no scaling changes."""

from libc.math cimport INFINITY, fabs

from minorant._kernels.arena cimport Arena, doubles
from minorant._kernels.matrix cimport (
    LP, multiply, multiply_sizes_transposed, multiply_transposed, row_size,
)
from minorant._kernels.vector cimport all_finite, reciprocal, scale
from minorant._prepare.scaling cimport Units

include "../thresholds.pxi"


cdef int new_checker(Checker* self, const LP* lp, Units units, Arena* arena) except -1 nogil:
    self.lp = lp
    self.col_unit, self.objective_unit = units.quantity, units.objective
    self.row_dual_unit = doubles(arena, lp.A.rows)
    reciprocal(lp.A.rows, units.quantity + lp.A.cols, self.row_dual_unit)
    scale(lp.A.rows, units.objective, self.row_dual_unit, self.row_dual_unit)
    self.row_work = doubles(arena, lp.A.rows)
    self.col_work = doubles(arena, 2 * <Py_ssize_t>lp.A.cols)
    return 0


cdef int new_point(Point* point, const LP* lp, Arena* arena) except -1 nogil:
    point.x = doubles(arena, lp.A.cols)
    point.y = doubles(arena, lp.A.rows)
    point.col_duals = doubles(arena, lp.A.cols)
    point.error = INFINITY
    return 0


cdef double check_rows(Checker* self, Point* point) noexcept nogil:
    """Set the primal residual, and give the rows' share of the gap."""
    cdef const LP* lp = self.lp
    cdef const double* lower = lp.lower + lp.A.cols
    cdef const double* upper = lp.upper + lp.A.cols
    cdef double* activity = self.row_work
    cdef double bound, violation, size, distance, gap = 0, worst = 0
    cdef Py_ssize_t i
    multiply(&lp.A, point.x, activity)
    for i in range(lp.A.rows):
        if point.y[i] == 0 and lower[i] <= activity[i] <= upper[i]:
            continue
        bound = lower[i] if point.y[i] > 0 else upper[i]
        if point.y[i] == 0 or fabs(bound) == INFINITY:
            point.y[i] = 0
        else:
            distance = fabs(activity[i] - bound)
            if distance > 0:
                distance -= SUM_ROUNDING * row_size(&lp.A, i, point.x)
                gap += fabs(point.y[i]) * max(distance, 0)
        bound = lower[i] if activity[i] < lower[i] else upper[i]
        violation = max(lower[i] - activity[i], activity[i] - upper[i])
        if violation > worst * fabs(bound):
            size = max(fabs(bound), row_size(&lp.A, i, point.x))
            if violation > worst * size:
                size += min(ROW_FLOOR * row_size(&lp.A, i, self.col_unit), LARGEST_FLOOR)
                worst = max(worst, violation / size)
    point.primal_residual = worst if all_finite(lp.A.rows, activity) else INFINITY
    return gap


cdef double check_columns(Checker* self, Point* point, double objective_size) noexcept nogil:
    """Set the columns' duals and the dual residual, and give the columns' share of the gap."""
    cdef const LP* lp = self.lp
    cdef double* sizes = self.col_work
    cdef double reduced, relative, distance, gap = 0, worst = 0
    cdef Py_ssize_t i, j
    for i in range(lp.A.rows):
        self.row_work[i] = fabs(point.y[i]) + ROW_FLOOR * self.row_dual_unit[i]
    multiply_sizes_transposed(&lp.A, self.row_work, sizes)
    multiply_transposed(&lp.A, point.y, point.col_duals)
    for j in range(lp.A.cols):
        reduced = point.col_duals[j] = lp.cost[j] - point.col_duals[j]
        distance = point.x[j] - lp.lower[j] if reduced > 0 else lp.upper[j] - point.x[j]
        if reduced == 0 or distance == 0:
            continue
        # Away from its bound, a reduced cost is an error in the gap or in the dual equation.
        relative = fabs(reduced) / (fabs(lp.cost[j]) + sizes[j])
        if fabs(reduced) * (distance - fabs(point.x[j])) > relative * objective_size or relative < SUM_ROUNDING:
            point.col_duals[j] = 0
            worst = max(worst, relative)
            distance = fabs(point.x[j])
        if relative > SUM_ROUNDING:
            gap += fabs(reduced) * distance
    point.dual_residual = worst
    return gap


cdef void check_point(Checker* self, Point* point) noexcept nogil:
    cdef const LP* lp = self.lp
    cdef double objective = 0, terms = 0
    cdef Py_ssize_t j
    if not (all_finite(lp.A.cols, point.x) and all_finite(lp.A.rows, point.y)):
        point.error = INFINITY
        return
    for j in range(lp.A.cols):
        point.x[j] = min(max(point.x[j], lp.lower[j]), lp.upper[j]) + 0.0  # never −0
        objective += lp.cost[j] * point.x[j]
        terms += fabs(lp.cost[j] * point.x[j])
    cdef double size = min(fabs(objective), fabs(objective + lp.offset))
    size += CANCELLATION * terms + min(OBJECTIVE_FLOOR * self.objective_unit, LARGEST_FLOOR)
    cdef double gap = check_rows(self, point)
    gap += check_columns(self, point, size)
    point.objective = objective
    point.gap = gap / size if gap != 0 else 0
    point.error = max(point.gap, point.primal_residual, point.dual_residual)
    if not (point.gap < INFINITY and terms < INFINITY and all_finite(lp.A.cols, self.col_work)):
        point.error = INFINITY  # something overflowed
