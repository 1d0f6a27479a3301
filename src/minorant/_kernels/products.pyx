"""Dense matrix-vector products, four lines at a time."""

from libc.math cimport fabs

from minorant._base.hints cimport prefetch
from minorant._kernels.simd cimport (
    WIDTH, four_sums, if_greater, lane_numbers, load, splat, store, sum_of, vabs, vec, vfma, vmul,
)

cdef enum:
    # Short lines defeat the processor's own prefetching, so memory is asked for this far ahead.
    AHEAD = 4096
    FEW_LINES = 64  # with more, it pays to skip those whose factor is zero


cdef inline vec fetch(const double* p, Py_ssize_t left, bint sizes) noexcept nogil:
    return vabs(load(p, left)) if sizes else load(p, left)


cdef inline vec spread(double a, bint sizes) noexcept nogil:
    return splat(fabs(a) if sizes else a)


cdef inline void dot_block(
    Lines B, const double* x, vec last_x, Py_ssize_t span, double* out, int lines, bint sizes
) noexcept nogil:
    """`last_x` multiplies the last `span` entries of a line."""
    cdef vec sums[4]
    cdef vec v
    cdef Py_ssize_t j, r, last = B.length - span
    for r in range(lines):
        sums[r] = vmul(fetch(B.values + r * B.stride + last, span, sizes), last_x)
    prefetch(B.values + 4 * last, AHEAD)
    for j from 0 <= j < last by WIDTH:
        v = fetch(x + j, WIDTH, sizes)
        for r in range((WIDTH + 1) // 2):
            prefetch(B.values + 4 * j + 8 * r, AHEAD)
        for r in range(lines):
            sums[r] = vfma(fetch(B.values + r * B.stride + j, WIDTH, sizes), v, sums[r])
    if lines == 4:
        four_sums(out, sums[0], sums[1], sums[2], sums[3])
    else:
        out[0] = sum_of(sums[0])


cdef inline void dot_blocks(
    Lines B, const double* x, Py_ssize_t span, double* out, bint sizes
) noexcept nogil:
    """A line's last vector overlaps the one before it, and x is zero there: masks are slower."""
    cdef Py_ssize_t i, overlap = (span - B.length) & (WIDTH - 1)
    cdef vec last_x = if_greater(
        splat(overlap), lane_numbers(), splat(0), fetch(x + B.length - span, span, sizes)
    )
    for i from 0 <= i < B.count - 3 by 4:
        dot_block(B, x, last_x, span, out + i, 4, sizes)
        B.values += 4 * B.stride
    for i in range(B.count - B.count % 4, B.count):
        dot_block(B, x, last_x, span, out + i, 1, sizes)
        B.values += B.stride


cdef void dot_lines(Lines B, const double* x, double* out, bint sizes) noexcept nogil:
    cdef Py_ssize_t i
    if B.length == 0:
        for i in range(B.count):
            out[i] = 0
    elif B.length < WIDTH:
        dot_blocks(B, x, B.length, out, sizes)
    elif sizes:
        dot_blocks(B, x, WIDTH, out, True)
    else:
        dot_blocks(B, x, WIDTH, out, False)


cdef inline void combine_vector(
    const double* p, Py_ssize_t stride, const vec* factors, double* out, Py_ssize_t left,
    int lines, bint sizes,
) noexcept nogil:
    cdef vec total = load(out, left)
    cdef Py_ssize_t r
    for r in range(lines):
        total = vfma(fetch(p + r * stride, left, sizes), factors[r], total)
    store(out, total, left)


cdef inline void combine_block(
    Lines B, Py_ssize_t i, const double* y, double* out, int lines, bint sizes
) noexcept nogil:
    cdef const double* p = B.values + i * B.stride
    cdef Py_ssize_t j, r, whole = B.length & -<Py_ssize_t>WIDTH
    cdef vec factors[4]
    for r in range(lines):
        factors[r] = spread(y[i + r], sizes)
    for j from 0 <= j < whole by WIDTH:
        combine_vector(p + j, B.stride, factors, out + j, WIDTH, lines, sizes)
    if whole < B.length:
        combine_vector(p + whole, B.stride, factors, out + whole, B.length - whole, lines, sizes)


cdef inline void combine_short_lines(
    Lines B, const double* y, double* out, bint sizes
) noexcept nogil:
    """In a register: a load must wait long for a masked store."""
    cdef vec total = splat(0)
    cdef Py_ssize_t i
    for i in range(B.count):
        total = vfma(fetch(B.values + i * B.stride, B.length, sizes), spread(y[i], sizes), total)
    store(out, total, B.length)


cdef void combine_lines(Lines B, const double* y, double* out, bint sizes) noexcept nogil:
    cdef Py_ssize_t i, j, blocked = B.count - B.count % 4
    if 0 < B.length <= WIDTH and B.count <= FEW_LINES:
        combine_short_lines(B, y, out, sizes)
        return
    for j from 0 <= j < B.length by WIDTH:
        store(out + j, splat(0), B.length - j)
    for i in range(0, blocked, 4):
        if fabs(y[i]) + fabs(y[i + 1]) + fabs(y[i + 2]) + fabs(y[i + 3]) == 0:
            continue  # the duals of a tall problem are nearly all zero
        if sizes:
            combine_block(B, i, y, out, 4, True)
        else:
            combine_block(B, i, y, out, 4, False)
    for i in range(blocked, B.count):
        combine_block(B, i, y, out, 1, sizes)
