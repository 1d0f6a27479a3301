"""Certificates of infeasibility and of unboundedness.

A method's vector is a certificate plus a vanishing remainder. An equation that sees only the
remainder is far from holding, relative to its own terms. So the entries that such an equation
touches are zeroed, and what is left is sharpened until every equation holds to rounding.
"""

from libc.math cimport INFINITY, fabs

from minorant._driver.floors cimport is_noise
from minorant._driver.sharpen cimport sharpen
from minorant._driver.verify cimport Checker
from minorant._kernels.matrix cimport (
    LP, Matrix, multiply, multiply_sizes, multiply_sizes_transposed, multiply_transposed, row_size,
)
from minorant._kernels.vector cimport all_finite, largest_size

# The rounding error of a sum, as a share of the sizes of its terms.
cdef const double SUM_ROUNDING = 4e-16
# A certificate's value exceeds this share of its terms. Data that agree to rounding prove nothing.
cdef const double PROOF_MARGIN = 1e-12
# Each of its equations holds to the first share of its terms, and after sharpening to the second.
# An error any larger may show only that the solutions are very large.
cdef const double PROOF_TOLERANCE = 1e-9
cdef const double EXACT_SLIP = 1e-13
# All their errors, at one unit each, are below this share of its value.
cdef const double PROOF_LEAK = 5e-7
# Passes that clean a certificate. A remainder that survives them is too large to be one.
cdef const int MAX_CLEANINGS = 12

cdef struct Audit:
    double value  # the contradiction that multipliers reach, or the descent along a ray
    double terms  # the sizes that were summed into it
    double noise  # what else rounding could add to it
    double leak, largest_leak  # the errors of the equations: their sum at one unit each, the worst
    Py_ssize_t failures  # equations that do not hold relative to their own terms
    double slip  # the largest relative error of those that do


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
    audit.terms += fabs(term)
    audit.noise += fabs(term) if is_noise(datum, unit) else 0


cdef inline bint fails(Audit* audit, double error, double terms, double unit) noexcept nogil:
    """Record the error of an equation."""
    audit.leak += error * unit
    audit.largest_leak = max(audit.largest_leak, error)
    if error <= PROOF_TOLERANCE * terms:
        audit.slip = max(audit.slip, error / terms)
        return False
    audit.failures += 1
    return True


cdef inline bint has_value(Audit audit) noexcept nogil:
    return audit.value > PROOF_MARGIN * audit.terms + audit.noise + audit.leak / PROOF_LEAK


cdef inline Proof verdict(Audit audit) noexcept nogil:
    if audit.failures or audit.slip > EXACT_SLIP or not has_value(audit):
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
    cdef Audit audit = Audit(0, 0, 0, 0, 0, 0, 0)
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
            failed[j] = fails(&audit, fabs(sums[j]), sizes[j], self.unit[j])
    return audit


cdef Audit audit_ray(Checker* self, const double* x, double* failed) noexcept nogil:
    cdef const LP* lp = self.lp
    cdef Py_ssize_t i, j, cols = lp.A.cols
    cdef double* sums = failed
    cdef Audit audit = Audit(0, 0, 0, 0, 0, 0, 0)
    cdef double unit
    multiply(&lp.A, x, sums)
    for j in range(cols):
        add_term(&audit, -x[j], lp.cost[j], self.objective_unit / self.unit[j])
    for i in range(lp.A.rows):
        if sums[i] == 0 or fabs(picked_bound(lp, cols + i, -sums[i])) == INFINITY:
            failed[i] = 0
        else:
            unit = self.objective_unit / self.unit[cols + i]
            failed[i] = fails(&audit, fabs(sums[i]), row_size(&lp.A, i, x), unit)
    return audit


cdef inline Audit audit_of(Checker* self, bint farkas, const double* v) noexcept nogil:
    return audit_farkas(self, v, self.col_work) if farkas else audit_ray(self, v, self.row_work)


cdef Proof check(Checker* self, bint farkas, double* v) noexcept nogil:
    cdef const Matrix* A = &self.lp.A
    cdef Py_ssize_t _, n = A.rows if farkas else A.cols
    cdef Audit audit
    for _ in range(MAX_CLEANINGS):
        if not normalise(n, v):
            break
        audit = audit_of(self, farkas, v)
        if not has_value(audit):
            break
        if audit.failures == 0:
            if audit.slip > EXACT_SLIP:
                sharpen(A, farkas, v, self.sharpening_work)
                normalise(n, v)
                audit = audit_of(self, farkas, v)
            return verdict(audit)
        if farkas:
            multiply_sizes(A, self.col_work, self.row_work)
        else:
            multiply_sizes_transposed(A, self.row_work, self.col_work)
        clear_touched(n, self.row_work if farkas else self.col_work, v)
    return NO_PROOF


cdef Proof check_farkas(Checker* self, double* y) noexcept nogil:
    cdef Py_ssize_t i
    for i in range(self.lp.A.rows):
        if fabs(picked_bound(self.lp, self.lp.A.cols + i, y[i])) == INFINITY:
            y[i] = 0
    return check(self, True, y)


cdef Proof check_ray(Checker* self, double* x) noexcept nogil:
    cdef Py_ssize_t j
    for j in range(self.lp.A.cols):
        if fabs(picked_bound(self.lp, j, -x[j])) < INFINITY:
            x[j] = 0
    return check(self, False, x)
