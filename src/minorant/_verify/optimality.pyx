"""The residuals and the duality gap of a point, on the user's own data."""

from libc.float cimport DBL_EPSILON
from libc.math cimport INFINITY, fabs

from minorant._base.arena cimport Arena, doubles
from minorant._base.precision cimport NOISE, ROUNDING
from minorant._base.status cimport AT_LOWER, AT_UPPER, AT_ZERO, BASIC
from minorant._kernels.vector cimport all_finite, copy, largest_size
from minorant._linalg.matrix cimport (
    LP, multiply, multiply_sizes, multiply_sizes_transposed, multiply_transposed, row_size,
)
from minorant._verify.allowance cimport Checker, allowance_at, line_scale
from minorant._verify.forcing cimport find_forced
from minorant._verify.prices cimport Ledger, Residual, book, limit_terms, new_ledger
from minorant._verify.sizes cimport DUAL, PRIMAL

# An optimum of zero is measured against this share of its terms, or of the least that could arise.
cdef const double OBJECTIVE_FLOOR = 1e-3
# A refined vertex is off by this share of its terms, as it is stored and summed in doubles.
cdef const double VERTEX_ROUNDING = 1e-15
# Forcing rows are worth looking for if a dual is this multiple of the costs.
cdef const double HUGE_DUAL = 1e6

cdef enum:
    ROW_BLOCK = 64  # in a tall LP most such blocks are all basic, and their bounds need no reading

cdef struct Measurement:
    const signed char* basis
    bint is_exact
    const double* activity
    Ledger rows, columns
    double roughness  # Σ |y|·|distance| + Σ |x|·|residual|
    double terms, unforced_terms  # |y|ᵀ|A||x|; the part from columns that no row forces


cdef int new_point(Point* point, const LP* lp, Arena* arena) except -1 nogil:
    point.x = doubles(arena, lp.A.cols)
    point.y = doubles(arena, lp.A.rows)
    point.activity = doubles(arena, lp.A.rows)
    point.col_duals = doubles(arena, lp.A.cols)
    point.error = INFINITY
    return 0


cdef inline bint has_bound(const LP* lp, Py_ssize_t q, int status) noexcept nogil:
    """That a status needs. Here and below there is no branch, as none could be predicted."""
    cdef bint has_lower = lp.lower[q] > -INFINITY, has_upper = lp.upper[q] < INFINITY
    return (
        (status == BASIC) | (status == AT_LOWER) & has_lower | (status == AT_UPPER) & has_upper
        | (status == AT_ZERO) & (not has_lower) & (not has_upper)
    )


cdef inline int count_basic(
    const signed char* basis, Py_ssize_t first, Py_ssize_t end
) noexcept nogil:
    cdef int count = 0
    cdef Py_ssize_t q
    for q in range(first, end):
        count += basis[q] == BASIC
    return count


cdef bint rests_on(const LP* lp, const double* x, const signed char* basis) noexcept nogil:
    cdef Py_ssize_t q, first, end, cols = lp.A.cols, variables = cols + lp.A.rows
    cdef Py_ssize_t found, basics = count_basic(basis, 0, cols)
    cdef bint rests = True
    cdef int status
    for q in range(cols):
        status = basis[q]
        rests &= has_bound(lp, q, status) & (
            (status == BASIC) | (status == AT_LOWER) & (x[q] == lp.lower[q])
            | (status == AT_UPPER) & (x[q] == lp.upper[q]) | (status == AT_ZERO) & (x[q] == 0)
        )
    for first from cols <= first < variables by ROW_BLOCK:
        end = min(first + <Py_ssize_t>ROW_BLOCK, variables)
        found = count_basic(basis, first, end)
        basics += found
        for q in range(first, end if found < end - first else first):
            rests &= has_bound(lp, q, basis[q])
    return rests and basics == lp.A.rows


