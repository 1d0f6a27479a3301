"""A left-looking supernodal factorisation and its two substitutions.

Functions that take a `count` of at most BLOCK columns are called with literal counts, so that the
compiler unrolls them and keeps their small arrays in registers.
"""

from libc.math cimport fabs
from libc.string cimport memset

from minorant._kernels.blas cimport gemm
from minorant._kernels.simd cimport (
    REGISTERS, WIDTH, four_sums, load, splat, store, vabs, vadd, vec, vfma, vmul,
)
from minorant._kernels.watch cimport Watch, expired

cdef enum:
    BLOCK = 4  # columns at a time
    STRIP = 8  # columns of a tall panel that the caches and the prefetcher can follow at once
    BLAS_FROM = 24  # a product with fewer columns or terms does not repay the packing in BLAS
    ENTRIES_PER_POLL = 1 << 16

cdef struct Panel:  # column-major
    double* values
    Py_ssize_t height, width, stride


cdef inline Panel panel_of(const Supernode* node) noexcept nogil:
    return Panel(node.values, node.top + node.below, node.width, node.top + node.below)


cdef inline Panel part_of(Panel P, Py_ssize_t row, Py_ssize_t start, Py_ssize_t end) noexcept nogil:
    """Columns [start, end), from `row` down."""
    return Panel(P.values + start * P.stride + row, P.height - row, end - start, P.stride)


cdef inline void multiply_tile(
    Panel A, Panel S, Panel out, bint add, Py_ssize_t i, Py_ssize_t j, int vectors, int count
) noexcept nogil:
    """A tile of A·Sᵀ from row i and column j. Its last vector may be cut short."""
    cdef vec sums[BLOCK][4]
    cdef vec column[4]
    cdef vec multiplier
    cdef Py_ssize_t k, c, v, left = A.height - i - (vectors - 1) * WIDTH
    cdef double* target
    for c in range(count):
        for v in range(vectors):
            sums[c][v] = splat(0)
    for k in range(A.width):
        for v in range(vectors):
            column[v] = load(
                A.values + k * A.stride + i + v * WIDTH, left if v == vectors - 1 else WIDTH
            )
        for c in range(count):
            multiplier = splat(S.values[k * S.stride + j + c])
            for v in range(vectors):
                sums[c][v] = vfma(column[v], multiplier, sums[c][v])
    for c in range(count):
        for v in range(vectors):
            target = out.values + (j + c) * out.stride + i + v * WIDTH
            if add:
                sums[c][v] = vadd(sums[c][v], load(target, left if v == vectors - 1 else WIDTH))
            store(target, sums[c][v], left if v == vectors - 1 else WIDTH)


cdef inline void multiply_columns(
    Panel A, Panel S, Panel out, bint add, Py_ssize_t j, int count
) noexcept nogil:
    cdef int tall = 4 if REGISTERS >= 32 else 2
    cdef Py_ssize_t i = j
    while A.height - i > (tall - 1) * WIDTH:
        multiply_tile(A, S, out, add, i, j, tall, count)
        i += tall * WIDTH
    if A.height - i > WIDTH:
        multiply_tile(A, S, out, add, i, j, 2, count)
        i += 2 * WIDTH
    if A.height > i:
        multiply_tile(A, S, out, add, i, j, 1, count)


cdef inline bint suits_blas(Py_ssize_t columns, Py_ssize_t terms) noexcept nogil:
    return columns >= BLAS_FROM and terms >= BLAS_FROM


cdef void multiply_lower(Panel A, Panel S, Panel out, bint add) noexcept nogil:
    """out = A·Sᵀ, or out += A·Sᵀ. What lands above the diagonal is arbitrary."""
    if suits_blas(out.width, A.width):
        gemm(b"N", b"T", A.height, out.width, A.width, 1, A.values, A.stride, S.values, S.stride,
             add, out.values, out.stride)
        return
    cdef Py_ssize_t j, blocked = out.width - out.width % BLOCK
    for j in range(0, blocked, 4):
        multiply_columns(A, S, out, add, j, BLOCK)
    if out.width & 2:
        multiply_columns(A, S, out, add, blocked, 2)
    if out.width & 1:
        multiply_columns(A, S, out, add, out.width - 1, 1)


