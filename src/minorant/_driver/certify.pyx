"""Certificates of infeasibility and of unboundedness.

A method's vector is a certificate plus a vanishing remainder. An equation that sees only the
remainder is far from holding, relative to its own terms. So the entries that such an equation
touches are zeroed, and what is left must hold in every equation.
"""

from libc.math cimport INFINITY, fabs

from minorant._driver.verify cimport Checker
from minorant._kernels.matrix cimport (
    LP, multiply, multiply_sizes, multiply_sizes_transposed, multiply_transposed, row_size,
)
from minorant._kernels.vector cimport all_finite, largest_size

include "../thresholds.pxi"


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


cdef Proof check_farkas(Checker* self, double* y) noexcept nogil:
    cdef const LP* lp = self.lp
    cdef Py_ssize_t i, j, _, cols = lp.A.cols, rows = lp.A.rows, failures
    cdef double* sums = self.col_work
    cdef double* sizes = self.col_work + cols
    cdef double term, value, noise, leak, largest_leak
    for i in range(rows):
        if fabs(picked_bound(lp, cols + i, y[i])) == INFINITY:
            y[i] = 0
    for _ in range(MAX_CLEANINGS):
        if not normalise(rows, y):
            return NO_PROOF
        multiply_transposed(&lp.A, y, sums)
        multiply_sizes_transposed(&lp.A, y, sizes)
        value = noise = leak = largest_leak = 0
        failures = 0
        for i in range(rows):
            if y[i] != 0:
                term = y[i] * picked_bound(lp, cols + i, y[i])
                value += term
                noise += PROOF_MARGIN * fabs(term)
        for j in range(cols):
            term = -sums[j] * picked_bound(lp, j, -sums[j]) if sums[j] != 0 else 0
            if fabs(term) < INFINITY:
                value += term
                noise += PROOF_MARGIN * fabs(term)
                if term != 0:
                    noise += SUM_ROUNDING * sizes[j] * fabs(term / sums[j])
                sums[j] = 0
                continue
            leak += fabs(sums[j]) * self.unit[j]
            largest_leak = max(largest_leak, fabs(sums[j]))
            sums[j] = fabs(sums[j]) > PROOF_TOLERANCE * sizes[j]
            failures += <Py_ssize_t>sums[j]
        if not value > noise + leak / PROOF_LEAK:
            return NO_PROOF
        if failures == 0:
            return FULL_PROOF if largest_leak <= PROOF_LEAK * value else RELATIVE_PROOF
        multiply_sizes(&lp.A, sums, self.row_work)
        for i in range(rows):
            if self.row_work[i] > 0:
                y[i] = 0
    return NO_PROOF


cdef Proof check_ray(Checker* self, double* x) noexcept nogil:
    cdef const LP* lp = self.lp
    cdef Py_ssize_t i, j, _, cols = lp.A.cols, rows = lp.A.rows, failures
    cdef double* sums = self.row_work
    cdef double descent, noise, leak, largest_leak
    for j in range(cols):
        if fabs(picked_bound(lp, j, -x[j])) < INFINITY:
            x[j] = 0
    for _ in range(MAX_CLEANINGS):
        if not normalise(cols, x):
            return NO_PROOF
        multiply(&lp.A, x, sums)
        descent = noise = leak = largest_leak = 0
        failures = 0
        for j in range(cols):
            descent -= lp.cost[j] * x[j]
            noise += PROOF_MARGIN * fabs(lp.cost[j] * x[j])
        for i in range(rows):
            if sums[i] == 0 or fabs(picked_bound(lp, cols + i, -sums[i])) == INFINITY:
                sums[i] = 0
                continue
            leak += fabs(sums[i]) * self.row_dual_unit[i]
            largest_leak = max(largest_leak, fabs(sums[i]))
            sums[i] = not fabs(sums[i]) <= PROOF_TOLERANCE * row_size(&lp.A, i, x)
            failures += <Py_ssize_t>sums[i]
        if not descent > noise + leak / PROOF_LEAK:
            return NO_PROOF
        if failures == 0:
            return FULL_PROOF if largest_leak <= PROOF_LEAK * descent else RELATIVE_PROOF
        multiply_sizes_transposed(&lp.A, sums, self.col_work)
        for j in range(cols):
            if self.col_work[j] > 0:
                x[j] = 0
    return NO_PROOF
