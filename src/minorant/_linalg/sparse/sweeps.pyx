"""The passage between the whole system and the reduced one."""

from libc.string cimport memset

from minorant._base.pool cimport share, share_start
from minorant._kernels.supernodes cimport Factor
from minorant._linalg.sparse.reduction cimport UNROLLED, Reduced, length_of

cdef extern from "inline.h":
    pass

cdef enum:
    WORK_PER_PIECE = 20_000  # lines and entries: fewer do not repay another thread

cdef enum Action:
    WEIGH
    REDUCE
    EXPAND

cdef struct Sweep:
    const Reduced* reduced
    const Factor* L
    int sides, pieces
    const double** given  # over the variables, as `out` is
    double* x  # over the nodes
    double** out

cdef struct Stretch:  # what one thread sweeps
    int first, end  # lines
    Py_ssize_t nodes
    const int* index
    const double* values
    double* weights
    const double* given[2]
    double* x
    double* out[2]


cdef inline void sweep_line(
    Action action, int sides, const Stretch* span, Py_ssize_t k, Py_ssize_t q, Py_ssize_t start,
    Py_ssize_t length,
) noexcept nogil:
    """Line k, which is variable q."""
    cdef const int* index = span.index + start
    cdef const double* values = span.values + start
    cdef double numbers[2]
    cdef Py_ssize_t p, side
    if action == WEIGH:
        span.weights[k] = numbers[0] = 1 / span.given[0][q]
        for p in range(length):
            span.x[index[p]] += numbers[0] * values[p] * values[p]
    elif action == REDUCE:
        for side in range(sides):
            numbers[side] = span.weights[k] * span.given[side][q]
        for p in range(length):
            for side in range(sides):
                span.x[side * span.nodes + index[p]] -= numbers[side] * values[p]
    else:
        for side in range(sides):
            numbers[side] = span.given[side][q]
        for p in range(length):
            for side in range(sides):
                numbers[side] += values[p] * span.x[side * span.nodes + index[p]]
        for side in range(sides):
            span.out[side][q] = span.weights[k] * numbers[side]


cdef inline void sweep_run(
    Action action, int sides, const Reduced* self, const Stretch* span, int length
) noexcept nogil:
    cdef Py_ssize_t k, first = max(self.longer_than[length - 1] if length else 0, span.first)
    cdef Py_ssize_t start = self.lines.start[first]
    for k in range(first, min(self.longer_than[length], span.end)):
        sweep_line(action, sides, span, k, self.line_variable[k], start, length)
        start += length


cdef inline void sweep_lines(
    Action action, int sides, const Reduced* self, Stretch span
) noexcept nogil:
    cdef Py_ssize_t k
    sweep_run(action, sides, self, &span, 0)
    sweep_run(action, sides, self, &span, 1)
    sweep_run(action, sides, self, &span, 2)
    sweep_run(action, sides, self, &span, 3)
    sweep_run(action, sides, self, &span, 4)
    sweep_run(action, sides, self, &span, 5)
    sweep_run(action, sides, self, &span, UNROLLED)
    for k in range(max(self.longer_than[<int>UNROLLED], span.first), span.end):
        sweep_line(
            action, sides, &span, k, self.line_variable[k], self.lines.start[k],
            length_of(&self.lines, k),
        )


cdef inline Py_ssize_t work_before(const Reduced* self, int line) noexcept nogil:
    return <Py_ssize_t>self.lines.start[line] + line


cdef int first_line(const Sweep* self, int piece) noexcept nogil:
    cdef int middle, low = 0, high = self.reduced.lines.count
    if piece == 0 or piece == self.pieces:
        return high if piece else 0
    cdef Py_ssize_t work = share_start(work_before(self.reduced, high), piece, self.pieces)
    while low < high:
        middle = low + (high - low) // 2
        if work_before(self.reduced, middle) < work:
            low = middle + 1
        else:
            high = middle
    return low


