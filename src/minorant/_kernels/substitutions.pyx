"""The forward and the backward substitution with a supernodal factor.

Memory sets their pace. So each reads L as one stream, and takes all the right-hand sides through a
few rows while those are in the cache. `count` and `sides` are literals where a function is inlined.
"""

from libc.string cimport memcpy, memset

from minorant._base.hints cimport flush_subnormals, prefetch, set_float_mode
from minorant._base.pool cimport share, share_start
from minorant._kernels.simd cimport WIDTH, four_sums, load, splat, store, vec, vfma
from minorant._kernels.supernodes cimport MAX_WIDTH, Factor, Supernode

cdef enum:
    ROWS = 4  # at a time
    NARROW = 4  # a supernode up to this wide goes entry by entry
    BYTES_AHEAD = 4096  # the distance of the prefetch
    ENTRIES_PER_PIECE = 12_000  # of one supernode: fewer do not repay another thread

cdef struct Pass:
    const Factor* L
    double* x
    int sides
    const Supernode* node  # whose rows below the top are being shared out
    const double* own  # its part of the solution, MAX_WIDTH apart for each side
    int pieces


cdef inline void forward_narrow(
    const Factor* L, const Supernode* node, double* x, int sides, int count
) noexcept nogil:
    cdef const double* values = node.values
    cdef double own[2][NARROW]
    cdef double sum
    cdef Py_ssize_t i, c, k, side, order = L.order
    prefetch(values, BYTES_AHEAD)
    for side in range(sides):
        for c in range(count):
            own[side][c] = x[side * order + node.first + c]
            for k in range(c):
                own[side][c] -= values[c * count + k] * own[side][k]
            x[side * order + node.first + c] = own[side][c] * L.inverses[node.first + c]
    for i in range(node.below):
        for side in range(sides):
            sum = x[side * order + node.rows[i]]
            for c in range(count):
                sum -= values[(count + i) * count + c] * own[side][c]
            x[side * order + node.rows[i]] = sum


cdef inline void backward_narrow(
    const Factor* L, const Supernode* node, double* x, int sides, int count
) noexcept nogil:
    cdef const double* values = node.values
    cdef double own[2][NARROW]
    cdef Py_ssize_t i, c, k, side, order = L.order
    prefetch(values, -BYTES_AHEAD)
    for side in range(sides):
        for c in range(count):
            own[side][c] = x[side * order + node.first + c]
    for i in range(node.below - 1, -1, -1):  # the nearest rows were solved last
        for side in range(sides):
            for c in range(count):
                own[side][c] -= values[(count + i) * count + c] * x[side * order + node.rows[i]]
    for side in range(sides):
        for c in range(count - 1, -1, -1):
            for k in range(count - 1, c, -1):
                own[side][c] -= values[k * count + c] * own[side][k]
            x[side * order + node.first + c] = own[side][c]


cdef inline void dot_rows(
    const double* rows, Py_ssize_t stride, Py_ssize_t length, const double* y, double* out,
    int count,
) noexcept nogil:
    """`out` is padded with zeros to ROWS entries."""
    cdef vec sums[ROWS]
    cdef Py_ssize_t k, r, whole = length & -WIDTH
    for r in range(ROWS):
        sums[r] = splat(0)
    for k from 0 <= k < whole by WIDTH:
        prefetch(rows + k * count, BYTES_AHEAD)
        prefetch(rows + k * count, BYTES_AHEAD + 64)
        for r in range(count):
            sums[r] = vfma(load(rows + r * stride + k, WIDTH), load(y + k, WIDTH), sums[r])
    if whole < length:
        for r in range(count):
            sums[r] = vfma(
                load(rows + r * stride + whole, length - whole), load(y + whole, length - whole),
                sums[r],
            )
    four_sums(out, sums[0], sums[1], sums[2], sums[3])


cdef inline void add_vectors(
    const double* rows, Py_ssize_t stride, Py_ssize_t left, const vec* weights, double* y, int count
) noexcept nogil:
    cdef vec sums = load(y, WIDTH)
    cdef Py_ssize_t r
    for r in range(count):
        sums = vfma(load(rows + r * stride, left), weights[r], sums)
    store(y, sums, WIDTH)


cdef inline void subtract_rows(
    const double* rows, Py_ssize_t stride, Py_ssize_t length, const double* given, double* y,
    int count,
) noexcept nogil:
    """y −= Σ given·row. y is padded to whole vectors."""
    cdef vec weights[ROWS]
    cdef Py_ssize_t k, r, whole = length & -WIDTH
    for r in range(count):
        weights[r] = splat(-given[r])
    for k from 0 <= k < whole by WIDTH:
        prefetch(rows - k * count, -BYTES_AHEAD)
        prefetch(rows - k * count, -BYTES_AHEAD - 64)
        add_vectors(rows + k, stride, WIDTH, weights, y + k, count)
    if whole < length:
        add_vectors(rows + whole, stride, length - whole, weights, y + whole, count)


