# Factoring a summed panel into its supernode, row by row from the top.
#
# A row's entries are first found as u = l·diag(pivots), by substitution with the rows above. A wide
# supernode does that for a tile of rows at once, packed into a strip.


cdef inline void set_pivot(
    const Factor* L, const Summands* M, const Panel* P, Py_ssize_t c, double entry
) noexcept nogil:
    """Every pivot is raised, not only a lost one. Many dependent rows leave a block of pure
    rounding error, in which the entries grow without bound unless the shift makes it definite."""
    cdef Py_ssize_t j = P.node.first + c
    cdef double pivot = M.signs[j] * entry, size = P.scratch.sizes[c]
    P.scratch.has_grown |= pivot < -L.noise * size
    pivot = fabs(pivot) + L.shift * size
    L.pivots[j] = M.signs[j] * pivot
    L.inverses[j] = M.signs[j] / pivot


cdef inline void factor_narrow(
    const Factor* L, const Summands* M, const Panel* P, int count
) noexcept nogil:
    cdef double corner[NARROW][NARROW]
    cdef double inverses[NARROW]
    cdef double u[NARROW]
    cdef double* values = P.node.values
    cdef Py_ssize_t i, c, k
    for i in range(count):
        for c in range(i + 1):
            u[c] = P.values[i * P.stride + c]
            for k in range(c):
                u[c] -= u[k] * corner[c][k]
            if c < i:
                values[i * count + c] = corner[i][c] = u[c] * inverses[c]
                P.scratch.sizes[i] += fabs(u[c] * corner[i][c])
        set_pivot(L, M, P, i, u[i])
        inverses[i] = L.inverses[P.node.first + i]
    for i in range(count, count + P.node.below):
        for c in range(count):
            u[c] = P.values[i * P.stride + c]
            for k in range(c):
                u[c] -= u[k] * corner[c][k]
            values[i * count + c] = u[c] * inverses[c]


cdef inline void pack_rows(
    const Panel* P, Py_ssize_t first, Py_ssize_t end, Py_ssize_t columns
) noexcept nogil:
    cdef const double* rows[WIDEST]
    cdef vec block[WIDEST]
    cdef Py_ssize_t v, k, c
    for v in range(VECTORS):
        point_to_rows(P.values, P.stride, first + v * WIDTH, end, rows, WIDTH)
        for k from 0 <= k < columns by WIDTH:
            for c in range(WIDTH):
                block[c] = load(rows[c] + k, WIDTH)
            transpose_vectors(block)
            for c in range(WIDTH):
                store(P.scratch.packed + (k + c) * TILE + v * WIDTH, block[c], WIDTH)


cdef inline void substitute_strip(
    const Supernode* node, double* strip, Py_ssize_t start, Py_ssize_t end, Py_ssize_t known
) noexcept nogil:
    """Subtract from the strip's columns [start, end) what the first `known` ones add to them."""
    cdef const double* rows[ROWS]
    cdef vec sums[ROWS * VECTORS]
    cdef vec u
    cdef Py_ssize_t j, r, k, v
    for j from start <= j < end by ROWS:
        point_to_rows(node.values, node.width, j, end, rows, ROWS)
        multiply_tile(rows, strip, min(j, known), sums, VECTORS)
        for r in range(ROWS):
            if j + r < end:
                for v in range(VECTORS):
                    u = vsub(load(strip + (j + r) * TILE + v * WIDTH, WIDTH), sums[r * VECTORS + v])
                    if j < known:
                        for k in range(r):
                            u = vfma(splat(-rows[r][j + k]), sums[k * VECTORS + v], u)
                    sums[r * VECTORS + v] = u
                    store(strip + (j + r) * TILE + v * WIDTH, u, WIDTH)


