"""The loops of pivoting and pricing."""

from minorant._kernels.simd cimport (
    REGISTERS, if_positive, load, load_or, store, vabs, vdiv, vfma, vmul, vsub,
)

include "peaks.pxi"

# This many doubles leave room in the first-level cache for the lines that they are added to.
cdef const int PANEL_ENTRIES = 3072


cdef inline void product_tile(
    double* C, const double* M, const double* P, Py_ssize_t depth, Py_ssize_t stride, int lines,
    int vectors,
) noexcept nogil:
    cdef vec sums[8][2]
    cdef vec row[2]
    cdef Py_ssize_t p, r, v
    for r in range(lines):
        for v in range(vectors):
            sums[r][v] = load(C + r * stride + v * WIDTH, WIDTH)
    for p in range(depth):
        for v in range(vectors):
            row[v] = load(P + p * stride + v * WIDTH, WIDTH)
        for r in range(lines):
            for v in range(vectors):
                sums[r][v] = vfma(splat(M[r * depth + p]), row[v], sums[r][v])
    for r in range(lines):
        for v in range(vectors):
            store(C + r * stride + v * WIDTH, sums[r][v], WIDTH)


cdef inline void product_band(double* C, const double* M, Slab P, int lines) noexcept nogil:
    cdef Py_ssize_t j = 0
    while j + WIDTH < P.length:
        product_tile(C + j, M, P.values + j, P.count, P.stride, lines, 2)
        j += 2 * WIDTH
    if j < P.length:
        product_tile(C + j, M, P.values + j, P.count, P.stride, lines, 1)


cdef inline void product_panel(Slab C, const double* M, Slab P) noexcept nogil:
    cdef Py_ssize_t i = 0
    while REGISTERS >= 32 and i + 8 <= C.count:
        product_band(C.values + i * C.stride, M + i * P.count, P, 8)
        i += 8
    while i + 6 <= C.count and C.count - i != 8:
        product_band(C.values + i * C.stride, M + i * P.count, P, 6)
        i += 6
    while i + 4 <= C.count:
        product_band(C.values + i * C.stride, M + i * P.count, P, 4)
        i += 4
    while i < C.count:
        product_band(C.values + i * C.stride, M + i * P.count, P, 1)
        i += 1


cdef void add_product(Slab C, const double* M, Slab P) noexcept nogil:
    """A panel of P at a time, which stays in the first-level cache for all the lines of C."""
    cdef Py_ssize_t j, length = P.length
    cdef Py_ssize_t width = max(PANEL_ENTRIES // (2 * WIDTH * P.count + 1), 1) * 2 * WIDTH
    for j from 0 <= j < length by width:
        P.length = min(length - j, width)
        product_panel(C, M, P)
        C.values += width
        P.values += width


cdef Peak largest_weighted(Py_ssize_t n, const double* x, const double* weights) noexcept nogil:
    cdef LanePeaks peaks = new_peaks(0)
    cdef Py_ssize_t i
    for i from 0 <= i < n by WIDTH:
        consider(&peaks, vmul(vabs(load(x + i, n - i)), load(weights + i, n - i)))
    return first_peak(&peaks)


cdef Peak largest_ratio(
    Py_ssize_t n, double sign, const double* above, double least, const double* below, double t,
    const double* slope,
) noexcept nogil:
    cdef LanePeaks peaks = new_peaks(0)
    cdef vec top, bottom
    cdef Py_ssize_t i
    for i from 0 <= i < n by WIDTH:
        top = vmul(splat(sign), load(above + i, n - i))
        bottom = vfma(splat(t), load(slope + i, n - i), load_or(below + i, n - i, 1))
        consider(&peaks, if_positive(vsub(top, splat(least)), vdiv(top, vabs(bottom)), splat(0)))
    return first_peak(&peaks)


cdef Peak largest_violation(
    Py_ssize_t n, const double* x, const double* lower, const double* upper, const double* unit
) noexcept nogil:
    cdef LanePeaks peaks = new_peaks(-INFINITY)
    cdef vec value, below, above
    cdef Py_ssize_t i
    for i from 0 <= i < n by WIDTH:
        value = load(x + i, n - i)
        below = vsub(load_or(lower + i, n - i, -INFINITY), value)
        above = vsub(value, load_or(upper + i, n - i, INFINITY))
        value = vmax(below, above)
        consider(&peaks, value if unit == NULL else vdiv(value, load_or(unit + i, n - i, 1)))
    return first_peak(&peaks)


cdef Peak worst_of_stretch(
    Py_ssize_t n, const double* x, const double* lower, const double* upper, const double* unit,
    int k, int stretches,
) noexcept nogil:
    cdef Py_ssize_t first = stretch_start(n, k, stretches), end = stretch_start(n, k + 1, stretches)
    cdef Peak worst = largest_violation(
        end - first, x + first, lower + first, upper + first, unit + first if unit else NULL
    )
    return Peak(first + worst.index, worst.value)
