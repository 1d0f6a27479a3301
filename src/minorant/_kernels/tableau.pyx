"""The loops of a pivot."""

from libc.math cimport fabs

from minorant._kernels.simd cimport (
    WIDTH, if_positive, load, load_or, max_of, splat, store, vabs, vdiv, vec, vfma, vmax, vmul,
    vsub,
)


cdef inline void product_tile(
    double* C, const double* M, const double* P, Py_ssize_t depth, Py_ssize_t stride, int lines,
    int vectors,
) noexcept nogil:
    cdef vec sums[4][2]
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


cdef inline void product_band(
    double* C, const double* M, Tableau P, Py_ssize_t depth, int lines
) noexcept nogil:
    cdef Py_ssize_t j = 0
    while j + WIDTH < P.length:
        product_tile(C + j, M, P.values + j, depth, P.stride, lines, 2)
        j += 2 * WIDTH
    if j < P.length:
        product_tile(C + j, M, P.values + j, depth, P.stride, lines, 1)


cdef void add_product(Tableau C, const double* M, Tableau P) noexcept nogil:
    cdef Py_ssize_t i, blocked = C.count - C.count % 4
    for i in range(0, blocked, 4):
        if P.count == 1:
            product_band(C.values + i * C.stride, M + i, P, 1, 4)
        else:
            product_band(C.values + i * C.stride, M + i * P.count, P, P.count, 4)
    for i in range(blocked, C.count):
        product_band(C.values + i * C.stride, M + i * P.count, P, P.count, 1)


cdef Py_ssize_t largest_weighted(
    Py_ssize_t n, const double* x, const double* weights, double* most
) noexcept nogil:
    cdef vec best = splat(0)
    cdef Py_ssize_t i
    for i from 0 <= i < n by WIDTH:
        best = vmax(vmul(vabs(load(x + i, n - i)), load(weights + i, n - i)), best)
    cdef double value = max_of(best)
    most[0] = value
    for i in range(n):
        if fabs(x[i]) * weights[i] == value:
            return i
    return 0


cdef Py_ssize_t largest_ratio(
    Py_ssize_t n, double sign, const double* above, double least, const double* below, double t,
    const double* slope, double* work, double* most,
) noexcept nogil:
    cdef vec top, bottom, ratio, best = splat(0)
    cdef Py_ssize_t i
    for i from 0 <= i < n by WIDTH:
        top = vmul(splat(sign), load(above + i, n - i))
        bottom = vfma(splat(t), load(slope + i, n - i), load_or(below + i, n - i, 1))
        ratio = if_positive(vsub(top, splat(least)), vdiv(top, vabs(bottom)), splat(0))
        store(work + i, ratio, WIDTH)
        best = vmax(ratio, best)
    cdef double value = max_of(best)
    most[0] = value
    for i in range(n):
        if work[i] == value:
            return i
    return 0