cdef Panel scale_rows(
    Panel A, Py_ssize_t rows, const double* pivots, double* out, double* sizes
) noexcept nogil:
    """The first rows of −A·diag(pivots). Adds the diagonal of A·|diag(pivots)|·Aᵀ to `sizes`."""
    cdef Py_ssize_t i, k, start
    cdef vec entries, scaled, sums
    for start from 0 <= start < A.width by STRIP:
        for i from 0 <= i < rows by WIDTH:
            sums = load(sizes + i, rows - i)
            for k in range(start, min(start + STRIP, A.width)):
                entries = load(A.values + k * A.stride + i, rows - i)
                scaled = vmul(splat(-pivots[k]), entries)
                sums = vadd(sums, vabs(vmul(scaled, entries)))
                store(out + k * rows + i, scaled, rows - i)
            store(sizes + i, sums, rows - i)
    return Panel(out, rows, A.width, rows)


cdef inline void subtract_narrow(
    Factor* L, const Supernode* node, Update update, Panel A, int count
) noexcept nogil:
    """An update from a few columns, entry by entry."""
    cdef const Supernode* source = &L.supernodes[update.source]
    cdef const int* rows = source.rows + update.offset
    cdef double scaled[BLOCK]
    cdef double* column
    cdef double sum, size
    cdef Py_ssize_t i, j, c
    for j in range(update.columns):
        column = node.values + <Py_ssize_t>(rows[j] - node.first) * (node.top + node.below)
        sum = size = 0
        for c in range(count):
            scaled[c] = L.pivots[source.first + c] * A.values[c * A.stride + j]
            sum += scaled[c] * A.values[c * A.stride + j]
            size += fabs(scaled[c] * A.values[c * A.stride + j])
        column[rows[j] - node.first] -= sum
        L.sizes[rows[j]] += size
        for i in range(j + 1, A.height):
            sum = column[L.place[rows[i]]]
            for c in range(count):
                sum -= scaled[c] * A.values[c * A.stride + i]
            column[L.place[rows[i]]] = sum


cdef inline void scatter_columns(
    Panel P, const int* places, Panel target, Py_ssize_t j, int count
) noexcept nogil:
    cdef double* columns[BLOCK]
    cdef Py_ssize_t i, c
    for c in range(count):
        columns[c] = target.values + places[j + c] * target.stride
    for i in range(j, P.height):
        for c in range(count):
            columns[c][places[i]] += P.values[(j + c) * P.stride + i]


cdef inline void scatter_lower(Panel P, const int* places, Panel target) noexcept nogil:
    """Add P to those rows and columns of the target. What lands above the diagonal is arbitrary."""
    cdef Py_ssize_t j, blocked = P.width - P.width % BLOCK
    for j in range(0, blocked, 4):
        scatter_columns(P, places, target, j, BLOCK)
    if P.width & 2:
        scatter_columns(P, places, target, blocked, 2)
    if P.width & 1:
        scatter_columns(P, places, target, P.width - 1, 1)


cdef void subtract_wide(Factor* L, const Supernode* node, Update update, Panel A) noexcept nogil:
    """An update as a block product: in place if its rows are adjacent in the panel."""
    cdef const Supernode* source = &L.supernodes[update.source]
    cdef const int* rows = source.rows + update.offset
    cdef const double* pivots = L.pivots + source.first
    cdef Panel S, target = panel_of(node)
    cdef Py_ssize_t i, j, corner = rows[0] - node.first
    if L.place[rows[A.height - 1]] - corner == A.height - 1:
        S = scale_rows(A, update.columns, pivots, L.scaled, L.sizes + rows[0])
        multiply_lower(A, S, part_of(target, corner, corner, corner + update.columns), True)
        return
    for j in range(update.columns):
        L.work[j] = L.sizes[rows[j]]
    for i in range(A.height):
        L.places[i] = L.place[rows[i]]
    S = scale_rows(A, update.columns, pivots, L.scaled, L.work)
    for j in range(update.columns):
        L.sizes[rows[j]] = L.work[j]
    cdef Py_ssize_t strip = update.columns if suits_blas(update.columns, A.width) else STRIP
    cdef Panel product
    for j from 0 <= j < update.columns by strip:
        product = Panel(L.work, A.height - j, min(strip, update.columns - j), A.height - j)
        multiply_lower(part_of(A, j, 0, A.width), part_of(S, j, 0, S.width), product, False)
        scatter_lower(product, L.places + j, target)


