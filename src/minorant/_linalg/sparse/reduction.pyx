"""The reduced system: its graph and its entries."""

from libc.limits cimport INT_MAX
from libc.string cimport memset

from minorant._base.arena cimport (
    Arena, Mark, doubles, has_memory_for, int_zeros, ints, rewind, take,
)
from minorant._base.watch cimport Watch, expired
from minorant._kernels.supernodes cimport (
    Factor, Summands, Supernode, Term, Update, columns_in, panel_stride, place_rows,
)
from minorant._linalg.matrix cimport Compressed, new_compressed
from minorant._linalg.sparse.ordering cimport Graph, Ordering, pool_size, positions
from minorant._linalg.sparse.storage cimport new_updates, supernode_of_columns

cdef enum:
    NODES_PER_POLL = 64
    SAMPLES = 64  # nodes whose neighbours are counted for an estimate
    SHORT_TAIL = 8  # up to this many last entries of a line are multiplied out into terms

cdef struct Assembly:  # the summands, as they are listed
    const Split* split
    const Ordering* order
    Reduced* reduced
    const int* position  # of each node
    int* sorted_as  # each eliminated line
    int* next_entry  # of each sorted line
    int* place
    Py_ssize_t terms, updates


cdef int new_split(Split* out, Axis long, Axis short, Arena* arena) except -1 nogil:
    cdef double sign = 1 if long.start < short.start else -1
    out[0] = Split(long, short, sign, short.lines.count, ints(arena, long.lines.count))
    memset(out.node_of, ELIMINATED, out.long.lines.count * sizeof(int))
    return 0


cdef int list_neighbours(const Split* split, int node, int* seen_by, int* out) noexcept nogil:
    """Of a node of the short axis. It may write one entry more than it counts."""
    cdef const Compressed* lines = &split.long.lines
    cdef int p, q, line, other, count = 0
    seen_by[node] = node
    for p in range(split.short.lines.start[node], split.short.lines.start[node + 1]):
        line = split.short.lines.index[p]
        if split.node_of[line] != ELIMINATED:
            out[count] = split.node_of[line]
            count += 1
        elif count < split.nodes - 1:
            for q in range(lines.start[line], lines.start[line + 1]):
                out[count] = other = lines.index[q]
                count += seen_by[other] != node
                seen_by[other] = node
    return count


cdef double estimate_entries(const Split* split, Arena* arena) except -1 nogil:
    """Lengths give a bound, which is close unless the lines overlap. A sample shows if they do."""
    cdef int k, line, short = split.short.lines.count
    cdef double length, cliques = 0, kept = 0, sampled = 0
    for line in range(split.long.lines.count):
        length = length_of(&split.long.lines, line)
        if split.node_of[line] == ELIMINATED:
            cliques += length * (length - 1)
        else:
            kept += length
    cliques = min(cliques, <double>short * short)
    if short < 4 * SAMPLES or cliques <= 2.0 * split.long.lines.start[split.long.lines.count]:
        return cliques + 2 * kept
    cdef Mark mark = arena.top
    cdef int* seen_by = <int*>memset(ints(arena, split.nodes), -1, split.nodes * sizeof(int))
    cdef int* neighbours = ints(arena, split.nodes)
    for k in range(SAMPLES):  # steps of the golden ratio fall in step with no model's blocks
        sampled += list_neighbours(split, <int>(k * 0.6180339887 % 1 * short), seen_by, neighbours)
    rewind(arena, mark)
    return min(sampled * short / SAMPLES, cliques + kept) + kept


cdef bint fill_graph(
    const Split* split, Graph graph, int room, int* seen_by, Watch* watch
) except -1 nogil:
    """False if it has more than `room` entries, or the watch expired."""
    cdef const Compressed* long = &split.long.lines
    cdef int node, line, p, count = 0
    memset(seen_by, -1, split.nodes * sizeof(int))
    for node in range(split.short.lines.count):
        graph.start[node] = count
        count += list_neighbours(split, node, seen_by, graph.index + count)
        if count > room or node % NODES_PER_POLL == 0 and expired(watch):
            return False
    for line in range(long.count):
        if split.node_of[line] != ELIMINATED:
            graph.start[split.node_of[line]] = count
            for p in range(long.start[line], long.start[line + 1]):
                graph.index[count] = long.index[p]
                count += 1
            if count > room:
                return False
    graph.start[split.nodes] = count
    return True


