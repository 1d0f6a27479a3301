"""Sums along a line. Four vectors share one division, and a whole pass shares one logarithm."""

from libc.math cimport M_LN2, log

from minorant._kernels.simd cimport (
    WIDTH, load, load_or, max_of, min_of, splat, store, sum_of, vadd, vdiv, vec, vfma, vmax, vmin,
    vmul, vsub,
)

cdef extern from "exponent.h" nogil:
    vec exponent_of(vec a)
    vec mantissa_of(vec a)

cdef struct Spread:  # of z about z[0], which keeps the scatter exact when all entries are equal
    vec total
    vec squares
    vec least
    vec most

cdef struct Running:
    vec mantissa  # of Π(1 + αz)
    vec exponent
    vec ratios
    vec squares

cdef enum:
    LOGS = 1
    RATIOS = 2


cdef inline void widen(Spread* spread, vec z, vec origin) noexcept nogil:
    cdef vec offset = vsub(z, origin)
    spread.total = vadd(spread.total, offset)
    spread.squares = vfma(offset, offset, spread.squares)
    spread.least = vmin(spread.least, z)
    spread.most = vmax(spread.most, z)


cdef void find_moments(Py_ssize_t n, const double* z, Moments* out) noexcept nogil:
    cdef vec origin = splat(z[0])
    cdef Spread even
    even.total = even.squares = splat(0)
    even.least = even.most = origin
    cdef Spread odd = even
    cdef Py_ssize_t i, paired = n - n % (2 * WIDTH)
    for i from 0 <= i < paired by 2 * WIDTH:
        widen(&even, load(z + i, WIDTH), origin)
        widen(&odd, load(z + i + WIDTH, WIDTH), origin)
    for i from paired <= i < n by WIDTH:
        widen(&even, load_or(z + i, n - i, z[0]), origin)
    cdef double total = sum_of(vadd(even.total, odd.total))
    out.total = total + n * z[0]
    out.scatter = max(sum_of(vadd(even.squares, odd.squares)) - total * total * (1.0 / n), 0.0)
    out.least = min_of(vmin(even.least, odd.least))
    out.most = max_of(vmax(even.most, odd.most))


cdef inline void absorb(
    Running* run, int wanted, vec alpha, vec a, vec b, vec c, vec d
) noexcept nogil:
    cdef vec one = splat(1)
    cdef vec ua = vfma(alpha, a, one), ub = vfma(alpha, b, one)
    cdef vec uc = vfma(alpha, c, one), ud = vfma(alpha, d, one)
    cdef vec uab = vmul(ua, ub), ucd = vmul(uc, ud), product = vmul(uab, ucd)
    cdef vec inverse, over_ab, over_cd
    if wanted & RATIOS:
        inverse = vdiv(one, product)
        over_ab, over_cd = vmul(inverse, ucd), vmul(inverse, uab)
        a, b = vmul(vmul(a, ub), over_ab), vmul(vmul(b, ua), over_ab)
        c, d = vmul(vmul(c, ud), over_cd), vmul(vmul(d, uc), over_cd)
        run.ratios = vadd(run.ratios, vadd(vadd(a, b), vadd(c, d)))
        run.squares = vadd(vfma(a, a, vfma(b, b, vmul(c, c))), vfma(d, d, run.squares))
    if wanted & LOGS:
        product = vmul(product, run.mantissa)
        run.exponent = vadd(run.exponent, exponent_of(product))
        run.mantissa = mantissa_of(product)


cdef inline vec load_rest(const double* z, Py_ssize_t start, Py_ssize_t n) noexcept nogil:
    return load(z + start, n - start) if start < n else splat(0)


cdef inline double log_of_product(vec mantissa, vec exponent) noexcept nogil:
    cdef double[8] lanes
    cdef double product = 1
    cdef int lane
    store(lanes, mantissa, WIDTH)
    for lane from 0 <= lane < WIDTH by 2:
        product *= lanes[lane] * lanes[lane + 1]
    return log(product) + M_LN2 * sum_of(exponent)


cdef inline void sweep(
    Py_ssize_t n, const double* z, double alpha, int wanted, Sums* out
) noexcept nogil:
    cdef Running run
    run.mantissa = splat(1)
    run.exponent = run.ratios = run.squares = splat(0)
    cdef Py_ssize_t i, whole = n - n % (4 * WIDTH)
    for i from 0 <= i < whole by 4 * WIDTH:
        absorb(
            &run, wanted, splat(alpha), load(z + i, WIDTH), load(z + i + WIDTH, WIDTH),
            load(z + i + 2 * WIDTH, WIDTH), load(z + i + 3 * WIDTH, WIDTH),
        )
    if whole < n:
        absorb(
            &run, wanted, splat(alpha), load_rest(z, whole, n), load_rest(z, whole + WIDTH, n),
            load_rest(z, whole + 2 * WIDTH, n), load_rest(z, whole + 3 * WIDTH, n),
        )
    if wanted & RATIOS:
        out.ratios, out.squares = sum_of(run.ratios), sum_of(run.squares)
    if wanted & LOGS:
        out.logs = log_of_product(run.mantissa, run.exponent)


cdef double sum_logs(Py_ssize_t n, const double* z, double alpha) noexcept nogil:
    cdef Sums sums
    sweep(n, z, alpha, LOGS, &sums)
    return sums.logs


cdef void sum_ratios(Py_ssize_t n, const double* z, double alpha, Sums* out) noexcept nogil:
    sweep(n, z, alpha, RATIOS, out)


cdef void sum_logs_and_ratios(
    Py_ssize_t n, const double* z, double alpha, Sums* out
) noexcept nogil:
    sweep(n, z, alpha, LOGS | RATIOS, out)