cdef inline void forward_top(
    const Supernode* node, Py_ssize_t i, double* own, int count
) noexcept nogil:
    cdef const double* rows = node.values + i * node.width
    cdef double sums[ROWS]
    cdef Py_ssize_t r, k
    dot_rows(rows, node.width, i, own, sums, count)
    for r in range(count):
        sums[r] = own[i + r] - sums[r]
        for k in range(r):
            sums[r] -= rows[r * node.width + i + k] * sums[k]
        own[i + r] = sums[r]


cdef inline void backward_top(
    const Supernode* node, Py_ssize_t i, double* own, int count
) noexcept nogil:
    cdef const double* rows = node.values + i * node.width
    cdef double solved[ROWS]
    cdef Py_ssize_t r, k
    for r in range(count - 1, -1, -1):
        solved[r] = own[i + r]
        for k in range(count - 1, r, -1):
            solved[r] -= rows[k * node.width + i + r] * solved[k]
        own[i + r] = solved[r]
    subtract_rows(rows, node.width, i, solved, own, count)


cdef inline void forward_rows(
    const Pass* self, const Supernode* node, Py_ssize_t i, const double* own, int count
) noexcept nogil:
    cdef const double* rows = node.values + (node.top + i) * node.width
    cdef double sums[ROWS]
    cdef Py_ssize_t r, side
    for side in range(self.sides):
        dot_rows(rows, node.width, node.width, own + side * MAX_WIDTH, sums, count)
        for r in range(count):
            self.x[side * self.L.order + node.rows[i + r]] -= sums[r]


cdef inline void backward_rows(
    const Pass* self, const Supernode* node, Py_ssize_t i, double* own, int count
) noexcept nogil:
    cdef const double* rows = node.values + (node.top + i) * node.width
    cdef double given[ROWS]
    cdef Py_ssize_t r, side
    for side in range(self.sides):
        for r in range(count):
            given[r] = self.x[side * self.L.order + node.rows[i + r]]
        subtract_rows(rows, node.width, node.width, given, own + side * MAX_WIDTH, count)


cdef void forward_below(
    const Pass* self, const Supernode* node, Py_ssize_t start, Py_ssize_t end, const double* own
) noexcept nogil:
    while end - start >= ROWS:
        forward_rows(self, node, start, own, ROWS)
        start += ROWS
    if (end - start) & 2:
        forward_rows(self, node, start, own, 2)
    if (end - start) & 1:
        forward_rows(self, node, end - 1, own, 1)


cdef void backward_below(
    const Pass* self, const Supernode* node, Py_ssize_t start, Py_ssize_t end, double* own
) noexcept nogil:
    while end - start >= ROWS:
        end -= ROWS
        backward_rows(self, node, end, own, ROWS)
    if (end - start) & 2:
        backward_rows(self, node, end - 2, own, 2)
    if (end - start) & 1:
        backward_rows(self, node, start, own, 1)


cdef void forward_piece(void* context, int piece, int thread) noexcept nogil:
    cdef const Pass* self = <Pass*>context
    cdef unsigned mode = flush_subnormals()
    forward_below(
        self, self.node, share_start(self.node.below, piece, self.pieces),
        share_start(self.node.below, piece + 1, self.pieces), self.own,
    )
    set_float_mode(mode)


cdef void backward_piece(void* context, int piece, int thread) noexcept nogil:
    cdef const Pass* self = <Pass*>context
    cdef double* sums = self.L.scratch[piece].sums[0]
    cdef unsigned mode = flush_subnormals()
    memset(sums, 0, self.sides * MAX_WIDTH * sizeof(double))
    backward_below(
        self, self.node, share_start(self.node.below, piece, self.pieces),
        share_start(self.node.below, piece + 1, self.pieces), sums,
    )
    set_float_mode(mode)