cdef bint reduced_graph(
    const Split* split, double estimate, Graph* out, Arena* arena, Watch* watch
) except -1 nogil:
    """Guessing the room, and now and then starting again, is cheaper than counting first."""
    cdef int* seen_by = ints(arena, split.nodes)
    cdef int* start = ints(arena, <Py_ssize_t>split.nodes + 1)
    cdef Mark mark = arena.top
    cdef double room = 1.5 * estimate + split.nodes
    cdef double largest = (INT_MAX - <double>pool_size(split.nodes, 0)) / 1.25
    while estimate < largest:
        room = min(room, largest)
        if not has_memory_for(arena, pool_size(split.nodes, <Py_ssize_t>room) * sizeof(int)):
            break
        out[0] = Graph(split.nodes, start, ints(arena, pool_size(split.nodes, <Py_ssize_t>room)))
        if fill_graph(split, out[0], <int>room, seen_by, watch):
            return True
        rewind(arena, mark)
        if watch.expired:
            break
        estimate, room = room, 3 * room
    return False


cdef int earlier_neighbours(
    const Split* split, const Ordering* order, Graph* out, Arena* arena
) except -1 nogil:
    cdef const Compressed* short = &split.short.lines
    cdef const Compressed* long = &split.long.lines
    out[0] = Graph(
        split.nodes, ints(arena, <Py_ssize_t>split.nodes + 1),
        ints(arena, <Py_ssize_t>short.start[short.count] + 1),
    )
    cdef Mark mark = arena.top
    cdef int* position = positions(order, arena)
    cdef int* first = ints(arena, long.count)  # the position that stands for each long line
    cdef int i, node, line, p, count = 0
    for i in range(split.nodes - 1, -1, -1):
        node = order.nodes[i]
        if node < short.count:
            for p in range(short.start[node], short.start[node + 1]):
                first[short.index[p]] = i
    for line in range(long.count):
        if split.node_of[line] != ELIMINATED:
            first[line] = position[split.node_of[line]]
    for node in range(short.count):
        out.start[node] = count
        for p in range(short.start[node], short.start[node + 1]):
            out.index[count] = order.nodes[first[short.index[p]]]
            count += first[short.index[p]] < position[node]
    for line in range(long.count):
        if split.node_of[line] != ELIMINATED:
            out.start[split.node_of[line]] = count
            for p in range(long.start[line], long.start[line + 1]):
                out.index[count] = long.index[p]
                count += position[long.index[p]] < first[line]
    out.start[split.nodes] = count
    rewind(arena, mark)
    return 0


cdef int sort_eliminated(const Split* split, Reduced* self, Arena* arena) except -1 nogil:
    """Lay out the eliminated lines by length: the processor then foresees where each loop ends."""
    cdef Compressed* lines = &self.lines
    cdef int line, length, count, k = 0, longest = 0
    cdef Mark mark = arena.top
    cdef int* cursor = int_zeros(arena, <Py_ssize_t>split.short.lines.count + 1)
    for line in range(split.long.lines.count):
        if split.node_of[line] == ELIMINATED:
            length = length_of(&split.long.lines, line)
            cursor[length] += 1
            longest = max(longest, length)
    for length in range(longest + 1):
        count, cursor[length] = cursor[length], k
        for k in range(k, k + count):
            lines.start[k + 1] = lines.start[k] + length
        k = cursor[length] + count
    for line in range(split.long.lines.count):
        if split.node_of[line] == ELIMINATED:
            length = length_of(&split.long.lines, line)
            self.line_variable[cursor[length]] = split.long.start + line
            cursor[length] += 1
    for length in range(UNROLLED + 1):
        self.longer_than[length] = cursor[min(length, longest)]
    rewind(arena, mark)
    return 0


cdef void copy_lines(Assembly* self, const int* supernode_of) noexcept nogil:
    """Go through the nodes in order, so that the lines come out ascending. Count the summands."""
    cdef const Split* split = self.split
    cdef const Compressed* short = &split.short.lines
    cdef Compressed* lines = &self.reduced.lines
    cdef int i, k, p, node, tail
    for k in range(lines.count):
        self.sorted_as[self.reduced.line_variable[k] - split.long.start] = k
        self.next_entry[k] = lines.start[k]
        tail = min(length_of(lines, k), <int>SHORT_TAIL)
        self.terms += tail * (tail - 1) // 2
    for i in range(split.nodes):
        node = self.order.nodes[i]
        if node >= short.count:
            continue
        for p in range(short.start[node], short.start[node + 1]):
            if split.node_of[short.index[p]] == ELIMINATED:
                k = self.sorted_as[short.index[p]]
                lines.index[self.next_entry[k]] = i
                lines.values[self.next_entry[k]] = split.sign * short.values[p]
                self.next_entry[k] += 1
    for k in range(lines.count):
        self.next_entry[k], node = lines.start[k], -1
        for p in range(lines.start[k], lines.start[k + 1] - SHORT_TAIL):
            self.updates += supernode_of[lines.index[p]] != node
            node = supernode_of[lines.index[p]]


