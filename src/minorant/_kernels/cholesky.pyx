"""The Cholesky factor of the normal matrix, and solves with it."""

from libc.math cimport fabs, sqrt

from minorant._kernels.products cimport Lines
from minorant._kernels.simd cimport REGISTERS, WIDTH, four_sums, load, splat, store, vec, vfma, vmul


cdef inline void update_tile(Triangle U, Py_ssize_t i, Py_ssize_t j, int vectors) noexcept nogil:
    """Subtract the rows above i from a block of rows, over `vectors` vectors from column j."""
    cdef vec sums[BLOCK][4]
    cdef vec above[4]
    cdef vec multiplier
    cdef const double* row = U.values
    cdef double* tile = U.values + i * U.stride + j
    cdef Py_ssize_t r, v, _
    for r in range(BLOCK):
        for v in range(vectors):
            sums[r][v] = splat(0)
    for _ in range(i):
        for v in range(vectors):
            above[v] = load(row + j + v * WIDTH, WIDTH)
        for r in range(BLOCK):
            multiplier = splat(row[i + r])
            for v in range(vectors):
                sums[r][v] = vfma(multiplier, above[v], sums[r][v])
        row += U.stride
    for r in range(BLOCK):
        for v in range(vectors):
            above[v] = load(tile + r * U.stride + v * WIDTH, WIDTH)
            store(tile + r * U.stride + v * WIDTH, vfma(splat(-1), sums[r][v], above[v]), WIDTH)


cdef inline void factor_corner(Triangle U, Py_ssize_t i, const double* floor) noexcept nogil:
    cdef double* corner = U.corners + i * BLOCK
    cdef double entry, inverse = 0
    cdef Py_ssize_t r, c, p
    for r in range(BLOCK):
        for c in range(r, BLOCK):
            entry = U.values[(i + r) * U.stride + i + c]
            for p in range(r):
                entry -= corner[p * BLOCK + r] * corner[p * BLOCK + c]
            if c == r:
                # A negative pivot measures the rounding error, so it must not become smaller.
                inverse = 1 / sqrt(entry if entry > floor[i + r] else floor[i + r] + fabs(entry))
            corner[r * BLOCK + c] = inverse if c == r else entry * inverse


cdef inline void clear_corner(Triangle U, Py_ssize_t i) noexcept nogil:
    """Zero a block of rows up to the end of its corner, so that whole vectors can cross it."""
    cdef Py_ssize_t r, c
    cdef double* row
    for r in range(BLOCK):
        row = U.values + (i + r) * U.stride
        for c in range(BLOCK):
            row[i + c] = 0
            row[i - i % WIDTH + c] = 0


cdef void factor_rows(
    Triangle U, const double* floor, Py_ssize_t first, Py_ssize_t last
) noexcept nogil:
    cdef int wide = 4 if REGISTERS >= 32 else 2
    cdef Py_ssize_t i, j, r, p, end = round_up(U.order, WIDTH)
    cdef const double* corner
    cdef vec rows[BLOCK]
    for i from first <= i < last by BLOCK:
        j = i - i % WIDTH
        while j + wide * WIDTH <= end:
            update_tile(U, i, j, wide)
            j += wide * WIDTH
        if j + 2 * WIDTH <= end:
            update_tile(U, i, j, 2)
            j += 2 * WIDTH
        if j < end:
            update_tile(U, i, j, 1)
        factor_corner(U, i, floor)
        corner = U.corners + i * BLOCK
        for j from beyond_corner(i) <= j < end by WIDTH:
            for r in range(BLOCK):
                rows[r] = load(U.values + (i + r) * U.stride + j, WIDTH)
                for p in range(r):
                    rows[r] = vfma(splat(-corner[p * BLOCK + r]), rows[p], rows[r])
                rows[r] = vmul(splat(corner[r * BLOCK + r]), rows[r])
                store(U.values + (i + r) * U.stride + j, rows[r], WIDTH)
        clear_corner(U, i)


cdef inline Py_ssize_t beyond_corner(Py_ssize_t i) noexcept nogil:
    """The start of the first vector that reaches past the corner at row i."""
    return (i + BLOCK) & ~<Py_ssize_t>(WIDTH - 1)


cdef void adopt_factor(Triangle U) noexcept nogil:
    cdef Py_ssize_t i, r, c
    cdef double entry
    for i from 0 <= i < U.order by BLOCK:
        for r in range(BLOCK):
            for c in range(r, BLOCK):
                entry = U.values[(i + r) * U.stride + i + c]
                U.corners[(i + r) * BLOCK + c] = 1 / entry if c == r else entry
        clear_corner(U, i)


