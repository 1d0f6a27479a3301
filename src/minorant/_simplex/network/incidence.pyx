"""Recognising a network, in one pass that ends at the first entry which does not fit."""

from libc.math cimport fabs
from libc.string cimport memset

from minorant._base.arena cimport ALIGNMENT, Arena, Mark, doubles, ints, rewind
from minorant._base.hints cimport prefetch
from minorant._base.precision cimport NOISE
from minorant._linalg.matrix cimport Matrix, Row, column_at, nonzeros, row_of

# A chain of gains is a network in units that grow along it. Beyond this, products might overflow.
cdef const double LARGEST_FACTOR = 1e60
# The edges of this many columns fit the second-level cache. With many rows a band is wider, so that
# each has a few entries in it.
cdef const int BAND = 32768
cdef const int BAND_PER_ROW = 8
# The processor cannot foresee the jump to the next row's entries, so they are fetched this early.
cdef const int ROWS_AHEAD = 4

cdef struct Components:  # of the edges so far. Within each, the factors agree with those edges.
    double* factor
    int* leader
    int* next  # in a ring of its nodes
    int* count  # at the leader


cdef bint has_short_line(const double* values, int count, Py_ssize_t step) noexcept nogil:
    cdef int k, entries = 0
    for k in range(count):
        entries += values[k * step] != 0
        if entries > 2:
            return False
    return True


cdef bint may_have_edges(const Matrix* A, bint in_rows) noexcept nogil:
    if A.is_sparse:
        return nonzeros(A) <= 2 * <Py_ssize_t>(A.rows if in_rows else A.cols)
    if in_rows:
        return has_short_line(A.lines.values, A.cols, 1)
    return has_short_line(A.lines.values, A.rows, A.lines.stride)


cdef bint may_be_incidence(const Matrix* A) noexcept nogil:
    return A.rows > 0 and A.cols > 0 and (may_have_edges(A, False) or may_have_edges(A, True))


cdef int new_components(Components* self, Incidence* incidence, Arena* arena) except -1 nogil:
    cdef int v, nodes = incidence.nodes
    self.factor, self.leader = incidence.factor, incidence.component
    self.next, self.count = ints(arena, nodes), ints(arena, nodes)
    for v in range(nodes):
        self.factor[v], self.leader[v], self.next[v], self.count[v] = 1, v, v, 1
    return 0


cdef void absorb(Components* self, int leader, int other, double multiple) noexcept nogil:
    cdef int _, v = other
    for _ in range(self.count[other]):
        self.factor[v] *= multiple
        self.leader[v], v = leader, self.next[v]
    self.next[leader], self.next[other] = self.next[other], self.next[leader]
    self.count[leader] += self.count[other]


cdef inline bint join(Components* self, int u, double a, int v, double b) noexcept nogil:
    """Take in an edge with the entry a at u and b at v. False if it closes a cycle with a gain."""
    cdef double here = self.factor[u] * a, there = -self.factor[v] * b
    u, v = self.leader[u], self.leader[v]
    if u == v:
        return fabs(here - there) <= NOISE * fabs(here)
    if self.count[u] >= self.count[v]:
        absorb(self, u, v, here / there)
    else:
        absorb(self, v, u, there / here)
    return True


cdef inline bint add_entry(
    Incidence* self, Components* components, int edge, int node, double entry
) noexcept nogil:
    """Until `orient`, an edge's tail is its first node, and its scale is the entry there."""
    if entry == 0:
        return True
    if self.tail[edge] == self.nodes:
        self.tail[edge], self.scale[edge] = node, entry
        return True
    if self.head[edge] != self.nodes:
        return False
    self.head[edge] = node
    return join(components, self.tail[edge], self.scale[edge], node, entry)


cdef inline void clear_edges(const Incidence* self, int first, int end) noexcept nogil:
    cdef int edge
    for edge in range(first, end):
        self.tail[edge] = self.head[edge] = self.nodes