cdef inline void subtract_update(Factor* L, const Supernode* node, Update update) noexcept nogil:
    cdef const Supernode* source = &L.supernodes[update.source]
    cdef Panel A = part_of(panel_of(source), source.top + update.offset, 0, source.width)
    if A.width == 1:
        subtract_narrow(L, node, update, A, 1)
    elif A.width == 2:
        subtract_narrow(L, node, update, A, 2)
    else:
        subtract_wide(L, node, update, A)


cdef inline void assemble(Factor* L, const Summands* M, Py_ssize_t s) noexcept nogil:
    """Fill a panel with M's entries below the diagonal."""
    cdef const Supernode* node = &L.supernodes[s]
    cdef Panel P = panel_of(node)
    cdef Py_ssize_t j, p, t
    cdef double* column = P.values
    cdef double weighted
    cdef Tail tail
    memset(P.values, 0, P.height * P.width * sizeof(double))
    place_rows(L, node)
    for t in range(M.term_start[s], M.term_start[s + 1]):
        P.values[M.terms[t].offset] += M.weights[M.terms[t].line] * M.terms[t].product
    for j in range(node.first, node.first + node.width):
        for p in range(M.kept.start[j], M.kept.start[j + 1]):
            column[L.place[M.kept.index[p]]] = M.kept.values[p]
        for t in range(M.tail_start[j], M.tail_start[j + 1]):
            tail = M.tails[t]
            weighted = M.weights[tail.line] * M.lines.values[tail.start]
            for p in range(tail.start + 1, tail.end):
                column[L.place[M.lines.index[p]]] += weighted * M.lines.values[p]
        column += P.stride


cdef inline void set_pivot(Factor* L, const Summands* M, Py_ssize_t j, double added) noexcept nogil:
    """Every pivot is raised, not only a lost one. Many dependent rows leave a block of pure
    rounding error, in which the entries grow without bound unless the shift makes it definite."""
    cdef double pivot = M.signs[j] * (M.diagonal[j] + added)
    L.has_grown |= pivot < -L.noise * L.sizes[j]
    pivot = fabs(pivot) + L.shift * L.sizes[j]
    L.pivots[j] = M.signs[j] * pivot
    L.inverses[j] = M.signs[j] / pivot


cdef inline void factor_block(
    Factor* L, const Summands* M, Panel P, Py_ssize_t first, int count
) noexcept nogil:
    cdef double scaled[BLOCK][BLOCK]  # −L·diag(pivots) in the corner
    cdef vec columns[BLOCK]
    cdef double entry
    cdef Py_ssize_t i, c, k
    for c in range(count):
        for i in range(c, count):
            entry = P.values[c * P.stride + i]
            for k in range(c):
                entry += scaled[k][c] * P.values[k * P.stride + i]
            if i == c:
                set_pivot(L, M, first + c, entry)
            else:
                scaled[c][i] = -entry
                P.values[c * P.stride + i] = entry * L.inverses[first + c]
                L.sizes[first + i] += fabs(entry * P.values[c * P.stride + i])
    for i from count <= i < P.height by WIDTH:
        for c in range(count):
            columns[c] = load(P.values + c * P.stride + i, P.height - i)
        for c in range(count):
            for k in range(c):
                columns[c] = vfma(splat(scaled[k][c]), columns[k], columns[c])
            columns[c] = vmul(splat(L.inverses[first + c]), columns[c])
            store(P.values + c * P.stride + i, columns[c], P.height - i)


