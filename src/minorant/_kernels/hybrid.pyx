"""Sparse products fused with the updates of the primal-dual hybrid gradient method."""

from minorant._kernels.simd cimport (
    WIDTH, load, splat, store, vadd, vec, vfma, vmax, vmin, vmul, vsub,
)

cdef enum:
    BLOCK = 256  # lines whose products wait for their update


cdef inline void products(
    const Half* half, int first, int count, const double* v, double* out
) noexcept nogil:
    cdef const int* start = half.start + first
    cdef const int* index = half.index
    cdef const double* values = half.values
    cdef Py_ssize_t k, p = start[0], end
    cdef double a, b, c, d
    for k in range(count):
        a, end = 0, start[k + 1]
        if end - p >= 8:  # four chains hide the latency of an addition
            b = c = d = 0
            while p + 4 <= end:
                a += values[p] * v[index[p]]
                b += values[p + 1] * v[index[p + 1]]
                c += values[p + 2] * v[index[p + 2]]
                d += values[p + 3] * v[index[p + 3]]
                p += 4
            a = (a + b) + (c + d)
        while p < end:
            a += values[p] * v[index[p]]
            p += 1
        out[k] = a


cdef void multiply_lines(
    const Half* half, int first, int last, const double* v, double* out
) noexcept nogil:
    products(half, first, last - first, v, out + first)


cdef inline vec clipped(const Half* half, Py_ssize_t k, Py_ssize_t left, vec value) noexcept nogil:
    return vmin(vmax(value, load(half.lower + k, left)), load(half.upper + k, left))


cdef inline vec pull(
    const Half* half, Py_ssize_t k, Py_ssize_t left, vec point, vec image, double weight
) noexcept nogil:
    """Gives the reflection."""
    cdef vec reflection = vsub(vadd(image, image), point), anchor = load(half.anchor + k, left)
    store(half.point + k, vfma(splat(weight), vsub(reflection, anchor), anchor), left)
    return reflection


cdef void step_columns(
    const Half* columns, int first, int last, const double* y, double weight, bint is_kept
) noexcept nogil:
    cdef Half half = columns[0]  # a copy, which no store can alias
    cdef double[<int>BLOCK] sums
    cdef Py_ssize_t k, left
    cdef int count
    cdef vec x, gradient, image
    while first < last:
        count = min(last - first, <int>BLOCK)
        products(&half, first, count, y, sums)
        for k from first <= k < first + count by WIDTH:
            left = first + count - k
            x = load(half.point + k, left)
            gradient = vsub(load(&sums[k - first], left), load(half.cost + k, left))
            image = clipped(&half, k, left, vfma(splat(half.step), gradient, x))
            store(half.reflection + k, pull(&half, k, left, x, image, weight), left)
            if is_kept:
                store(half.image + k, image, left)
        first += count


cdef void step_rows(
    const Half* rows, int first, int last, const double* reflection, double weight, bint is_kept
) noexcept nogil:
    cdef Half half = rows[0]
    cdef double[<int>BLOCK] sums
    cdef Py_ssize_t k, left
    cdef int count
    cdef vec y, v, image, inverse = splat(-1 / half.step)
    while first < last:
        count = min(last - first, <int>BLOCK)
        products(&half, first, count, reflection, sums)
        for k from first <= k < first + count by WIDTH:
            left = first + count - k
            y = load(half.point + k, left)
            v = vfma(inverse, y, load(&sums[k - first], left))
            image = vmul(splat(half.step), vsub(clipped(&half, k, left, v), v))
            v = pull(&half, k, left, y, image, weight)
            if is_kept:
                store(half.image + k, image, left)
                store(half.reflection + k, v, left)
        first += count
