"""The residuals and the duality gap of a point, on the user's own data."""

from libc.float cimport DBL_EPSILON
from libc.math cimport INFINITY, fabs

from minorant._kernels.arena cimport Arena, doubles
from minorant._kernels.matrix cimport (
    LP, multiply, multiply_sizes_transposed, multiply_transposed, row_size,
)
from minorant._kernels.vector cimport all_finite
from minorant._verify.allowance cimport (
    NOISE, ROUNDING, Checker, allowance, allowance_at, model_size, sum_dust,
)

# A violation below this share of a lower bound on its allowance is reported against that bound.
cdef const double PLAINLY_WITHIN = 0.05
# Dust excuses at most this share of `tol`: it may be a real entry in odd units.
cdef const double DUST_SHARE = 0.01
# An optimum of zero is measured against this share of its terms, or of the least that could arise.
cdef const double OBJECTIVE_FLOOR = 1e-3
# A refined vertex is off by this share of its terms, as it is stored and summed in doubles.
cdef const double VERTEX_ROUNDING = 1e-15

cdef struct Errors:
    double gap  # Σ |dual|·distance to its bound, in which nothing cancels
    double slippage  # Σ |y|·|distance| + Σ |x|·|residual|, with no excuse for rounding
    double strain
    const double* point  # x for the rows and y for the columns; NULL once its dust is summed
    double terms  # |y|ᵀ|A||x|, whose rounding errors are in both


cdef int new_point(Point* point, const LP* lp, Arena* arena) except -1 nogil:
    point.x = doubles(arena, lp.A.cols)
    point.y = doubles(arena, lp.A.rows)
    point.col_duals = doubles(arena, lp.A.cols)
    point.error = INFINITY
    return 0


cdef inline double share_used(
    Checker* self, Py_ssize_t q, double violation, double datum, double terms, Errors* errors
) noexcept nogil:
    cdef Py_ssize_t cols = self.lp.A.cols
    cdef double dust, least = allowance_at(self.tol, datum, terms, 0, 0)
    cdef double share = violation / least
    if share > PLAINLY_WITHIN:
        if errors.point != NULL:
            sum_dust(self, errors.point, q < cols)
            errors.point = NULL
        dust = min(self.dust[q if q < cols else q - cols], DUST_SHARE * self.tol)
        violation = max(violation - dust, 0)
        share = violation / allowance(self, q, datum, terms)
    errors.strain = max(errors.strain, violation / least if fabs(datum) > NOISE else share)
    return share


cdef void measure_rows(Checker* self, Point* point, Errors* errors) noexcept nogil:
    cdef const LP* lp = self.lp
    cdef const double* lower = lp.lower + lp.A.cols
    cdef const double* upper = lp.upper + lp.A.cols
    cdef const double* activity = self.activity
    cdef double bound, slack, violation, terms, worst = 0
    cdef Py_ssize_t i
    errors.point = point.x
    if activity == NULL:
        multiply(&lp.A, point.x, self.sums)
        activity = self.sums
    for i in range(lp.A.rows):
        if point.y[i] == 0 and lower[i] <= activity[i] <= upper[i]:
            continue
        slack = activity[i] - lower[i] if point.y[i] > 0 else upper[i] - activity[i]
        violation = max(lower[i] - activity[i], activity[i] - upper[i])
        if slack == INFINITY:
            point.y[i] = slack = 0
        errors.gap += fabs(point.y[i]) * max(slack, 0)
        errors.slippage += fabs(point.y[i] * slack)
        if violation > 0:
            bound = lower[i] if activity[i] < lower[i] else upper[i]
            terms = row_size(&lp.A, i, point.x)
            worst = max(worst, share_used(self, lp.A.cols + i, violation, bound, terms, errors))
    point.primal_residual = worst * self.tol if all_finite(lp.A.rows, activity) else INFINITY


