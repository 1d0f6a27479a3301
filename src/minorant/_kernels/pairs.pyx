"""The loops of the primal-dual method, each one pass."""

from libc.math cimport INFINITY

from minorant._kernels.simd cimport (
    WIDTH, if_positive, load, load_or, min_of, splat, store, sum_of, vadd, vdiv, vec, vfma, vmax,
    vmin, vmul, vsub,
)


cdef inline vec growth(double alpha, const double* p, Py_ssize_t left) noexcept nogil:
    return vfma(splat(alpha), load(p, left), splat(1))


cdef double multiply_pairs(
    Py_ssize_t n, const double* s, const double* z, double* product, double* inverse
) noexcept nogil:
    cdef vec both, sums = splat(0)
    cdef Py_ssize_t i
    for i from 0 <= i < n by WIDTH:
        both = vmul(load(s + i, n - i), load(z + i, n - i))
        store(product + i, both, n - i)
        store(inverse + i, vdiv(splat(1), both), n - i)
        sums = vadd(sums, both)
    return sum_of(sums)


cdef void weigh_pairs(
    Py_ssize_t n, const double* s, const double* z, double* s0, double* z0, double* inverse_s,
    double* weight,
) noexcept nogil:
    cdef vec slack, dual, inverse
    cdef Py_ssize_t i
    for i from 0 <= i < n by WIDTH:
        slack, dual = load_or(s + i, n - i, 1), load(z + i, n - i)
        inverse = vdiv(splat(1), slack)
        store(s0 + i, slack, n - i)
        store(z0 + i, dual, n - i)
        store(inverse_s + i, inverse, n - i)
        store(weight + i, vmul(dual, inverse), n - i)


cdef void row_coefficients(
    Py_ssize_t n, double sign, const double* D, const double* z, const double* inverse_s,
    double* to_rhs, double* from_rhs, double* from_move,
) noexcept nogil:
    cdef vec signed_D, inverse
    cdef Py_ssize_t i
    for i from 0 <= i < n by WIDTH:
        signed_D, inverse = vmul(splat(sign), load(D + i, n - i)), load(inverse_s + i, n - i)
        store(to_rhs + i, vmul(signed_D, load(z + i, n - i)), n - i)
        store(from_rhs + i, vmul(splat(sign), inverse), n - i)
        store(from_move + i, vsub(splat(0), vmul(signed_D, inverse)), n - i)


cdef (double, double) couplings(
    Py_ssize_t n, const double* product, const double* e, const double* b, const double* a
) noexcept nogil:
    cdef vec weight, target, reflected, with_gap = splat(0), with_tau = splat(0)
    cdef Py_ssize_t i
    for i from 0 <= i < n by WIDTH:
        weight, target = load(product + i, n - i), load(b + i, n - i)
        reflected = vfma(splat(-2), load(a + i, n - i), target)
        with_gap = vfma(weight, target, with_gap)
        with_tau = vfma(vmul(weight, load(e + i, n - i)), reflected, with_tau)
    return sum_of(with_gap), sum_of(with_tau)


cdef (double, double) complete_direction(
    Py_ssize_t n, double theta, double shift, const double* e, const double* b, double* p, double* q
) noexcept nogil:
    cdef vec primal, dual, least_primal = splat(INFINITY), least_dual = splat(INFINITY)
    cdef Py_ssize_t i
    for i from 0 <= i < n by WIDTH:
        # The lanes past the end come to p = q = 0, which blocks no step.
        primal = vfma(splat(theta), load(e + i, n - i), load_or(p + i, n - i, shift))
        dual = vsub(vsub(load_or(b + i, n - i, 2 * shift), splat(shift)), primal)
        primal = vsub(primal, splat(shift))
        store(p + i, primal, n - i)
        store(q + i, dual, n - i)
        least_primal = vmin(primal, least_primal)
        least_dual = vmin(dual, least_dual)
    return min_of(least_primal), min_of(least_dual)


cdef double product_after(
    Py_ssize_t n, const double* product, double alpha, const double* p, double beta, const double* q
) noexcept nogil:
    cdef vec factor, sums = splat(0)
    cdef Py_ssize_t i
    for i from 0 <= i < n by WIDTH:
        factor = vmul(growth(alpha, p + i, n - i), growth(beta, q + i, n - i))
        sums = vfma(load(product + i, n - i), factor, sums)
    return sum_of(sums)


cdef void second_order_target(
    Py_ssize_t n, double constant, double target, const double* inverse_product,
    const double* p, const double* q, double* b,
) noexcept nogil:
    cdef vec first_order
    cdef Py_ssize_t i
    for i from 0 <= i < n by WIDTH:
        first_order = vfma(splat(target), load(inverse_product + i, n - i), splat(constant))
        store(b + i, vsub(first_order, vmul(load(p + i, n - i), load(q + i, n - i))), n - i)


cdef void centring_target(
    Py_ssize_t n, double low, double high, const double* inverse_product,
    double alpha, const double* p, double beta, const double* q, double* out,
) noexcept nogil:
    cdef vec inverse, factor, ceiling, change
    cdef Py_ssize_t i
    for i from 0 <= i < n by WIDTH:
        inverse = load(inverse_product + i, n - i)
        factor = vmul(growth(alpha, p + i, n - i), growth(beta, q + i, n - i))
        ceiling = vmul(splat(high), inverse)
        change = vsub(vmin(vmax(factor, vmul(splat(low), inverse)), ceiling), factor)
        # A large product is pulled down by at most `high`, or it would take over the direction.
        store(out + i, vmax(change, vsub(splat(0), ceiling)), n - i)


cdef void least_of_sums(
    Py_ssize_t n, const double* p, const double* change, const double* weights, double* least
) noexcept nogil:
    cdef vec lanes[WEIGHTS]
    cdef vec entries, changes
    cdef Py_ssize_t i, k
    for k in range(WEIGHTS):
        lanes[k] = splat(0)
    for i from 0 <= i < n by WIDTH:
        entries, changes = load(p + i, n - i), load(change + i, n - i)
        for k in range(WEIGHTS):
            lanes[k] = vmin(vfma(splat(weights[k]), changes, entries), lanes[k])
    for k in range(WEIGHTS):
        least[k] = min_of(lanes[k])


cdef void advance(
    Py_ssize_t n, double alpha, const double* p, double rescale, double* s
) noexcept nogil:
    cdef vec rescaled
    cdef Py_ssize_t i
    for i from 0 <= i < n by WIDTH:
        rescaled = vmul(splat(rescale), load(s + i, n - i))
        store(s + i, vmul(rescaled, growth(alpha, p + i, n - i)), n - i)


cdef void close_pairs(
    Py_ssize_t n, const double* a, const double* s0, const double* z0, double* s, double* z
) noexcept nogil:
    cdef vec slack, dual, old_slack, old_dual, lead, zero = splat(0)
    cdef Py_ssize_t i
    for i from 0 <= i < n by WIDTH:
        old_slack, old_dual = load(s0 + i, n - i), load(z0 + i, n - i)
        slack = vfma(load(a + i, n - i), old_slack, load(s + i, n - i))
        dual = vsub(load(z + i, n - i), vmul(load(a + i, n - i), old_dual))
        lead = vsub(vmul(slack, old_dual), vmul(dual, old_slack))
        store(s + i, if_positive(lead, vmax(slack, zero), zero), n - i)
        store(z + i, if_positive(lead, zero, vmax(dual, zero)), n - i)
