# Adding an update to the panel of a supernode. What lands above the diagonal is arbitrary.
#
# A row of the update can go anywhere at no cost. Its columns are packed in one of two ways: where
# they belong in the panel's vectors, with zeros between them; or side by side, to be scattered.

cdef enum:
    # What it costs to add a vector to the panel, whole or entry by entry, in multiply-adds.
    ADD_COST = 3
    SCATTER_COST = 3 * WIDTH
    FEW_ENTRIES = 48  # do not repay packing
    LINE_ENTRIES = 8  # in a cache line

cdef struct Panel:
    double* values
    Py_ssize_t stride
    const Supernode* node
    Scratch* scratch

cdef struct Packing:
    bint is_scattered
    int vectors
    int first[MAX_WIDTH + 1]  # the first of the update's columns in each vector
    int offsets[MAX_WIDTH]  # in a row of the panel: of each vector, or each column if scattered


cdef inline void multiply_tile(
    const double** rows, const double* strip, Py_ssize_t terms, vec* sums, int vectors
) noexcept nogil:
    cdef vec packed[VECTORS]
    cdef vec entry
    cdef Py_ssize_t k, r, v
    for r in range(ROWS):
        for v in range(vectors):
            sums[r * VECTORS + v] = splat(0)
    for k in range(terms):
        for v in range(vectors):
            packed[v] = load(strip + k * TILE + v * WIDTH, WIDTH)
        for r in range(ROWS):
            entry = splat(rows[r][k])
            for v in range(vectors):
                sums[r * VECTORS + v] = vfma(entry, packed[v], sums[r * VECTORS + v])


cdef inline void point_to_rows(
    const double* values, Py_ssize_t stride, Py_ssize_t first, Py_ssize_t end, const double** out,
    int count,
) noexcept nogil:
    """The last row stands in for those past the end."""
    cdef Py_ssize_t r
    for r in range(count):
        out[r] = values + min(first + r, end - 1) * stride


cdef inline void prefetch_next_rows(const double* rows, Py_ssize_t width) noexcept nogil:
    """The first strip brings an update from memory. A tile reads its rows side by side, which the
    processor does not see as one stream."""
    cdef Py_ssize_t k
    for k from ROWS * width <= k < 2 * ROWS * width by LINE_ENTRIES:
        prefetch(rows, k * sizeof(double))


cdef inline vec pack_vector(
    const double** rows, const Update* update, double sign, double* out
) noexcept nogil:
    """Transpose and weigh WIDTH rows. Gives the magnitudes that they add to the diagonal."""
    cdef vec block[WIDEST]
    cdef vec weighted, sizes = splat(0)
    cdef Py_ssize_t k, c, width = update.width
    for k from 0 <= k < width by WIDTH:
        for c in range(WIDTH):
            block[c] = load(rows[c] + k, width - k)
        transpose_vectors(block)
        for c in range(WIDTH):
            if k + c < width:
                weighted = vmul(splat(sign * update.weights[k + c]), block[c])
                sizes = vadd(sizes, vabs(vmul(weighted, block[c])))
                store(out + (k + c) * TILE, weighted, WIDTH)
    return sizes


cdef inline void choose_packing(const Update* update, int first, Packing* out) noexcept nogil:
    cdef int j, offset, last = -1, vectors = 0, fewest = (update.columns + WIDTH - 1) // WIDTH
    for j in range(update.columns):
        out.first[vectors] = j
        out.offsets[vectors] = offset = (update.rows[j] - first) & -WIDTH
        vectors += offset != last
        last = offset
    out.is_scattered = fewest * (update.width + SCATTER_COST) < vectors * (update.width + ADD_COST)
    if out.is_scattered:
        vectors = fewest
        for j in range(update.columns):
            out.offsets[j] = update.rows[j] - first
        for j in range(vectors):
            out.first[j] = j * WIDTH
    out.vectors, out.first[vectors] = vectors, update.columns


cdef inline void pack_update(
    const Panel* P, const Update* update, double sign, const Packing* packing
) noexcept nogil:
    cdef const double* rows[WIDEST]
    cdef double found[WIDEST]
    cdef double* sizes
    cdef vec added
    cdef int v, j, lane
    for v in range(packing.vectors):
        for lane in range(WIDTH):
            rows[lane] = P.scratch.zeros
        for j in range(packing.first[v], packing.first[v + 1]):
            lane = (j if packing.is_scattered else update.rows[j] - P.node.first) & (WIDTH - 1)
            rows[lane] = update.values + j * update.width
        added = pack_vector(
            rows, update, sign,
            P.scratch.packed + v // VECTORS * TILE * update.width + v % VECTORS * WIDTH,
        )
        if packing.is_scattered:
            store(found, added, WIDTH)
            for j in range(packing.first[v], packing.first[v + 1]):
                P.scratch.sizes[packing.offsets[j]] += found[j & (WIDTH - 1)]
        else:
            sizes = P.scratch.sizes + packing.offsets[v]
            store(sizes, vadd(load(sizes, WIDTH), added), WIDTH)


