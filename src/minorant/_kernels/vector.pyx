"""Vector loops. A short vector ends in one masked step, not in a scalar tail."""

from libc.math cimport INFINITY

from minorant._kernels.simd cimport (
    WIDTH, if_positive, load, load_or, max_of, min_of, splat, store, sum_of, vabs, vadd, vdiv, vec,
    vfma, vmax, vmin, vmul, vsub,
)


cdef double dot(Py_ssize_t n, const double* x, const double* y) noexcept nogil:
    cdef vec even = splat(0), odd = splat(0)  # two chains hide the latency of an addition
    cdef Py_ssize_t i, paired = n - n % (2 * WIDTH)
    for i from 0 <= i < paired by 2 * WIDTH:
        even = vfma(load(x + i, WIDTH), load(y + i, WIDTH), even)
        odd = vfma(load(x + i + WIDTH, WIDTH), load(y + i + WIDTH, WIDTH), odd)
    for i from paired <= i < n by WIDTH:
        even = vfma(load(x + i, n - i), load(y + i, n - i), even)
    return sum_of(vadd(even, odd))


cdef double total(Py_ssize_t n, const double* x) noexcept nogil:
    cdef vec sums = splat(0)
    cdef Py_ssize_t i
    for i from 0 <= i < n by WIDTH:
        sums = vadd(sums, load(x + i, n - i))
    return sum_of(sums)


cdef double weighted_dot(
    Py_ssize_t n, const double* weights, const double* x, const double* y
) noexcept nogil:
    cdef vec sums = splat(0)
    cdef Py_ssize_t i
    for i from 0 <= i < n by WIDTH:
        sums = vfma(vmul(load(weights + i, n - i), load(x + i, n - i)), load(y + i, n - i), sums)
    return sum_of(sums)


cdef double capped_total(Py_ssize_t n, const double* x, double cap) noexcept nogil:
    cdef vec sums = splat(0)
    cdef Py_ssize_t i
    for i from 0 <= i < n by WIDTH:
        sums = vadd(sums, vmin(load(x + i, n - i), splat(cap)))
    return sum_of(sums)


cdef double smallest(Py_ssize_t n, const double* x) noexcept nogil:
    cdef vec least = splat(INFINITY)
    cdef Py_ssize_t i
    for i from 0 <= i < n by WIDTH:
        least = vmin(load_or(x + i, n - i, INFINITY), least)
    return min_of(least)


cdef double largest_size(Py_ssize_t n, const double* x) noexcept nogil:
    cdef vec most = splat(0)
    cdef Py_ssize_t i
    for i from 0 <= i < n by WIDTH:
        most = vmax(vabs(load(x + i, n - i)), most)
    return max_of(most)


cdef bint all_finite(Py_ssize_t n, const double* x) noexcept nogil:
    cdef vec sums = splat(0)  # 0·x is 0 for a finite x and NaN for any other
    cdef vec block
    cdef Py_ssize_t i, k, blocked = n - n % (4 * WIDTH)
    for i from 0 <= i < blocked by 4 * WIDTH:  # short chains, which overlap
        block = vmul(splat(0), load(x + i, WIDTH))
        for k in range(1, 4):
            block = vfma(splat(0), load(x + i + k * WIDTH, WIDTH), block)
        sums = vadd(sums, block)
    for i from blocked <= i < n by WIDTH:
        sums = vfma(splat(0), load(x + i, n - i), sums)
    return sum_of(sums) == 0


cdef bint all_ordered(Py_ssize_t n, const double* lower, const double* upper) noexcept nogil:
    cdef vec sums = splat(0)
    cdef Py_ssize_t i
    for i from 0 <= i < n by WIDTH:
        sums = vadd(sums, vmin(splat(0), vsub(load(upper + i, n - i), load(lower + i, n - i))))
    return sum_of(sums) == 0


cdef Py_ssize_t count_nonzeros(Py_ssize_t n, const double* x) noexcept nogil:
    cdef Py_ssize_t i, count = 0
    for i in range(n):
        count += x[i] != 0
    return count


cdef void fill(Py_ssize_t n, double value, double* out) noexcept nogil:
    cdef Py_ssize_t i
    for i from 0 <= i < n by WIDTH:
        store(out + i, splat(value), n - i)