cdef inline bint takes_dual(
    const LP* lp, const signed char* basis, Py_ssize_t q, double dual
) noexcept nogil:
    """A positive dual belongs to a lower bound, and in a basis to one that holds its variable."""
    if basis == NULL:
        return fabs(lp.lower[q] if dual > 0 else lp.upper[q]) < INFINITY
    return basis[q] == (AT_LOWER if dual > 0 else AT_UPPER) or (
        basis[q] != BASIC and lp.lower[q] == lp.upper[q]
    )


cdef inline void measure_row(
    Checker* self, Point* point, Py_ssize_t i, Measurement* found
) noexcept nogil:
    cdef const LP* lp = self.lp
    cdef Py_ssize_t q = lp.A.cols + i
    cdef double lower = lp.lower[q], upper = lp.upper[q], activity = found.activity[i]
    if point.y[i] != 0 and not takes_dual(lp, found.basis, q, point.y[i]):
        point.y[i] = 0
    cdef int status = BASIC if found.basis == NULL else found.basis[q]
    if status != BASIC:
        lower = upper = lower if status == AT_LOWER else upper if status == AT_UPPER else 0
    cdef double dual = fabs(point.y[i]), violation = max(lower - activity, activity - upper)
    cdef double slack = 0 if dual == 0 else activity - lower if point.y[i] > 0 else upper - activity
    if violation <= 0 and slack == 0:
        return
    cdef double terms = row_size(&lp.A, i, point.x) if found.basis else self.terms[q]
    cdef double bound = lower if activity < lower else upper
    found.roughness += dual * fabs(slack)
    if violation > 0:
        book(&found.rows, Residual(q, violation, bound, terms, dual, INFINITY, True))
    if slack > 0 and lower < upper:
        book(&found.rows, Residual(q, slack, bound, terms, dual, dual, False))


cdef void measure_rows(Checker* self, Point* point, Measurement* found) noexcept nogil:
    cdef const LP* lp = self.lp
    cdef const double* lower = lp.lower + lp.A.cols
    cdef const double* upper = lp.upper + lp.A.cols
    cdef const signed char* basis = found.basis
    cdef const double* activity = found.activity
    cdef Py_ssize_t i
    if basis == NULL:
        multiply_sizes(&lp.A, point.x, self.terms + lp.A.cols)
        limit_terms(&found.rows, activity, self.terms + lp.A.cols)
    for i in range(lp.A.rows):
        if point.y[i] != 0 or not lower[i] <= activity[i] <= upper[i] or (
            basis != NULL and basis[lp.A.cols + i] != BASIC
        ):
            measure_row(self, point, i, found)
    if not all_finite(lp.A.rows, activity):
        found.rows.worst_share = INFINITY


cdef inline void measure_open_column(
    Checker* self, Point* point, Py_ssize_t j, Measurement* found
) noexcept nogil:
    """No bound ends its descent. A cost beyond all the duals' terms is then no residual that an
    estimate could price: the duals have overlooked it."""
    cdef double slope = fabs(point.col_duals[j]), terms = self.terms[j]
    if slope > terms + 2 * NOISE and self.waived[<int>DUAL] == 0:
        found.columns.worst_share = max(found.columns.worst_share, slope / (terms + 2 * NOISE))
    if found.is_exact and slope > NOISE * terms:
        point.open_slope = max(point.open_slope, slope / (NOISE * (terms + line_scale(self, j))))


