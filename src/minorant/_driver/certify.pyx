"""Certificates of infeasibility and of unboundedness.

A method's vector is a certificate plus a vanishing remainder. An equation that sees only the
remainder is far from holding, relative to its own terms. So the entries that such an equation
touches are zeroed, and what is left must hold in every equation.
"""

from libc.math cimport INFINITY, fabs

from minorant._driver.floors cimport is_noise
from minorant._driver.verify cimport Checker
from minorant._kernels.matrix cimport (
    LP, multiply, multiply_sizes, multiply_sizes_transposed, multiply_transposed, row_size,
)
from minorant._kernels.vector cimport all_finite, largest_size

include "../thresholds.pxi"

cdef struct Audit:
    double value  # the contradiction that multipliers reach, or the descent along a ray
    double noise  # what rounding could add to it
    double leak, largest_leak  # the errors of the equations: their sum at one unit each, the worst
    Py_ssize_t failures  # equations that do not hold relative to their own terms


cdef bint normalise(Py_ssize_t n, double* v) noexcept nogil:
    cdef double largest = largest_size(n, v)
    cdef Py_ssize_t i
    if largest == 0 or not all_finite(n, v):
        return False
    for i in range(n):
        v[i] = v[i] / largest + 0.0
    return True


cdef inline double picked_bound(const LP* lp, Py_ssize_t q, double multiplier) noexcept nogil:
    return lp.lower[q] if multiplier > 0 else lp.upper[q]


cdef inline void add_term(Audit* audit, double factor, double datum, double unit) noexcept nogil:
    cdef double term = factor * datum
    audit.value += term
    audit.noise += fabs(term) * (PROOF_MARGIN + is_noise(datum, unit))


cdef inline void add_leak(Audit* audit, double size, double unit) noexcept nogil:
    audit.leak += size * unit
    audit.largest_leak = max(audit.largest_leak, size)


cdef inline bint has_value(Audit audit) noexcept nogil:
    return audit.value > audit.noise + audit.leak / PROOF_LEAK


cdef inline Proof verdict(Audit audit) noexcept nogil:
    if not has_value(audit):
        return NO_PROOF
    return FULL_PROOF if audit.largest_leak <= PROOF_LEAK * audit.value else RELATIVE_PROOF


cdef void clear_touched(Py_ssize_t n, const double* touched, double* v) noexcept nogil:
    cdef Py_ssize_t i
    for i in range(n):
        if touched[i] > 0:
            v[i] = 0


cdef Audit audit_farkas(Checker* self, const double* y, double* failed) noexcept nogil:
    cdef const LP* lp = self.lp
    cdef Py_ssize_t i, j, cols = lp.A.cols
    cdef double* sums = failed
    cdef double* sizes = self.col_work + cols
    cdef Audit audit = Audit(0, 0, 0, 0, 0)
    cdef double bound
    multiply_transposed(&lp.A, y, sums)
    multiply_sizes_transposed(&lp.A, y, sizes)
    for i in range(lp.A.rows):
        if y[i] != 0:
            add_term(&audit, y[i], picked_bound(lp, cols + i, y[i]), self.unit[cols + i])
    for j in range(cols):
        bound = picked_bound(lp, j, -sums[j]) if sums[j] != 0 else 0
        if fabs(sums[j] * bound) < INFINITY:
            add_term(&audit, -sums[j], bound, self.unit[j])
            audit.noise += SUM_ROUNDING * sizes[j] * fabs(bound) if bound != 0 else 0
            failed[j] = 0
        else:
            add_leak(&audit, fabs(sums[j]), self.unit[j])
            failed[j] = fabs(sums[j]) > PROOF_TOLERANCE * sizes[j]
            audit.failures += <Py_ssize_t>failed[j]
    return audit


cdef Audit audit_ray(Checker* self, const double* x, double* failed) noexcept nogil:
    cdef const LP* lp = self.lp
    cdef Py_ssize_t i, j, cols = lp.A.cols
    cdef double* sums = failed
    cdef Audit audit = Audit(0, 0, 0, 0, 0)
    multiply(&lp.A, x, sums)
    for j in range(cols):
        add_term(&audit, -x[j], lp.cost[j], self.objective_unit / self.unit[j])
    for i in range(lp.A.rows):
        if sums[i] == 0 or fabs(picked_bound(lp, cols + i, -sums[i])) == INFINITY:
            failed[i] = 0
        else:
            add_leak(&audit, fabs(sums[i]), self.objective_unit / self.unit[cols + i])
            failed[i] = not fabs(sums[i]) <= PROOF_TOLERANCE * row_size(&lp.A, i, x)
            audit.failures += <Py_ssize_t>failed[i]
    return audit


cdef Proof check_farkas(Checker* self, double* y) noexcept nogil:
    cdef const LP* lp = self.lp
    cdef Py_ssize_t i, _
    cdef Audit audit
    for i in range(lp.A.rows):
        if fabs(picked_bound(lp, lp.A.cols + i, y[i])) == INFINITY:
            y[i] = 0
    for _ in range(MAX_CLEANINGS):
        if not normalise(lp.A.rows, y):
            break
        audit = audit_farkas(self, y, self.col_work)
        if audit.failures == 0 or not has_value(audit):
            return verdict(audit)
        multiply_sizes(&lp.A, self.col_work, self.row_work)
        clear_touched(lp.A.rows, self.row_work, y)
    return NO_PROOF


cdef Proof check_ray(Checker* self, double* x) noexcept nogil:
    cdef const LP* lp = self.lp
    cdef Py_ssize_t j, _
    cdef Audit audit
    for j in range(lp.A.cols):
        if fabs(picked_bound(lp, j, -x[j])) < INFINITY:
            x[j] = 0
    for _ in range(MAX_CLEANINGS):
        if not normalise(lp.A.cols, x):
            break
        audit = audit_ray(self, x, self.row_work)
        if audit.failures == 0 or not has_value(audit):
            return verdict(audit)
        multiply_sizes_transposed(&lp.A, self.row_work, self.col_work)
        clear_touched(lp.A.cols, self.col_work, x)
    return NO_PROOF