cdef void factor_panel(Factor* L, const Summands* M, Panel P, Py_ssize_t first) noexcept nogil:
    """By halves, so that most of the work is in block products."""
    cdef Py_ssize_t half = (P.width + BLOCK) // (2 * BLOCK) * BLOCK
    cdef Panel left, right, S
    if P.width == 1:
        factor_block(L, M, P, first, 1)
    elif P.width == 2:
        factor_block(L, M, P, first, 2)
    elif P.width == 3:
        factor_block(L, M, P, first, 3)
    elif P.width == BLOCK:
        factor_block(L, M, P, first, BLOCK)
    else:
        factor_panel(L, M, part_of(P, 0, 0, half), first)
        left, right = part_of(P, half, 0, half), part_of(P, half, half, P.width)
        S = scale_rows(left, right.width, L.pivots + first, L.scaled, L.sizes + first + half)
        multiply_lower(left, S, right, True)
        factor_panel(L, M, right, first + half)


cdef void factor_bundle(Factor* L, const Summands* M, Panel P, Py_ssize_t first) noexcept nogil:
    cdef Py_ssize_t i, c
    for c in range(P.width):
        set_pivot(L, M, first + c, 0)
        for i in range(P.height):
            P.values[c * P.stride + i] *= L.inverses[first + c]


cdef int factor_supernodes(Factor* L, const Summands* M, Watch* watch) except -1 nogil:
    cdef Py_ssize_t j, s, u, unpolled = 0
    cdef const Supernode* node
    L.has_grown = False
    for j in range(L.order):
        L.sizes[j] = fabs(M.diagonal[j])
    for s in range(L.count):
        node = &L.supernodes[s]
        assemble(L, M, s)
        for u in range(node.update_count):
            subtract_update(L, node, node.updates[u])
            unpolled += node.top + node.below
            if unpolled >= ENTRIES_PER_POLL:
                unpolled = 0
                if expired(watch):
                    return 0
        if node.top:
            factor_panel(L, M, panel_of(node), node.first)
        else:
            factor_bundle(L, M, panel_of(node), node.first)
    return 1


cdef inline void forward_corner(Panel P, double* x, double* own, int count) noexcept nogil:
    """Solve with the unit triangle at the top of P. The result is in both x and `own`."""
    cdef Py_ssize_t c, k
    for c in range(count):
        own[c] = x[c]
        for k in range(c):
            own[c] -= P.values[k * P.stride + c] * own[k]
        x[c] = own[c]


cdef inline void backward_corner(Panel P, double* x, double* sums, int count) noexcept nogil:
    """Solve for x − sums with that triangle's transpose."""
    cdef Py_ssize_t c, k
    for c in range(count - 1, -1, -1):
        sums[c] = x[c] - sums[c]
        for k in range(count - 1, c, -1):
            sums[c] -= P.values[c * P.stride + k] * sums[k]
        x[c] = sums[c]


cdef inline void forward_narrow(const Supernode* node, double* x, int count) noexcept nogil:
    cdef Panel P = panel_of(node)
    cdef double own[BLOCK]
    cdef double sum
    cdef Py_ssize_t i, c
    forward_corner(P, x + node.first, own, count)
    for i in range(node.below):
        sum = x[node.rows[i]]
        for c in range(count):
            sum -= P.values[c * P.stride + count + i] * own[c]
        x[node.rows[i]] = sum


cdef inline void backward_narrow(const Supernode* node, double* x, int count) noexcept nogil:
    cdef Panel P = panel_of(node)
    cdef double sums[BLOCK]
    cdef Py_ssize_t i, c
    for c in range(count):
        sums[c] = 0
    for i in range(node.below - 1, -1, -1):  # the nearest rows were solved last
        for c in range(count):
            sums[c] += P.values[c * P.stride + count + i] * x[node.rows[i]]
    backward_corner(P, x + node.first, sums, count)


cdef inline void subtract_columns(Panel P, const double* own, double* y, int count) noexcept nogil:
    """y −= P·own"""
    cdef vec multipliers[BLOCK]
    cdef vec sums
    cdef Py_ssize_t i, c
    for c in range(count):
        multipliers[c] = splat(-own[c])
    for i from 0 <= i < P.height by WIDTH:
        sums = load(y + i, P.height - i)
        for c in range(count):
            sums = vfma(load(P.values + c * P.stride + i, P.height - i), multipliers[c], sums)
        store(y + i, sums, P.height - i)