cdef void measure_columns(Checker* self, Point* point, Errors* errors) noexcept nogil:
    """Away from its bound, a reduced cost is a residual if it may be one, and else in the gap."""
    cdef const LP* lp = self.lp
    cdef double* terms = self.terms
    cdef double reduced, distance, share, strain, worst = 0
    cdef Py_ssize_t j
    errors.point = point.y
    multiply_sizes_transposed(&lp.A, point.y, terms)
    multiply_transposed(&lp.A, point.y, point.col_duals)
    for j in range(lp.A.cols):
        reduced = point.col_duals[j] = lp.cost[j] - point.col_duals[j]
        distance = point.x[j] - lp.lower[j] if reduced > 0 else lp.upper[j] - point.x[j]
        errors.terms += terms[j] * fabs(point.x[j])
        if distance == 0 or reduced == 0:
            continue
        strain = errors.strain
        share = share_used(self, j, fabs(reduced), lp.cost[j], terms[j], errors)
        if share > 1 and distance < INFINITY:
            errors.gap += fabs(reduced) * distance
            errors.strain = strain
            continue
        point.col_duals[j], worst = 0, max(worst, share)
        errors.slippage += fabs(point.x[j] * reduced)
        if distance <= fabs(point.x[j]):  # then the slippage is all that it can hide
            errors.strain = strain
    point.dual_residual = worst * self.tol if all_finite(lp.A.cols, terms) else INFINITY


cdef inline double least_datum(Py_ssize_t n, const double* data) noexcept nogil:
    """That is more than noise, or 1."""
    cdef double datum, least = 1
    for datum in data[:n]:
        least = min(least, fabs(datum) if fabs(datum) > NOISE else 1)
    return least


cdef double least_term(const LP* lp) noexcept nogil:
    cdef Py_ssize_t variables = <Py_ssize_t>lp.A.cols + lp.A.rows
    return least_datum(lp.A.cols, lp.cost) * min(
        least_datum(variables, lp.lower), least_datum(variables, lp.upper)
    )


cdef inline double rounding_of_vertex(Checker* self, double terms) noexcept nogil:
    """Where that is large beside the data, the LP is ill-conditioned, and refinement does help."""
    return min(VERTEX_ROUNDING * terms, self.tol * model_size(self, True) * model_size(self, False))


cdef void measure_point(Checker* self, Point* point) noexcept nogil:
    cdef const LP* lp = self.lp
    cdef Errors errors = Errors(0, 0, 0, NULL, 0)
    cdef double objective = 0, terms = 0
    cdef Py_ssize_t j
    point.error = INFINITY
    if not (all_finite(lp.A.cols, point.x) and all_finite(lp.A.rows, point.y)):
        return
    for j in range(lp.A.cols):
        point.x[j] = min(max(point.x[j], lp.lower[j]), lp.upper[j]) + 0.0  # never −0
        objective += lp.cost[j] * point.x[j]
        terms += fabs(lp.cost[j] * point.x[j])
    measure_rows(self, point, &errors)
    measure_columns(self, point, &errors)
    errors.gap = max(errors.gap - ROUNDING * errors.terms, 0)
    errors.slippage += DBL_EPSILON * terms
    cdef double size = min(fabs(objective), fabs(objective + lp.offset))
    size += OBJECTIVE_FLOOR * min(terms, 1)
    if max(errors.gap, errors.slippage) > self.tol * size:  # else a pass over the data is spared
        size += OBJECTIVE_FLOOR * least_term(lp)
    point.objective, point.strain = objective, errors.strain * self.tol
    point.gap = errors.gap / (size + min(ROUNDING / self.tol, 1) * terms) if errors.gap != 0 else 0
    point.slippage = errors.slippage / size if errors.slippage != 0 else 0
    cdef double rounding = rounding_of_vertex(self, errors.terms) + ROUNDING * terms
    point.rounding = rounding / size if errors.slippage != 0 else 0
    if point.gap < INFINITY and terms + errors.terms < INFINITY:  # else something overflowed
        point.error = max(point.gap, point.primal_residual, point.dual_residual)