cdef inline bint share_out(Pass* self, const Supernode* node, const double* own) noexcept nogil:
    """Whether to give the supernode's rows to several threads. Only the trunk has them to spare."""
    if node < self.L.supernodes + self.L.schedule.trunk:
        return False
    self.node, self.own = node, own
    self.pieces = min(node.below * node.width // ENTRIES_PER_PIECE, self.L.schedule.threads)
    return self.pieces > 1


cdef void forward_wide(Pass* self, const Supernode* node) noexcept nogil:
    cdef double own[2][MAX_WIDTH]
    cdef double* x
    cdef Py_ssize_t i, side, blocked = node.top & -ROWS
    for side in range(self.sides):
        x = self.x + side * self.L.order + node.first
        memcpy(own[side], x, node.width * sizeof(double))
        for i from 0 <= i < blocked by ROWS:
            forward_top(node, i, own[side], ROWS)
        for i in range(blocked, node.top):
            forward_top(node, i, own[side], 1)
        for i in range(node.width):
            x[i] = own[side][i] * self.L.inverses[node.first + i]
    if share_out(self, node, own[0]):
        share(self.L.schedule.pool, forward_piece, self, self.pieces)
    else:
        forward_below(self, node, 0, node.below, own[0])


cdef void backward_wide(Pass* self, const Supernode* node) noexcept nogil:
    cdef double own[2][MAX_WIDTH]
    cdef double* x = self.x + node.first
    cdef Py_ssize_t i, side, piece, blocked = node.top & -ROWS
    for side in range(self.sides):
        for i from 0 <= i < node.width by WIDTH:
            store(own[side] + i, load(x + side * self.L.order + i, node.width - i), WIDTH)
    if share_out(self, node, NULL):
        share(self.L.schedule.pool, backward_piece, self, self.pieces)
        for piece in range(self.pieces):
            for side in range(self.sides):
                for i in range(node.width):
                    own[side][i] += self.L.scratch[piece].sums[side][i]
    else:
        backward_below(self, node, 0, node.below, own[0])
    for side in range(self.sides):
        for i in range(node.top - 1, blocked - 1, -1):
            backward_top(node, i, own[side], 1)
        for i from blocked - ROWS >= i >= 0 by ROWS:
            backward_top(node, i, own[side], ROWS)
        memcpy(x + side * self.L.order, own[side], node.width * sizeof(double))


cdef inline void forward_run(Pass* self, int start, int end, int sides) noexcept nogil:
    cdef const Supernode* node
    cdef Py_ssize_t s
    for s in range(start, end):
        node = &self.L.supernodes[s]
        if node.top == 1:
            forward_narrow(self.L, node, self.x, sides, 1)
        elif node.top == 2:
            forward_narrow(self.L, node, self.x, sides, 2)
        elif node.top == 3:
            forward_narrow(self.L, node, self.x, sides, 3)
        elif node.top == NARROW:
            forward_narrow(self.L, node, self.x, sides, NARROW)
        else:
            forward_wide(self, node)


cdef inline void backward_run(Pass* self, int start, int end, int sides) noexcept nogil:
    cdef const Supernode* node
    cdef Py_ssize_t s
    for s in range(end - 1, start - 1, -1):
        node = &self.L.supernodes[s]
        if node.top == 1:
            backward_narrow(self.L, node, self.x, sides, 1)
        elif node.top == 2:
            backward_narrow(self.L, node, self.x, sides, 2)
        elif node.top == 3:
            backward_narrow(self.L, node, self.x, sides, 3)
        elif node.top == NARROW:
            backward_narrow(self.L, node, self.x, sides, NARROW)
        else:
            backward_wide(self, node)


cdef void forward(Pass self, int start, int end) noexcept nogil:
    cdef unsigned mode = flush_subnormals()
    if self.sides == 1:
        forward_run(&self, start, end, 1)
    else:
        forward_run(&self, start, end, 2)
    set_float_mode(mode)


cdef void backward(Pass self, int start, int end) noexcept nogil:
    cdef unsigned mode = flush_subnormals()
    if self.sides == 1:
        backward_run(&self, start, end, 1)
    else:
        backward_run(&self, start, end, 2)
    set_float_mode(mode)


cdef inline Py_ssize_t first_column(const Factor* L, int s) noexcept nogil:
    return L.supernodes[s].first if s < L.count else L.order


cdef void forward_subtrees(void* context, int piece, int thread) noexcept nogil:
    """All of them subtract from the trunk, so each piece but the first works on a copy."""
    cdef const Pass* self = <Pass*>context
    cdef const Factor* L = self.L
    cdef int start = L.schedule.share_start[piece], end = L.schedule.share_start[piece + 1]
    if piece == 0:
        forward(self[0], start, end)
        return
    cdef Py_ssize_t first = first_column(L, start), trunk = first_column(L, L.schedule.trunk), k
    cdef size_t size = (first_column(L, end) - first) * sizeof(double)
    cdef Pass copy = self[0]
    copy.x = L.scratch[piece].vectors
    for k in range(self.sides):
        memcpy(copy.x + k * L.order + first, self.x + k * L.order + first, size)
        memset(copy.x + k * L.order + trunk, 0, (L.order - trunk) * sizeof(double))
    forward(copy, start, end)
    for k in range(self.sides):
        memcpy(self.x + k * L.order + first, copy.x + k * L.order + first, size)


cdef void backward_subtrees(void* context, int piece, int thread) noexcept nogil:
    cdef const Pass* self = <Pass*>context
    backward(self[0], self.L.schedule.share_start[piece], self.L.schedule.share_start[piece + 1])


cdef void solve_supernodes(const Factor* L, double* x, int sides) noexcept nogil:
    cdef Pass self = Pass(L, x, sides, NULL, NULL, 1)
    cdef Py_ssize_t piece, side, j
    share(L.schedule.pool, forward_subtrees, &self, L.schedule.threads)
    for piece in range(1, L.schedule.threads):
        for side in range(sides):
            for j in range(first_column(L, L.schedule.trunk), L.order):
                x[side * L.order + j] += L.scratch[piece].vectors[side * L.order + j]
    forward(self, L.schedule.trunk, L.count)
    backward(self, L.schedule.trunk, L.count)
    share(L.schedule.pool, backward_subtrees, &self, L.schedule.threads)