cdef bint read_rows_as_edges(
    Incidence self, Components* components, const Matrix* A
) noexcept nogil:
    cdef int i, k
    cdef Row row
    for i in range(A.rows):
        row = row_of(A, i)
        clear_edges(&self, i, i + 1)
        for k in range(row.count):
            if not add_entry(&self, components, i, column_at(row, k), row.values[k]):
                return False
    return True


cdef inline void prefetch_entries(const Matrix* A, int first) noexcept nogil:
    cdef int line
    for line in range(3):
        prefetch(A.csr.index + first, line * ALIGNMENT)
    for line in range(5):
        prefetch(A.csr.values + first, line * ALIGNMENT)


cdef bint read_columns_as_edges(
    Incidence self, Components* components, const Matrix* A, int* cursor
) noexcept nogil:
    """A band of columns at a time, whose edges stay in the cache while all the rows cross it."""
    cdef Py_ssize_t width = max(BAND, BAND_PER_ROW * <Py_ssize_t>A.rows)
    cdef int i, k, end = 0, first
    cdef Row row
    memset(cursor, 0, A.rows * sizeof(int))
    while end < A.cols:
        first, end = end, A.cols if A.is_sparse and not A.is_ordered else min(end + width, A.cols)
        clear_edges(&self, first, end)
        for i in range(A.rows):
            row, k = row_of(A, i), cursor[i]
            if A.is_sparse and i + ROWS_AHEAD < A.rows:
                prefetch_entries(A, A.csr.start[i + ROWS_AHEAD] + cursor[i + ROWS_AHEAD])
            while k < row.count and column_at(row, k) < end:
                if not add_entry(&self, components, column_at(row, k), i, row.values[k]):
                    return False
                k += 1
            cursor[i] = k
    return True


cdef inline bint is_moderate(double size) noexcept nogil:
    return 1 / LARGEST_FACTOR <= size <= LARGEST_FACTOR


cdef bint orient(Incidence* out, int* is_grounded) noexcept nogil:
    """False if the units are too far apart."""
    cdef Incidence self = out[0]
    cdef int v, edge, first, second
    cdef double scale
    for v in range(self.nodes):
        if not is_moderate(fabs(self.factor[v])):
            return False
        self.is_unit &= fabs(self.factor[v]) == 1
        is_grounded[v] = False
    for edge in range(self.edges):
        first, second = self.tail[edge], self.head[edge]
        scale = 1 if first == self.nodes else self.factor[first] * self.scale[edge]
        if second == self.nodes and first != self.nodes:
            is_grounded[self.component[first]] = True
        self.tail[edge] = first if scale > 0 else second
        self.head[edge] = second if scale > 0 else first
        self.scale[edge] = fabs(scale)
        if fabs(scale) != 1:
            self.is_unit = False
            if not is_moderate(fabs(scale)):
                return False
    for v in range(self.nodes):
        if is_grounded[self.component[v]]:
            self.component[v] = -1
    out.is_unit = self.is_unit
    return True


cdef bint find_edges(Incidence* self, const Matrix* A, bint in_rows, Arena* arena) except -1 nogil:
    cdef Py_ssize_t variables = <Py_ssize_t>A.rows + A.cols
    cdef Mark mark = arena.top
    cdef Components components
    if not may_have_edges(A, in_rows):
        return False
    self.is_transposed, self.is_unit = in_rows, True
    self.nodes, self.edges = A.cols if in_rows else A.rows, A.rows if in_rows else A.cols
    self.tail, self.head = ints(arena, variables), ints(arena, variables)
    self.scale = doubles(arena, variables)
    self.factor, self.component = doubles(arena, self.nodes), ints(arena, self.nodes)
    new_components(&components, self, arena)
    if (
        read_rows_as_edges(self[0], &components, A) if in_rows
        else read_columns_as_edges(self[0], &components, A, ints(arena, A.rows))
    ) and orient(self, components.count):
        return True
    rewind(arena, mark)
    return False


cdef bint find_incidence(Incidence* self, const Matrix* A, Arena* arena) except -1 nogil:
    return find_edges(self, A, False, arena) or find_edges(self, A, True, arena)