cdef inline void unpack_rows(
    const Factor* L, const Panel* P, Py_ssize_t first, Py_ssize_t end, Py_ssize_t columns
) noexcept nogil:
    """Store l = u/pivots. The last block of columns overlaps the one before, to need no mask."""
    cdef const double* inverses = L.inverses + P.node.first
    cdef const double* strip = P.scratch.packed
    cdef double* values = P.node.values
    cdef vec block[WIDEST]
    cdef Py_ssize_t i, next, k, c, j, width = P.node.width
    for i from first <= i < end by WIDTH:
        for next from 0 <= next < columns by WIDTH:
            k = max(min(next, columns - WIDTH), 0)
            for c in range(WIDTH):
                j = min(k + c, columns - 1) if <int>WIDTH > NARROW else k + c
                block[c] = vmul(splat(inverses[j]), load(strip + j * TILE + i - first, WIDTH))
            transpose_vectors(block)
            for c in range(WIDTH):
                if i + c < end:
                    store(values + (i + c) * width + k, block[c], columns - k)


cdef inline void add_sizes(
    const Factor* L, const Panel* P, Py_ssize_t first, Py_ssize_t end
) noexcept nogil:
    """For the pivots of a tile of the top rows: Σ|u·l| over the columns before the tile."""
    cdef vec u, sizes
    cdef Py_ssize_t i, k
    for i from first <= i < end by WIDTH:
        sizes = load(P.scratch.sizes + i, WIDTH)
        for k in range(first):
            u = load(P.scratch.packed + k * TILE + i - first, WIDTH)
            sizes = vadd(sizes, vabs(vmul(vmul(splat(L.inverses[P.node.first + k]), u), u)))
        store(P.scratch.sizes + i, sizes, WIDTH)


cdef inline void factor_corner(
    const Factor* L, const Summands* M, const Panel* P, Py_ssize_t first, Py_ssize_t end
) noexcept nogil:
    """The tile's own columns."""
    cdef double* column
    cdef double* later
    cdef double entry
    cdef Py_ssize_t i, j, v
    for j in range(first, end):
        column = P.scratch.packed + j * TILE
        set_pivot(L, M, P, j, column[j - first])
        for i in range(j + 1, end):
            entry = column[i - first] * L.inverses[P.node.first + j]
            P.node.values[i * P.node.width + j] = entry
            P.scratch.sizes[i] += fabs(entry * column[i - first])
            later = P.scratch.packed + i * TILE
            for v from 0 <= v < TILE by WIDTH:
                store(
                    later + v,
                    vfma(splat(-entry), load(column + v, WIDTH), load(later + v, WIDTH)), WIDTH,
                )


cdef void factor_wide(const Factor* L, const Summands* M, const Panel* P) noexcept nogil:
    cdef Py_ssize_t known, end, first = 0, width = P.node.width, height = width + P.node.below
    while first < height:
        known = min(first, width)
        end = min(first + TILE, width if first < width else height)
        pack_rows(P, first, end, min(end, width))
        substitute_strip(P.node, P.scratch.packed, 0, known, known)
        unpack_rows(L, P, first, end, known)
        if first < width:
            add_sizes(L, P, first, end)
            substitute_strip(P.node, P.scratch.packed, first, end, known)
            factor_corner(L, M, P, first, end)
        first = end


cdef void factor_bundle(const Factor* L, const Summands* M, const Panel* P) noexcept nogil:
    cdef const double* inverses = L.inverses + P.node.first
    cdef Py_ssize_t i, c, width = P.node.width
    for c in range(width):
        set_pivot(L, M, P, c, M.diagonal[P.node.first + c])
    for i in range(P.node.below):
        for c in range(width):
            P.node.values[i * width + c] = P.values[i * P.stride + c] * inverses[c]


cdef inline void factor_panel(const Factor* L, const Summands* M, const Panel* P) noexcept nogil:
    if P.node.top == 1:
        factor_narrow(L, M, P, 1)
    elif P.node.top == 2:
        factor_narrow(L, M, P, 2)
    elif P.node.top == 3:
        factor_narrow(L, M, P, 3)
    elif P.node.top == NARROW:
        factor_narrow(L, M, P, NARROW)
    elif P.node.top:
        factor_wide(L, M, P)
    else:
        factor_bundle(L, M, P)
