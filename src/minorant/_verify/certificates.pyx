"""Farkas multipliers and rays, on the user's own data."""

from libc.math cimport INFINITY, fabs

from minorant._base.precision cimport NOISE, ROUNDING
from minorant._linalg.matrix cimport (
    LP, multiply, multiply_sizes, multiply_sizes_transposed, multiply_transposed, row_size,
)
from minorant._verify.allowance cimport (
    PROVED_SHARE, Checker, allowance, allowance_at, least_allowance,
)
from minorant._verify.sizes cimport (
    DUAL, MODEST, PRIMAL, Side, estimate_rooms, first_sum, sum_negligible,
)

# The waived share is this multiple of the proved one, plus this much. That leaves a search room
# to relax the LP in a few steps.
cdef const double WAIVED_MULTIPLE = 8
cdef const double LEAST_WAIVED = 2e-5


cdef inline double picked_bound(const LP* lp, Py_ssize_t q, double multiplier) noexcept nogil:
    return lp.lower[q] if multiplier > 0 else lp.upper[q]


cdef void prepare_leaks(Checker* self, Side side, const double* v) noexcept nogil:
    sum_negligible(&self.entries, side, v, self.negligible)
    if self.entries.has_tiny_entry:
        estimate_rooms(&self.entries, side, NULL, self.rooms)


cdef inline double leak_of(
    Checker* self, Audit* audit, Side side, Py_ssize_t k, double sum
) noexcept nogil:
    """For a sum that must vanish: its size beside its terms, or 0 if it counts as zero. What only
    negligible entries explain is charged at the most that a modest answer could make of it."""
    cdef double excess = fabs(sum) - LEAK_SHARE * self.terms[k]
    if excess <= self.negligible[k]:
        if excess > 0:
            excess *= MODEST * self.rooms[first_sum(self.lp, side) + k]
            audit.value, audit.charge = audit.value - excess, audit.charge + excess
        return 0
    audit.leaks += 1
    audit.worst_leak = max(audit.worst_leak, fabs(sum) / self.terms[k])
    return fabs(sum) / self.terms[k]


cdef Audit audit_farkas(Checker* self, const double* y) noexcept nogil:
    cdef const LP* lp = self.lp
    cdef Py_ssize_t i, j, cols = lp.A.cols
    cdef Audit audit = Audit(0, 0, 0, 0, 0)
    cdef double bound, multiplier
    for i in range(lp.A.rows):
        if y[i] != 0:
            bound = picked_bound(lp, cols + i, y[i])
            audit.value += y[i] * bound
            audit.excuse += fabs(y[i]) * (
                least_allowance(self, i, bound) + TERM_SHARE * fabs(bound)
            )
    multiply_transposed(&lp.A, y, self.sums)
    multiply_sizes_transposed(&lp.A, y, self.terms)
    prepare_leaks(self, DUAL, y)
    for j in range(cols):
        multiplier, self.sums[j] = -self.sums[j], 0
        bound = picked_bound(lp, j, multiplier)
        if fabs(bound) == INFINITY:
            self.sums[j] = leak_of(self, &audit, DUAL, j, multiplier)
        if fabs(bound) == INFINITY or fabs(multiplier) <= LEAK_SHARE * self.terms[j]:
            bound = min(max(lp.lower[j], 0), lp.upper[j])
        if multiplier != 0:
            audit.value += multiplier * bound
            audit.excuse += TERM_SHARE * self.terms[j] * fabs(bound)
    return audit


cdef Audit audit_ray(Checker* self, const double* x) noexcept nogil:
    cdef const LP* lp = self.lp
    cdef Py_ssize_t i, j, cols = lp.A.cols
    cdef Audit audit = Audit(0, 0, 0, 0, 0)
    cdef double change
    for j in range(cols):
        if x[j] != 0:
            audit.leaks += fabs(picked_bound(lp, j, -x[j])) < INFINITY
            audit.value -= x[j] * lp.cost[j]
            audit.excuse += fabs(x[j]) * (
                allowance(self, j, lp.cost[j], 0) + TERM_SHARE * fabs(lp.cost[j])
            )
    multiply(&lp.A, x, self.sums)
    multiply_sizes(&lp.A, x, self.terms)
    prepare_leaks(self, PRIMAL, x)
    for i in range(lp.A.rows):
        change, self.sums[i] = self.sums[i], 0
        if fabs(picked_bound(lp, cols + i, -change)) < INFINITY:
            self.sums[i] = leak_of(self, &audit, PRIMAL, i, change)
    return audit


cdef void waive(Checker* self, Side side, Audit audit) noexcept nogil:
    """Negligible entries may be real ones, but not where all that they undo is noise too."""
    if audit.value + audit.charge <= NOISE:
        audit.value += audit.charge
    cdef double share = WAIVED_MULTIPLE * max(audit.value, 0) / audit.excuse + LEAST_WAIVED
    if audit.leaks == 0 and nearly_holds(audit):
        self.waived[<int>side] = max(self.waived[<int>side], min(share, 1))


cdef double rounding_of_conflict(const LP* lp, const double* y, const double* x) noexcept nogil:
    cdef double terms = 0
    cdef Py_ssize_t i
    for i in range(lp.A.rows):
        terms += fabs(y[i]) * row_size(&lp.A, i, x) if y[i] else 0
    return ROUNDING * terms


cdef Py_ssize_t find_crossed_bounds(const LP* lp, double tol) noexcept nogil:
    cdef Py_ssize_t q
    cdef double size
    for q in range(<Py_ssize_t>lp.A.cols + lp.A.rows):
        if lp.lower[q] == INFINITY or lp.upper[q] == -INFINITY:
            return q
        if lp.lower[q] > lp.upper[q]:
            size = max(fabs(lp.lower[q]), fabs(lp.upper[q]))
            if lp.lower[q] - lp.upper[q] > PROVED_SHARE * allowance_at(tol, size, size, 0):
                return q
    return -1
