"""The normal matrix, as dot products of the lines of B."""

from minorant._kernels.cholesky cimport BLOCK, Triangle, round_up
from minorant._kernels.products cimport Lines
from minorant._kernels.simd cimport (
    REGISTERS, WIDTH, four_sums, if_greater, load, splat, store, vabs, vec, vfma, vmul,
)

cdef extern from "singles.h" nogil:
    ctypedef struct singles:
        pass

    singles zero_singles()
    singles load_singles(const float* p)
    void store_narrowed(float* p, vec a)
    singles fma_singles(singles a, singles b, singles c)
    vec widened_sum(singles a)

# The square of a smaller float is subnormal, which some processors take a hundred cycles over.
cdef const double LEAST_SINGLE = 1e-18


cdef Py_ssize_t blas_from_order() noexcept nogil:
    """Narrow vectors fall behind early: BLAS has kernels for each processor that runs them."""
    return 384 if WIDTH >= 4 else 128 if REGISTERS >= 32 else 24


cdef inline void double_products(Lines left, Lines right, int height, vec* sums) noexcept nogil:
    cdef vec held[BLOCK]
    cdef vec line
    cdef Py_ssize_t p, r, c
    for r in range(height * BLOCK):
        sums[r] = splat(0)
    for p from 0 <= p < left.length by WIDTH:
        for r in range(height):
            held[r] = load(left.values + r * left.stride + p, WIDTH)
        for c in range(BLOCK):
            line = load(right.values + c * right.stride + p, WIDTH)
            for r in range(height):
                sums[r * BLOCK + c] = vfma(held[r], line, sums[r * BLOCK + c])


cdef inline void single_products(Lines left, Lines right, int height, vec* out) noexcept nogil:
    """The lines hold two floats in the place of each double."""
    cdef singles sums[16]
    cdef singles held[BLOCK]
    cdef singles line
    cdef Py_ssize_t p, r, c
    for r in range(height * BLOCK):
        sums[r] = zero_singles()
    for p from 0 <= p < left.length by WIDTH:
        for r in range(height):
            held[r] = load_singles(<const float*>(left.values + r * left.stride + p))
        for c in range(BLOCK):
            line = load_singles(<const float*>(right.values + c * right.stride + p))
            for r in range(height):
                sums[r * BLOCK + c] = fma_singles(held[r], line, sums[r * BLOCK + c])
    for r in range(height * BLOCK):
        out[r] = widened_sum(sums[r])


cdef inline void gram_tile(
    Lines left, Lines right, Py_ssize_t i, Py_ssize_t j, double* out, Py_ssize_t out_stride,
    int height, bint single,
) noexcept nogil:
    """The dot products of `height` lines from i on the left with BLOCK from j on the right."""
    cdef vec sums[16]
    cdef double row[BLOCK]
    cdef Py_ssize_t r, c
    left.values += i * left.stride
    right.values += j * right.stride
    if single:
        single_products(left, right, height, sums)
    else:
        double_products(left, right, height, sums)
    for r in range(height):
        c = r * BLOCK
        four_sums(row, sums[c], sums[c + 1], sums[c + 2], sums[c + 3])
        for c in range(BLOCK):
            out[(i + r) * out_stride + j + c] += row[c]


cdef inline void gram_band(
    Lines band, Lines right, Py_ssize_t first, Triangle M, bint single
) noexcept nogil:
    """The rows of M from `first`, whose lines the band holds."""
    cdef int height = 4 if REGISTERS >= 32 else 3
    cdef double* out = M.values + first * M.stride
    cdef Py_ssize_t i, j, rows
    for j from first <= j < M.order by BLOCK:
        i, rows = 0, min(band.count, j + BLOCK - first)
        while rows - i >= height and (height == 4 or rows - i != 4):
            gram_tile(band, right, i, j, out, M.stride, height, single)
            i += height
        while i < rows:
            gram_tile(band, right, i, j, out, M.stride, 2, single)
            i += 2


cdef void add_gram(Lines B, const double* weights, double* panel, Triangle M) noexcept nogil:
    cdef Py_ssize_t start, length, count, i, r, p
    cdef Lines chunk = B
    for start from 0 <= start < B.length by GRAM_CHUNK:
        length = round_up(min(B.length - start, <Py_ssize_t>GRAM_CHUNK), WIDTH)
        chunk.values = B.values + start
        for i from 0 <= i < M.order by GRAM_BAND:
            count = min(M.order - i, <Py_ssize_t>GRAM_BAND)
            for r in range(count):
                for p from 0 <= p < length by WIDTH:
                    store(panel + r * length + p, vmul(
                        load(chunk.values + (i + r) * B.stride + p, WIDTH),
                        load(weights + start + p, WIDTH),
                    ), WIDTH)
            gram_band(Lines(panel, count, length, length), chunk, i, M, False)


cdef inline void narrow_line(
    Py_ssize_t n, const double* line, const double* roots, float* out
) noexcept nogil:
    cdef Py_ssize_t p
    cdef vec entry
    store_narrowed(out + round_up(n, 2 * WIDTH) - WIDTH, splat(0))
    for p from 0 <= p < n by WIDTH:
        entry = vmul(load(line + p, WIDTH), load(roots + p, WIDTH))
        store_narrowed(out + p, if_greater(vabs(entry), splat(LEAST_SINGLE), entry, splat(0)))


cdef void add_rough_gram(Lines B, const double* roots, double* panel, Triangle M) noexcept nogil:
    cdef Py_ssize_t start, entries, length, i
    cdef Lines band
    for start from 0 <= start < B.length by 2 * GRAM_CHUNK:
        entries = min(B.length - start, <Py_ssize_t>(2 * GRAM_CHUNK))
        length = round_up(entries, 2 * WIDTH) // 2
        for i in range(M.order):
            narrow_line(
                entries, B.values + i * B.stride + start, roots + start,
                <float*>(panel + i * length),
            )
        for i from 0 <= i < M.order by GRAM_BAND:
            band = Lines(
                panel + i * length, min(M.order - i, <Py_ssize_t>GRAM_BAND), length, length
            )
            gram_band(band, Lines(panel, M.order, length, length), i, M, True)
