"""The residuals and the gap of a point, row by row, in ratios that no scaling changes."""

from libc.math cimport INFINITY, fabs

from minorant._driver.floors cimport (
    dual_reach, equation_floor, new_floors, objective_floor, primal_reach,
)
from minorant._kernels.arena cimport Arena, doubles
from minorant._kernels.matrix cimport (
    LP, Matrix, multiply, multiply_sizes_transposed, multiply_transposed, row_size,
)
from minorant._kernels.vector cimport all_finite, reciprocal, scale
from minorant._presolve.scaling cimport Scaling

# The rounding error of a sum, as a share of the sizes of its terms.
cdef const double SUM_ROUNDING = 4e-16
# ... and the gap against this share of the objective's unit, so a small optimum keeps its digits.
cdef const double OBJECTIVE_FLOOR = 1e-3
# In the user's units no floor exceeds this: at the default tolerance, an error stays under 1e-6.
cdef const double LARGEST_FLOOR = 50
# An objective whose terms cancel is measured against this share of them: 1e-14 by default.
cdef const double CANCELLATION = 1e-6
# What rounding could hide in the gap counts by this weight: it may reach 1e-5 by default, in a
# bound that is about ten times too high.
cdef const double ROUNDING_WEIGHT = 1e-3
# A row's terms count in full up to this many scaling, and by the inverse of it beyond.
cdef const double LARGE_TERMS = 1e4
# A violation that passes only since its terms are large in the user's units leaves a doubt: 1e-6
# or more by default, and 1e-12 of the terms. Such a point is taken only if no better one is found.
cdef const double PLAIN_TERMS = 100
# With no objective, a point this far beyond all the data is not trusted.
cdef const double DRIFTED = 1e8
# Sweeps end at rounding level, or when one gains less than this: an iteration is then cheaper.
cdef const double FACE_EXACT = 1e-14

cdef struct Gap:  # Σ |dual|·|distance to its bound|, in which nothing cancels
    double known
    double rounding  # what the rounding of the distances could add
    double size  # that it is measured against


cdef int new_checker(Checker* self, const LP* lp, Scaling scaling, Arena* arena) except -1 nogil:
    self.lp = lp
    self.unit, self.objective_unit = scaling.unit, scaling.objective
    self.floors, self.activity = new_floors(lp, scaling), NULL
    self.row_work = doubles(arena, lp.A.rows)
    self.col_work = doubles(arena, 2 * <Py_ssize_t>lp.A.cols)
    self.sharpening_work = doubles(arena, 3 * (<Py_ssize_t>lp.A.cols + lp.A.rows))
    return 0


cdef int new_point(Point* point, const LP* lp, Arena* arena) except -1 nogil:
    point.x = doubles(arena, lp.A.cols)
    point.y = doubles(arena, lp.A.rows)
    point.col_duals = doubles(arena, lp.A.cols)
    point.error = INFINITY
    return 0


cdef double row_scale(
    const Checker* self, Py_ssize_t i, const double* x, double bound
) noexcept nogil:
    """What a row's violation is measured against. Terms far above their units excuse less."""
    cdef double terms = row_size(&self.lp.A, i, x), unit = row_size(&self.lp.A, i, self.unit)
    terms = min(terms, LARGE_TERMS * unit + terms / LARGE_TERMS)
    return max(fabs(bound), terms) + min(equation_floor(bound, self.reach * unit), LARGEST_FLOOR)


cdef inline double damped(double size) noexcept nogil:
    return min(size, PLAIN_TERMS + size / LARGE_TERMS)


cdef bint has_drifted(const Checker* self, const double* x) noexcept nogil:
    """With no objective to hold it, x can run so far that rounding satisfies every row."""
    cdef const LP* lp = self.lp
    cdef double largest_x = 0, largest_bound = 1, bound
    cdef Py_ssize_t q
    for q in range(lp.A.cols):
        largest_x = max(largest_x, fabs(x[q]) / self.unit[q])
    for q in range(<Py_ssize_t>lp.A.cols + lp.A.rows):
        bound = max(lp.lower[q], -lp.upper[q])  # only one that keeps x from zero counts
        largest_bound = max(largest_bound, bound / self.unit[q])
    return largest_x > DRIFTED * largest_bound