cdef void copy(Py_ssize_t n, const double* x, double* out) noexcept nogil:
    cdef Py_ssize_t i
    for i from 0 <= i < n by WIDTH:
        store(out + i, load(x + i, n - i), n - i)


cdef void scale(Py_ssize_t n, double a, const double* x, double* out) noexcept nogil:
    cdef Py_ssize_t i
    for i from 0 <= i < n by WIDTH:
        store(out + i, vmul(splat(a), load(x + i, n - i)), n - i)


cdef void axpy(
    Py_ssize_t n, double a, const double* x, const double* y, double* out
) noexcept nogil:
    cdef Py_ssize_t i
    for i from 0 <= i < n by WIDTH:
        store(out + i, vfma(splat(a), load(x + i, n - i), load(y + i, n - i)), n - i)


cdef void times(Py_ssize_t n, const double* x, const double* y, double* out) noexcept nogil:
    cdef Py_ssize_t i
    for i from 0 <= i < n by WIDTH:
        store(out + i, vmul(load(x + i, n - i), load(y + i, n - i)), n - i)


cdef void times_plus(
    Py_ssize_t n, const double* x, const double* y, const double* z, double* out
) noexcept nogil:
    cdef Py_ssize_t i
    for i from 0 <= i < n by WIDTH:
        store(out + i, vfma(load(x + i, n - i), load(y + i, n - i), load(z + i, n - i)), n - i)


cdef void two_products(
    Py_ssize_t n, const double* u, const double* x, const double* v, const double* y, double* out
) noexcept nogil:
    cdef vec first
    cdef Py_ssize_t i
    for i from 0 <= i < n by WIDTH:
        first = vmul(load(u + i, n - i), load(x + i, n - i))
        store(out + i, vfma(load(v + i, n - i), load(y + i, n - i), first), n - i)


cdef double find_residuals(
    Py_ssize_t n, double a, const double* x, const double* y, const double* z, double share,
    double* out,
) noexcept nogil:
    cdef vec last, residual, most = splat(0)
    cdef Py_ssize_t i
    for i from 0 <= i < n by WIDTH:
        last = load(z + i, n - i)
        residual = vsub(vsub(vmul(splat(a), load(x + i, n - i)), load(y + i, n - i)), last)
        residual = if_positive(vfma(splat(-share), vabs(last), vabs(residual)), residual, splat(0))
        store(out + i, residual, n - i)
        most = vmax(vabs(residual), most)
    return max_of(most)


cdef bint saturate(Py_ssize_t n, const double* x, double limit, double* out) noexcept nogil:
    cdef vec value, sums = splat(0)
    cdef Py_ssize_t i
    for i from 0 <= i < n by WIDTH:
        value = load(x + i, n - i)
        sums = vadd(sums, vmin(splat(1), vabs(value)))  # vmin passes on a NaN in second place
        value = if_positive(vsub(splat(limit), vabs(value)), value, vmul(splat(INFINITY), value))
        store(out + i, value, n - i)
    return sum_of(sums) >= 0


cdef void mean_sizes(Py_ssize_t n, double terms, double least, double* x) noexcept nogil:
    cdef Py_ssize_t i
    for i from 0 <= i < n by WIDTH:
        store(x + i, vmax(vmul(splat(1 / terms), load(x + i, n - i)), splat(least)), n - i)


cdef void reciprocal(Py_ssize_t n, const double* x, double* out) noexcept nogil:
    cdef Py_ssize_t i
    for i from 0 <= i < n by WIDTH:
        store(out + i, vdiv(splat(1), load_or(x + i, n - i, 1)), n - i)


cdef double replace_by_ratios(
    Py_ssize_t n, const double* above, const double* below, double limit, double* x
) noexcept nogil:
    cdef vec top, old, new, change, least = splat(INFINITY), most = splat(0)
    cdef Py_ssize_t i
    for i from 0 <= i < n by WIDTH:
        top, old = load(above + i, n - i), load_or(x + i, n - i, 1)
        new = vmin(vmax(vdiv(top, load_or(below + i, n - i, 1)), splat(1 / limit)), splat(limit))
        change = vdiv(new, old)
        least = vmin(if_positive(top, change, least), least)
        most = vmax(if_positive(top, change, most), most)
        store(x + i, if_positive(top, new, old), n - i)
    return max_of(most) / min_of(least)