cdef inline void add_strip(
    const Panel* P, const Update* update, const Packing* packing, int first, Py_ssize_t start,
    Py_ssize_t end, int vectors,
) noexcept nogil:
    """The vectors from `first` on, in the rows from `start` to `end`."""
    cdef const double* strip = P.scratch.packed + first * WIDTH * update.width
    cdef const double* rows[ROWS]
    cdef double* targets[ROWS]
    cdef vec sums[ROWS * VECTORS]
    cdef Py_ssize_t offsets[VECTORS]
    cdef double* panel = P.values
    cdef const int* place = P.scratch.place
    cdef Update B = update[0]
    cdef Py_ssize_t i, r, v
    for v in range(vectors):
        offsets[v] = packing.offsets[first + v]
    for i from start <= i < end by ROWS:
        point_to_rows(B.values, B.width, i, end, rows, ROWS)
        if first == 0:
            prefetch_next_rows(rows[0], B.width)
        for r in range(ROWS):
            targets[r] = panel + place[B.rows[i + r]] if i + r < end else P.scratch.sums[0]
        multiply_tile(rows, strip, B.width, sums, vectors)
        for r in range(ROWS):
            for v in range(vectors):
                store(
                    targets[r] + offsets[v],
                    vadd(load(targets[r] + offsets[v], WIDTH), sums[r * VECTORS + v]), WIDTH,
                )


cdef inline void scatter_strip(
    const Panel* P, const Update* update, const Packing* packing, int first, Py_ssize_t start,
    Py_ssize_t end, int vectors,
) noexcept nogil:
    cdef const double* strip = P.scratch.packed + first * WIDTH * update.width
    cdef const int* offsets = packing.offsets + first * WIDTH
    cdef const double* rows[ROWS]
    cdef double* targets[ROWS]
    cdef vec sums[ROWS * VECTORS]
    cdef double tile[ROWS][VECTORS * WIDEST]
    cdef Update B = update[0]
    cdef Py_ssize_t i, j, r, v, columns = packing.first[first + vectors] - first * WIDTH
    for i from start <= i < end by ROWS:
        point_to_rows(B.values, B.width, i, end, rows, ROWS)
        if first == 0:
            prefetch_next_rows(rows[0], B.width)
        multiply_tile(rows, strip, B.width, sums, vectors)
        for r in range(ROWS):
            targets[r] = (
                P.values + P.scratch.place[B.rows[i + r]] if i + r < end else P.scratch.sums[0]
            )
            for v in range(vectors):
                store(tile[r] + v * WIDTH, sums[r * VECTORS + v], WIDTH)
        for j in range(columns):
            for r in range(ROWS):
                targets[r][offsets[j]] += tile[r][j]


cdef inline void apply_strip(
    const Panel* P, const Update* update, const Packing* packing, int first, Py_ssize_t start,
    Py_ssize_t end, int vectors,
) noexcept nogil:
    if packing.is_scattered:
        scatter_strip(P, update, packing, first, start, end, vectors)
    else:
        add_strip(P, update, packing, first, start, end, vectors)


cdef void add_by_tiles(const Panel* P, const Update* update, double sign) noexcept nogil:
    cdef Packing packing
    cdef int block, start, end, v
    choose_packing(update, P.node.first, &packing)
    pack_update(P, update, sign, &packing)
    for block from 0 <= block < update.height by ROW_BLOCK:
        end = min(block + ROW_BLOCK, update.height)
        for v from 0 <= v < packing.vectors by VECTORS:
            start = max(block, packing.first[v])
            if packing.vectors - v >= VECTORS:
                apply_strip(P, update, &packing, v, start, end, VECTORS)
            elif packing.vectors - v == 2:
                apply_strip(P, update, &packing, v, start, end, 2)
            else:
                apply_strip(P, update, &packing, v, start, end, 1)


cdef inline void add_by_entries(
    const Panel* P, const Update* update, double sign, int count
) noexcept nogil:
    cdef const int* place = P.scratch.place
    cdef Update B = update[0]
    cdef double weighted[NARROW]
    cdef double* column
    cdef double sum
    cdef Py_ssize_t i, j, c
    for j in range(B.columns):
        column, sum = P.values + (B.rows[j] - P.node.first), 0
        for c in range(count):
            weighted[c] = sign * B.weights[c] * B.values[j * count + c]
            sum += fabs(weighted[c] * B.values[j * count + c])
        P.scratch.sizes[B.rows[j] - P.node.first] += sum
        for i in range(j, B.height):
            sum = column[place[B.rows[i]]]
            for c in range(count):
                sum += weighted[c] * B.values[i * count + c]
            column[place[B.rows[i]]] = sum


cdef inline void add_update(const Panel* P, const Update* update, double sign) noexcept nogil:
    if update.width > NARROW or (
        update.columns > 1 and <Py_ssize_t>update.columns * update.height > FEW_ENTRIES
    ):
        add_by_tiles(P, update, sign)
    elif update.width == 1:
        add_by_entries(P, update, sign, 1)
    elif update.width == 2:
        add_by_entries(P, update, sign, 2)
    elif update.width == 3:
        add_by_entries(P, update, sign, 3)
    else:
        add_by_entries(P, update, sign, NARROW)


cdef inline void prefetch_update(const Update* update) noexcept nogil:
    prefetch(update.values, 0)
    prefetch(update.values, 64)
    prefetch(update.rows, 0)
    prefetch(update.weights, 0)