cdef void check_rows(Checker* self, Point* point, Gap* gap) noexcept nogil:
    """Set the primal residual, and add the rows' share of the gap."""
    cdef const LP* lp = self.lp
    cdef const double* lower = lp.lower + lp.A.cols
    cdef const double* upper = lp.upper + lp.A.cols
    cdef const double* activity = self.activity
    cdef double bound, violation, rounding, size, worst = 0, doubt = 0
    cdef Py_ssize_t i
    if activity == NULL:
        multiply(&lp.A, point.x, self.row_work)
        activity = self.row_work
    for i in range(lp.A.rows):
        if point.y[i] == 0 and lower[i] <= activity[i] <= upper[i]:
            continue
        bound = lower[i] if point.y[i] > 0 else upper[i]
        if point.y[i] == 0 or fabs(bound) == INFINITY:
            point.y[i] = 0
        else:
            rounding = SUM_ROUNDING * row_size(&lp.A, i, point.x)
            gap.known += fabs(point.y[i]) * max(fabs(activity[i] - bound) - rounding, 0)
            gap.rounding += fabs(point.y[i]) * rounding
        bound = lower[i] if activity[i] < lower[i] else upper[i]
        violation = max(lower[i] - activity[i], activity[i] - upper[i])
        if violation > worst * fabs(bound) or violation > doubt * damped(fabs(bound)):
            size = row_scale(self, i, point.x, bound)
            worst, doubt = max(worst, violation / size), max(doubt, violation / damped(size))
    point.doubt = doubt
    point.primal_residual = worst if all_finite(lp.A.rows, activity) else INFINITY


cdef double* natural_columns(Checker* self, const double* y) noexcept nogil:
    """|A|ᵀ|y| if every entry of y had its natural size."""
    cdef const Matrix* A = &self.lp.A
    cdef double reach = dual_reach(&self.floors, y, 1)
    reciprocal(A.rows, self.unit + A.cols, self.row_work)
    scale(A.rows, reach * self.objective_unit, self.row_work, self.row_work)
    multiply_sizes_transposed(A, self.row_work, self.col_work + A.cols)
    return self.col_work + A.cols


cdef void check_columns(Checker* self, Point* point, Gap* gap) noexcept nogil:
    """Set the columns' duals and the dual residual, and add the columns' share of the gap."""
    cdef const LP* lp = self.lp
    cdef double* sizes = self.col_work
    cdef double reduced, relative, distance, further, rounding, room, floor, worst = 0
    cdef double* natural = NULL  # made only if needed: unlike y, the units are all nonzero
    cdef Py_ssize_t j
    multiply_sizes_transposed(&lp.A, point.y, sizes)
    multiply_transposed(&lp.A, point.y, point.col_duals)
    for j in range(lp.A.cols):
        reduced = point.col_duals[j] = lp.cost[j] - point.col_duals[j]
        distance = point.x[j] - lp.lower[j] if reduced > 0 else lp.upper[j] - point.x[j]
        rounding = SUM_ROUNDING * (fabs(lp.cost[j]) + sizes[j])
        if distance == 0 and fabs(reduced) >= rounding:
            continue
        room = min(lp.upper[j] - lp.lower[j], self.reach * self.unit[j])
        gap.rounding += rounding * (fabs(point.x[j]) + room)
        if distance == 0 or reduced == 0:
            continue
        # Away from its bound, a reduced cost is an error in the gap or in the dual equation.
        relative = fabs(reduced) / (fabs(lp.cost[j]) + sizes[j])
        if relative > FACE_EXACT:
            if natural == NULL:
                natural = natural_columns(self, point.y)
            floor = equation_floor(lp.cost[j], natural[j])
            relative = fabs(reduced) / (fabs(lp.cost[j]) + sizes[j] + floor)
        further = fabs(reduced) * (distance - fabs(point.x[j]))
        if further > relative * gap.size or fabs(reduced) < rounding:
            point.col_duals[j] = 0
            worst = max(worst, relative)
            distance = fabs(point.x[j]) + ROUNDING_WEIGHT * room
        gap.known += max(fabs(reduced) - rounding, 0) * distance
    point.dual_residual = worst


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
    cdef double floor = OBJECTIVE_FLOOR * self.objective_unit
    cdef Gap gap = Gap(0, 0, size + objective_floor(&self.floors, terms) + CANCELLATION * terms)
    self.reach = primal_reach(&self.floors, point.x, 1)
    check_rows(self, point, &gap)
    check_columns(self, point, &gap)
    if terms == 0 and has_drifted(self, point.x):
        point.primal_residual = max(point.primal_residual, 1)
    point.objective = objective
    # Rounding is forgiven, but not where x and y are so large that it could hide anything.
    point.gap = max(gap.known / gap.size, ROUNDING_WEIGHT * gap.rounding / (size + floor))
    point.error = max(point.gap, point.primal_residual, point.dual_residual)
    if not (point.gap < INFINITY and terms < INFINITY and all_finite(lp.A.cols, self.col_work)):
        point.error = INFINITY  # something overflowed