cdef Stretch span_of(const Sweep* self, int piece, bint adds_to_x) noexcept nogil:
    """If the pieces add to x, each but the first does so in a vector of its own."""
    cdef const Reduced* reduced = self.reduced
    cdef Stretch span
    cdef int side
    span.first, span.end = first_line(self, piece), first_line(self, piece + 1)
    span.nodes, span.weights, span.x = reduced.nodes, reduced.matrix.weights, self.x
    span.index, span.values = reduced.lines.index, reduced.lines.values
    for side in range(2):
        span.given[side] = self.given[side] if side < self.sides else NULL
        span.out[side] = self.out[side] if side < self.sides and self.out else NULL
    if adds_to_x and piece:
        span.x = self.L.scratch[piece].vectors
        memset(span.x, 0, self.sides * span.nodes * sizeof(double))
    return span


cdef void gather_nodes(const Sweep* self) noexcept nogil:
    cdef const Reduced* reduced = self.reduced
    cdef Py_ssize_t i, side
    for side in range(self.sides):
        for i in range(reduced.nodes):
            self.x[side * reduced.nodes + i] = (
                reduced.matrix.signs[i] * self.given[side][reduced.node_variable[i]]
            )


cdef void weigh_piece(void* context, int piece, int thread) noexcept nogil:
    cdef const Sweep* self = <Sweep*>context
    if piece == 0:
        gather_nodes(self)
    sweep_lines(WEIGH, 1, self.reduced, span_of(self, piece, True))


cdef void reduce_piece(void* context, int piece, int thread) noexcept nogil:
    cdef const Sweep* self = <Sweep*>context
    if piece == 0:
        gather_nodes(self)
    if self.sides == 1:
        sweep_lines(REDUCE, 1, self.reduced, span_of(self, piece, True))
    else:
        sweep_lines(REDUCE, 2, self.reduced, span_of(self, piece, True))


cdef void expand_piece(void* context, int piece, int thread) noexcept nogil:
    cdef const Sweep* self = <Sweep*>context
    cdef Py_ssize_t i, side, nodes = self.reduced.nodes
    cdef Py_ssize_t end = share_start(nodes, piece + 1, self.pieces)
    for side in range(self.sides):
        for i in range(share_start(nodes, piece, self.pieces), end):
            self.out[side][self.reduced.node_variable[i]] = self.x[side * nodes + i]
    if self.sides == 1:
        sweep_lines(EXPAND, 1, self.reduced, span_of(self, piece, False))
    else:
        sweep_lines(EXPAND, 2, self.reduced, span_of(self, piece, False))


cdef inline int count_pieces(const Reduced* self, const Factor* L, Py_ssize_t extra) noexcept nogil:
    """If each piece costs so much extra work."""
    cdef Py_ssize_t repaid = work_before(self, self.lines.count) // (WORK_PER_PIECE + extra)
    return <int>max(min(repaid, <Py_ssize_t>L.schedule.threads), 1)


cdef void add_pieces(const Sweep* self) noexcept nogil:
    cdef Py_ssize_t piece, i
    for piece in range(1, self.pieces):
        for i in range(self.sides * <Py_ssize_t>self.reduced.nodes):
            self.x[i] += self.L.scratch[piece].vectors[i]


cdef void set_diagonal(const Reduced* self, const Factor* L, const double* D) noexcept nogil:
    cdef int pieces = count_pieces(self, L, self.nodes)
    cdef Sweep sweep = Sweep(self, L, 1, pieces, &D, self.matrix.diagonal, NULL)
    share(L.schedule.pool, weigh_piece, &sweep, pieces)
    add_pieces(&sweep)


cdef void reduce_rhs(
    const Reduced* self, const Factor* L, int sides, const double** rhs, double* x
) noexcept nogil:
    cdef Sweep sweep = Sweep(self, L, sides, count_pieces(self, L, self.nodes), rhs, x, NULL)
    share(L.schedule.pool, reduce_piece, &sweep, sweep.pieces)
    add_pieces(&sweep)


cdef void expand_solution(
    const Reduced* self, const Factor* L, int sides, const double** rhs, double* x, double** out
) noexcept nogil:
    cdef Sweep sweep = Sweep(self, L, sides, count_pieces(self, L, 0), rhs, x, out)
    share(L.schedule.pool, expand_piece, &sweep, sweep.pieces)