cdef inline void dot_columns(Panel P, const double* y, double* out, int count) noexcept nogil:
    """out = Pᵀy, padded with zeros to BLOCK entries."""
    cdef vec sums[BLOCK]
    cdef vec entries
    cdef Py_ssize_t i, c
    for c in range(BLOCK):
        sums[c] = splat(0)
    for i from 0 <= i < P.height by WIDTH:
        entries = load(y + i, P.height - i)
        for c in range(count):
            sums[c] = vfma(load(P.values + c * P.stride + i, P.height - i), entries, sums[c])
    four_sums(out, sums[0], sums[1], sums[2], sums[3])


cdef inline void forward_block(
    const Supernode* node, Py_ssize_t c, double* x, double* y, int count
) noexcept nogil:
    """Columns [c, c + count) of a wide supernode. y runs over the rows of its panel."""
    cdef Panel P = panel_of(node)
    cdef double own[BLOCK]
    if node.top:
        forward_corner(part_of(P, c, c, c + count), y + c, own, count)
        subtract_columns(part_of(P, c + count, c, c + count), own, y + c + count, count)
    else:
        subtract_columns(part_of(P, 0, c, c + count), x + node.first + c, y, count)


cdef inline void backward_block(
    const Supernode* node, Py_ssize_t c, double* x, double* y, int count
) noexcept nogil:
    cdef Panel P = panel_of(node)
    cdef double sums[BLOCK]
    cdef Py_ssize_t k
    if node.top:
        dot_columns(part_of(P, c + count, c, c + count), y + c + count, sums, count)
        backward_corner(part_of(P, c, c, c + count), y + c, sums, count)
    else:
        dot_columns(part_of(P, 0, c, c + count), y, sums, count)
        for k in range(count):
            x[node.first + c + k] -= sums[k]


cdef inline void gather(const Supernode* node, const double* x, double* y) noexcept nogil:
    cdef Py_ssize_t i
    for i in range(node.top):
        y[i] = x[node.first + i]
    for i in range(node.below):
        y[node.top + i] = x[node.rows[i]]


cdef void forward_wide(const Supernode* node, double* x, double* y) noexcept nogil:
    cdef Py_ssize_t i, c, blocked = node.width - node.width % BLOCK
    gather(node, x, y)
    for c in range(0, blocked, 4):
        forward_block(node, c, x, y, BLOCK)
    if node.width & 2:
        forward_block(node, blocked, x, y, 2)
    if node.width & 1:
        forward_block(node, node.width - 1, x, y, 1)
    for i in range(node.top):
        x[node.first + i] = y[i]
    for i in range(node.below):
        x[node.rows[i]] = y[node.top + i]


cdef void backward_wide(const Supernode* node, double* x, double* y) noexcept nogil:
    cdef Py_ssize_t i, c, blocked = node.width - node.width % BLOCK
    gather(node, x, y)
    if node.width & 1:
        backward_block(node, node.width - 1, x, y, 1)
    if node.width & 2:
        backward_block(node, blocked, x, y, 2)
    for c in range(blocked - BLOCK, -1, -4):
        backward_block(node, c, x, y, BLOCK)
    for i in range(node.top):
        x[node.first + i] = y[i]


cdef void solve_supernodes(const Factor* L, double* x) noexcept nogil:
    cdef const Supernode* node
    cdef Py_ssize_t s, j
    for s in range(L.count):
        node = &L.supernodes[s]
        if node.top == 1:
            forward_narrow(node, x, 1)
        elif node.top == 2:
            forward_narrow(node, x, 2)
        elif node.top == 3:
            forward_narrow(node, x, 3)
        elif node.top == BLOCK:
            forward_narrow(node, x, BLOCK)
        else:
            forward_wide(node, x, L.work)
    for j in range(L.order):
        x[j] *= L.inverses[j]
    for s in range(L.count - 1, -1, -1):
        node = &L.supernodes[s]
        if node.top == 1:
            backward_narrow(node, x, 1)
        elif node.top == 2:
            backward_narrow(node, x, 2)
        elif node.top == 3:
            backward_narrow(node, x, 3)
        elif node.top == BLOCK:
            backward_narrow(node, x, BLOCK)
        else:
            backward_wide(node, x, L.work)