cdef inline void add_term(
    Assembly* self, int row, int column, int line, double product
) noexcept nogil:
    self.reduced.matrix.terms[self.terms] = Term(self.place[row] + column, line, product)
    self.terms += 1


cdef inline void add_tail(Assembly* self, const Supernode* node, int k, int j) noexcept nogil:
    """What line k adds to column j. A long tail is one update for all of the supernode."""
    cdef const Compressed* lines = &self.reduced.lines
    cdef int p, columns, first = self.next_entry[k], end = lines.start[k + 1]
    if first == end or lines.index[first] != j:
        return
    if end - first > SHORT_TAIL:
        columns = columns_in(node, lines.index + first, end - first)
        self.reduced.matrix.updates[self.updates] = Update(
            lines.values + first, lines.index + first, self.reduced.matrix.weights + k,
            end - first, 1, columns, 0,
        )
        self.updates += 1
        self.next_entry[k] += columns
        return
    for p in range(first + 1, end):
        add_term(self, lines.index[p], j - node.first, k, lines.values[first] * lines.values[p])
    self.next_entry[k] += 1


cdef inline void add_column(Assembly* self, const Supernode* node, int j) noexcept nogil:
    """A kept line's entries are terms with the last weight, which is 1."""
    cdef const Split* split = self.split
    cdef bint is_kept = self.order.nodes[j] >= split.short.lines.count
    cdef const Axis* axis = &split.long if is_kept else &split.short
    cdef int p, other, line = self.reduced.node_variable[j] - axis.start
    for p in range(axis.lines.start[line], axis.lines.start[line + 1]):
        other = axis.lines.index[p] if is_kept else split.node_of[axis.lines.index[p]]
        if other == ELIMINATED:
            add_tail(self, node, self.sorted_as[axis.lines.index[p]], j)
        elif self.position[other] > j:
            add_term(
                self, self.position[other], j - node.first, self.reduced.lines.count,
                split.sign * axis.lines.values[p],
            )


cdef int list_summands(Assembly* self, const Factor* L, Arena* arena, Watch* watch) except -1 nogil:
    cdef Summands* M = &self.reduced.matrix
    cdef const Supernode* node
    cdef int s, j
    M.terms = <Term*>take(arena, self.terms * sizeof(Term))
    M.updates = new_updates(arena, self.updates)
    M.term_start = <Py_ssize_t*>take(arena, (<size_t>L.count + 1) * sizeof(Py_ssize_t))
    M.update_start = <Py_ssize_t*>take(arena, (<size_t>L.count + 1) * sizeof(Py_ssize_t))
    M.term_start[0] = M.update_start[0] = self.terms = self.updates = 0
    for s in range(L.count):
        if s % NODES_PER_POLL == 0 and expired(watch):
            break
        node = &L.supernodes[s]
        place_rows(node, panel_stride(node.width), self.place)
        for j in range(node.first, node.first + node.width):
            add_column(self, node, j)
        M.term_start[s + 1], M.update_start[s + 1] = self.terms, self.updates
    return 0


cdef void name_nodes(const Split* split, const int* position, Reduced* self) noexcept nogil:
    cdef int node, line
    for node in range(split.short.lines.count):
        self.node_variable[position[node]] = split.short.start + node
        self.matrix.signs[position[node]] = 1
    for line in range(split.long.lines.count):
        node = split.node_of[line]
        if node != ELIMINATED:
            self.node_variable[position[node]] = split.long.start + line
            self.matrix.signs[position[node]] = -1


cdef int new_reduced(
    const Split* split, const Ordering* order, const Factor* L, Reduced* out, Arena* arena,
    Watch* watch,
) except -1 nogil:
    cdef Summands* M = &out.matrix
    cdef const Compressed* long = &split.long.lines
    cdef int line, entries = 0, eliminated = long.count + split.short.lines.count - split.nodes
    for line in range(long.count):
        entries += length_of(long, line) * (split.node_of[line] == ELIMINATED)
    new_compressed(&out.lines, eliminated, entries, arena)
    M.weights = doubles(arena, <Py_ssize_t>eliminated + 1)
    M.weights[eliminated], out.nodes = 1, split.nodes
    M.signs, M.diagonal = doubles(arena, split.nodes), doubles(arena, split.nodes)
    out.node_variable, out.line_variable = ints(arena, split.nodes), ints(arena, eliminated)
    cdef Assembly assembly = Assembly(
        split, order, out, positions(order, arena), ints(arena, long.count),
        ints(arena, eliminated), L.scratch.place, long.start[long.count] - entries, 0,
    )
    name_nodes(split, assembly.position, out)
    sort_eliminated(split, out, arena)
    copy_lines(&assembly, supernode_of_columns(L, arena))
    return list_summands(&assembly, L, arena, watch)