cdef inline void substitute(Triangle U, double* x) noexcept nogil:
    """x = M⁻¹x"""
    cdef Py_ssize_t i, j, r, p
    cdef const double* corner
    cdef const double* rows
    cdef double t[BLOCK]
    cdef vec sums[BLOCK]
    cdef vec v
    for i from 0 <= i < U.order by BLOCK:  # Uᵀ
        corner, rows = U.corners + i * BLOCK, U.values + i * U.stride
        for r in range(BLOCK):
            t[r] = x[i + r]
            for p in range(r):
                t[r] -= corner[p * BLOCK + r] * t[p]
            t[r] *= corner[r * BLOCK + r]
        for j from beyond_corner(i) <= j < U.order by WIDTH:
            v = load(x + j, WIDTH)
            for r in range(BLOCK):
                v = vfma(splat(-t[r]), load(rows + r * U.stride + j, WIDTH), v)
            store(x + j, v, WIDTH)
        for r in range(BLOCK):
            x[i + r] = t[r]
    for i from U.order - BLOCK >= i >= 0 by BLOCK:  # U
        corner, rows = U.corners + i * BLOCK, U.values + i * U.stride
        for r in range(BLOCK):
            sums[r] = splat(0)
        for j from round_up(U.order, WIDTH) - WIDTH >= j >= beyond_corner(i) by WIDTH:
            v = load(x + j, WIDTH)
            for r in range(BLOCK):
                sums[r] = vfma(load(rows + r * U.stride + j, WIDTH), v, sums[r])
        four_sums(t, sums[0], sums[1], sums[2], sums[3])
        for r in range(BLOCK - 1, -1, -1):
            t[r] = x[i + r] - t[r]
            for p in range(BLOCK - 1, r, -1):
                t[r] -= corner[r * BLOCK + p] * t[p]
            t[r] *= corner[r * BLOCK + r]
            x[i + r] = t[r]


cdef inline void reduce_block(
    Lines B, Py_ssize_t i, const double* weights, const double* g, double* out
) noexcept nogil:
    cdef vec sums[BLOCK]
    cdef vec weighted
    cdef Py_ssize_t j, r
    for r in range(BLOCK):
        sums[r] = splat(0)
    for j from 0 <= j < B.length by WIDTH:
        weighted = vmul(load(weights + j, WIDTH), load(g + j, B.length - j))
        for r in range(BLOCK):
            sums[r] = vfma(load(B.values + (i + r) * B.stride + j, WIDTH), weighted, sums[r])
    four_sums(out, sums[0], sums[1], sums[2], sums[3])


cdef inline void expand_block(
    Lines B, Py_ssize_t i, double sign, const double* u, const double* start,
    const double* weights, double* out,
) noexcept nogil:
    """out = start − sign·Bᵀu over a block of lines, times the weights if they are given."""
    cdef vec factors[BLOCK]
    cdef vec total
    cdef Py_ssize_t j, r
    for r in range(BLOCK):
        factors[r] = splat(-sign * u[i + r])
    for j from 0 <= j < B.length by WIDTH:
        total = load(start + j, B.length - j)
        for r in range(BLOCK):
            total = vfma(load(B.values + (i + r) * B.stride + j, WIDTH), factors[r], total)
        if weights != NULL:
            total = vmul(load(weights + j, WIDTH), total)
        store(out + j, total, B.length - j)


cdef void solve_normal(
    Lines B, const double* weights, Triangle U, double sign, const double* f, const double* g,
    double* u, double* v, double* work,
) noexcept nogil:
    cdef Py_ssize_t i
    for i from B.count - B.count % WIDTH <= i < U.stride by WIDTH:
        store(work + i, splat(0), WIDTH)
    if B.count == 0:
        for i in range(B.length):
            v[i] = weights[i] * g[i]
        return
    for i from 0 <= i < U.order by BLOCK:
        reduce_block(B, i, weights, g, work + i)
    for i from 0 <= i < B.count by WIDTH:
        store(work + i, vfma(splat(sign), load(work + i, WIDTH), load(f + i, B.count - i)), WIDTH)
    substitute(U, work)
    for i from 0 <= i < B.count by WIDTH:
        store(u + i, load(work + i, WIDTH), B.count - i)
    for i from U.order - BLOCK >= i > 0 by BLOCK:  # backwards, as the last lines are still in cache
        expand_block(B, i, sign, work, g, NULL, v)
        g = v
    expand_block(B, 0, sign, work, g, weights, v)