cdef void measure_columns(Checker* self, Point* point, Measurement* found) noexcept nogil:
    """Away from its bound, a reduced cost is reported as zero if it is a residual, or may be."""
    cdef const LP* lp = self.lp
    cdef double* terms = self.terms
    cdef double reduced, room, value
    cdef bint is_held, is_forced
    cdef Py_ssize_t j
    multiply_sizes_transposed(&lp.A, point.y, terms)
    multiply_transposed(&lp.A, point.y, point.col_duals)
    if not all_finite(lp.A.cols, terms):
        found.columns.worst_share = INFINITY
    elif found.basis == NULL:
        limit_terms(&found.columns, NULL, terms)
    for j in range(lp.A.cols):
        reduced = point.col_duals[j] = lp.cost[j] - point.col_duals[j]
        room = point.x[j] - lp.lower[j] if reduced > 0 else lp.upper[j] - point.x[j]
        value, is_held = fabs(point.x[j]), not takes_dual(lp, found.basis, j, reduced)
        is_forced = found.columns.is_forced and found.columns.is_forced[j]
        found.terms += terms[j] * value
        found.unforced_terms += 0 if is_forced else terms[j] * value
        if reduced == 0 or room == 0 and not is_held:
            continue
        if is_forced:
            room, value, is_held = 0, 0, True
        book(
            &found.columns, Residual(j, fabs(reduced), lp.cost[j], terms[j], value, room, is_held)
        )
        if room == INFINITY:
            measure_open_column(self, point, j, found)
        if is_held or fabs(reduced) <= allowance_at(self.tol, lp.cost[j], terms[j], 0):
            point.col_duals[j] = 0
            found.roughness += value * fabs(reduced)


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


cdef inline double rounding_of_vertex(Checker* self, double terms, double cost) noexcept nogil:
    """Where that is large beside the data, the LP is ill-conditioned, and refinement does help."""
    return min(VERTEX_ROUNDING * terms, self.tol * min(cost, 1))


cdef inline double share_of(double amount, double size) noexcept nogil:
    return amount / size if amount != 0 else 0


cdef void measure_point(
    Checker* self, Point* point, const signed char* basis, bint is_exact
) noexcept nogil:
    cdef const LP* lp = self.lp
    cdef Measurement found = Measurement(
        basis, is_exact, point.activity, new_ledger(self, PRIMAL, point.x, point.y),
        new_ledger(self, DUAL, point.x, point.y), 0, 0, 0,
    )
    cdef double objective = 0, terms = 0
    cdef Py_ssize_t j
    point.error, point.open_slope = INFINITY, 0
    if not (all_finite(lp.A.cols, point.x) and all_finite(lp.A.rows, point.y)):
        return
    for j in range(lp.A.cols):
        point.x[j] = min(max(point.x[j], lp.lower[j]), lp.upper[j]) + 0.0  # never −0
        objective += lp.cost[j] * point.x[j]
        terms += fabs(lp.cost[j] * point.x[j])
    if self.activity == NULL:
        multiply(&lp.A, point.x, point.activity)
    else:
        copy(lp.A.rows, self.activity, point.activity)
    cdef double cost = largest_size(lp.A.cols, lp.cost)
    if largest_size(lp.A.rows, point.y) > HUGE_DUAL * cost:
        find_forced(self, point.x, point.y, found.activity)
        found.rows.is_forced = found.columns.is_forced = self.is_forced
    measure_rows(self, point, &found)
    measure_columns(self, point, &found)
    found.roughness += DBL_EPSILON * terms
    cdef double size = min(fabs(objective), fabs(objective + lp.offset))
    size += OBJECTIVE_FLOOR * min(terms, 1)
    # A pass over the data is spared where the rest of the floor makes no difference.
    if max(found.rows.price + found.columns.price, found.roughness) > self.tol * size:
        size += OBJECTIVE_FLOOR * least_term(lp)
    point.objective, point.roughness = objective, share_of(found.roughness, size)
    point.rounding = min(
        share_of(rounding_of_vertex(self, found.terms, cost) + ROUNDING * terms, size),
        point.roughness,
    )
    point.bound = objective - (found.rows.price + found.columns.price + found.roughness)
    point.bound -= ROUNDING * (terms + found.unforced_terms)
    point.primal_residual = found.rows.worst_share * self.tol
    point.dual_residual = found.columns.worst_share * self.tol
    point.primal_price = share_of(found.rows.price, size)
    point.dual_price = share_of(found.columns.price, size)
    point.gap = point.primal_price + point.dual_price
    if point.gap < INFINITY and terms + found.terms < INFINITY:  # else something overflowed
        point.error = max(point.gap, point.primal_residual, point.dual_residual)
