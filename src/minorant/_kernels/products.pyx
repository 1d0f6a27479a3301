"""Dense matrix-vector products, four lines at a time."""

from libc.math cimport fabs

from minorant._kernels.simd cimport WIDTH, four_sums, load, splat, store, sum_of, vabs, vec, vfma


cdef inline vec fetch(const double* p, Py_ssize_t left, bint sizes) noexcept nogil:
    return vabs(load(p, left)) if sizes else load(p, left)


cdef inline vec spread(double a, bint sizes) noexcept nogil:
    return splat(fabs(a) if sizes else a)


cdef void dot_lines(Lines B, const double* x, double* out, bint sizes) noexcept nogil:
    cdef Py_ssize_t i, j, left, blocked = B.count - B.count % 4
    cdef const double* p
    cdef vec v, a, b, c, d
    for i in range(0, blocked, 4):
        a = b = c = d = splat(0)
        for j from 0 <= j < B.length by WIDTH:
            p, left = B.values + i * B.stride + j, B.length - j
            v = fetch(x + j, left, sizes)
            a = vfma(fetch(p, left, sizes), v, a)
            b = vfma(fetch(p + B.stride, left, sizes), v, b)
            c = vfma(fetch(p + 2 * B.stride, left, sizes), v, c)
            d = vfma(fetch(p + 3 * B.stride, left, sizes), v, d)
        four_sums(out + i, a, b, c, d)
    for i in range(blocked, B.count):
        a = splat(0)
        for j from 0 <= j < B.length by WIDTH:
            p, left = B.values + i * B.stride + j, B.length - j
            a = vfma(fetch(p, left, sizes), fetch(x + j, left, sizes), a)
        out[i] = sum_of(a)


cdef void combine_lines(Lines B, const double* y, double* out, bint sizes) noexcept nogil:
    cdef Py_ssize_t i, j, left, blocked = B.count - B.count % 4
    cdef const double* p
    cdef vec v, a, b, c, d
    for j from 0 <= j < B.length by WIDTH:
        store(out + j, splat(0), B.length - j)
    for i in range(0, blocked, 4):
        if y[i] == 0 and y[i + 1] == 0 and y[i + 2] == 0 and y[i + 3] == 0:
            continue  # the duals of a tall problem are nearly all zero
        a, b = spread(y[i], sizes), spread(y[i + 1], sizes)
        c, d = spread(y[i + 2], sizes), spread(y[i + 3], sizes)
        for j from 0 <= j < B.length by WIDTH:
            p, left = B.values + i * B.stride + j, B.length - j
            v = vfma(fetch(p, left, sizes), a, load(out + j, left))
            v = vfma(fetch(p + B.stride, left, sizes), b, v)
            v = vfma(fetch(p + 2 * B.stride, left, sizes), c, v)
            store(out + j, vfma(fetch(p + 3 * B.stride, left, sizes), d, v), left)
    for i in range(blocked, B.count):
        a = spread(y[i], sizes)
        for j from 0 <= j < B.length by WIDTH:
            p, left = B.values + i * B.stride + j, B.length - j
            store(out + j, vfma(fetch(p, left, sizes), a, load(out + j, left)), left)
