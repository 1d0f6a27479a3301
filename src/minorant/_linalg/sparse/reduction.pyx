"""The reduced system: its graph, its entries, and the passage to and from the whole system."""

from libc.limits cimport INT_MAX
from libc.string cimport memset

from minorant._kernels.arena cimport Arena, Mark, doubles, int_zeros, ints, rewind, take
from minorant._kernels.matrix cimport Compressed, new_compressed
from minorant._kernels.supernodes cimport Factor, Summands, Supernode, Tail, Term, place_rows
from minorant._kernels.watch cimport Watch, expired
from minorant._linalg.sparse.ordering cimport Graph, Ordering, pool_size, positions

# Up to here, spare room for the graph is cheaper than a pass to count its entries.
cdef const double UNCOUNTED_ENTRIES = 8e6
# A tail of up to this many entries is multiplied out beforehand.
cdef const int SHORT_TAIL = 6

cdef extern from "inline.h":
    pass

cdef enum:
    NODES_PER_POLL = 64

cdef enum Sweep:  # what a pass over the eliminated lines does
    WEIGH
    REDUCE
    EXPAND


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


cdef Py_ssize_t bound_entries(
    const Split* split, int* seen_by, Arena* arena, Watch* watch
) except -1 nogil:
    """A bound on the graph's entries: a quick one if that is small, else the count."""
    cdef double length, short = split.short.lines.count, cliques = 0, kept = 0
    cdef int line, node
    for line in range(split.long.lines.count):
        length = length_of(&split.long.lines, line)
        if split.node_of[line] == ELIMINATED:
            cliques += length * (length - 1)
        else:
            kept += length
    cliques = min(cliques, short * short)
    if cliques <= UNCOUNTED_ENTRIES:
        return <Py_ssize_t>(cliques + 2 * kept)
    cdef int* neighbours = ints(arena, split.nodes)
    cdef Py_ssize_t entries = <Py_ssize_t>kept
    memset(seen_by, -1, split.nodes * sizeof(int))
    for node in range(split.short.lines.count):
        if entries > INT_MAX or node % NODES_PER_POLL == 0 and expired(watch):
            break
        entries += list_neighbours(split, node, seen_by, neighbours)
    return entries


cdef int too_many_entries() except -1 with gil:
    raise MemoryError("the matrix of the sparse factorisation does not fit in 32-bit indices")


cdef int reduced_graph(const Split* split, Graph* out, Arena* arena, Watch* watch) except -1 nogil:
    cdef int* seen_by = ints(arena, split.nodes)
    cdef Py_ssize_t room = pool_size(split.nodes, bound_entries(split, seen_by, arena, watch))
    if room > INT_MAX:
        too_many_entries()
    out[0] = Graph(split.nodes, ints(arena, <Py_ssize_t>split.nodes + 1), ints(arena, room))
    cdef int node, line, p, count = 0
    memset(seen_by, -1, split.nodes * sizeof(int))
    for node in range(split.short.lines.count):
        if node % NODES_PER_POLL == 0 and expired(watch):
            return 0
        out.start[node] = count
        count += list_neighbours(split, node, seen_by, out.index + count)
    for line in range(split.long.lines.count):
        if split.node_of[line] != ELIMINATED:
            out.start[split.node_of[line]] = count
            for p in range(split.long.lines.start[line], split.long.lines.start[line + 1]):
                out.index[count] = split.long.lines.index[p]
                count += 1
    out.start[split.nodes] = count
    return 0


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
    cdef Compressed* lines = &self.matrix.lines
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


cdef inline void append(Compressed* lines, int i, int index, double value) noexcept nogil:
    """Add an entry to line i, the last so far."""
    lines.index[lines.start[i + 1]] = index
    lines.values[lines.start[i + 1]] = value
    lines.start[i + 1] += 1


cdef int copy_entries(
    const Split* split, const Ordering* order, Reduced* self, Arena* arena
) except -1 nogil:
    """Go through the nodes in order, so that the eliminated lines come out ascending."""
    cdef Summands* M = &self.matrix
    cdef const Compressed* short = &split.short.lines
    cdef const Compressed* long = &split.long.lines
    cdef Mark mark = arena.top
    cdef int* position = positions(order, arena)
    cdef Tail* rest = <Tail*>take(arena, long.count * sizeof(Tail))  # the unfilled part of a line
    cdef int i, k, p, line, tails = 0
    for k in range(M.lines.count):
        line = self.line_variable[k] - split.long.start
        rest[line] = Tail(k, M.lines.start[k], M.lines.start[k + 1])
    for i in range(split.nodes):
        M.tail_start[i], M.kept.start[i + 1] = tails, M.kept.start[i]
        if order.nodes[i] >= short.count:
            line = self.node_variable[i] - split.long.start
            for p in range(long.start[line], long.start[line + 1]):
                if position[long.index[p]] > i:
                    append(&M.kept, i, position[long.index[p]], split.sign * long.values[p])
            continue
        for p in range(short.start[order.nodes[i]], short.start[order.nodes[i] + 1]):
            line = short.index[p]
            if split.node_of[line] == ELIMINATED:
                M.lines.index[rest[line].start] = i
                M.lines.values[rest[line].start] = split.sign * short.values[p]
                M.tails[tails] = rest[line]
                rest[line].start += 1
                tails += rest[line].start < rest[line].end
            elif position[split.node_of[line]] > i:
                append(&M.kept, i, position[split.node_of[line]], split.sign * short.values[p])
    M.tail_start[split.nodes] = tails
    rewind(arena, mark)
    return 0


cdef int expand_short_tails(Summands* M, const Factor* L, Arena* arena) except -1 nogil:
    """A loop over a few entries costs more to leave than to run: replace those by terms."""
    cdef Py_ssize_t count = 0, k
    cdef int s, j, p, t = 0, end, tails = 0, column
    cdef const Supernode* node
    cdef Tail tail
    for j in range(M.lines.count):
        k = min(length_of(&M.lines, j), SHORT_TAIL)
        count += k * (k - 1) // 2
    M.terms = <Term*>take(arena, count * sizeof(Term))
    M.term_start = <Py_ssize_t*>take(arena, (<Py_ssize_t>L.count + 1) * sizeof(Py_ssize_t))
    M.term_start[0] = count = 0
    for s in range(L.count):
        node = &L.supernodes[s]
        place_rows(L, node)
        for j in range(node.first, node.first + node.width):
            column, end = (j - node.first) * (node.top + node.below), M.tail_start[j + 1]
            while t < end:
                tail, t = M.tails[t], t + 1
                if tail.end - tail.start > SHORT_TAIL:
                    M.tails[tails] = tail
                    tails += 1
                    continue
                for p in range(tail.start + 1, tail.end):
                    M.terms[count] = Term(
                        column + L.place[M.lines.index[p]], tail.line,
                        M.lines.values[tail.start] * M.lines.values[p],
                    )
                    count += 1
            M.tail_start[j + 1] = tails
        M.term_start[s + 1] = count
    return 0


cdef int name_nodes(
    const Split* split, const Ordering* order, Reduced* self, Arena* arena
) except -1 nogil:
    cdef Mark mark = arena.top
    cdef int* position = positions(order, arena)
    cdef int node, line
    for node in range(split.short.lines.count):
        self.node_variable[position[node]] = split.short.start + node
        self.matrix.signs[position[node]] = 1
    for line in range(split.long.lines.count):
        node = split.node_of[line]
        if node != ELIMINATED:
            self.node_variable[position[node]] = split.long.start + line
            self.matrix.signs[position[node]] = -1
    rewind(arena, mark)
    return 0


cdef int new_reduced(
    const Split* split, const Ordering* order, const Factor* L, Reduced* out, Arena* arena
) except -1 nogil:
    cdef Summands* M = &out.matrix
    cdef const Compressed* long = &split.long.lines
    cdef int line, entries = 0, eliminated = long.count + split.short.lines.count - split.nodes
    for line in range(long.count):
        entries += length_of(long, line) * (split.node_of[line] == ELIMINATED)
    new_compressed(&M.lines, eliminated, entries, arena)
    new_compressed(&M.kept, split.nodes, long.start[long.count] - entries, arena)
    M.tails = <Tail*>take(arena, entries * sizeof(Tail))
    M.tail_start = ints(arena, <Py_ssize_t>split.nodes + 1)
    M.weights = doubles(arena, eliminated)
    M.signs, M.diagonal = doubles(arena, split.nodes), doubles(arena, split.nodes)
    out.node_variable, out.line_variable = ints(arena, split.nodes), ints(arena, eliminated)
    name_nodes(split, order, out, arena)
    sort_eliminated(split, out, arena)
    copy_entries(split, order, out, arena)
    return expand_short_tails(M, L, arena)


cdef inline void sweep_line(
    Sweep sweep, Summands M, Py_ssize_t k, Py_ssize_t q, Py_ssize_t start, Py_ssize_t length,
    const double* given, double* x, double* out,
) noexcept nogil:
    """Line k, which is variable q. `given` and `out` run over the variables, x over the nodes."""
    cdef const int* index = M.lines.index + start
    cdef const double* values = M.lines.values + start
    cdef double number = given[q]
    cdef Py_ssize_t p
    if sweep == WEIGH:
        M.weights[k] = number = 1 / number
        for p in range(length):
            x[index[p]] += number * values[p] * values[p]
    elif sweep == REDUCE:
        number *= M.weights[k]
        for p in range(length):
            x[index[p]] -= number * values[p]
    else:
        for p in range(length):
            number += values[p] * x[index[p]]
        out[q] = M.weights[k] * number


cdef inline void sweep_run(
    Sweep sweep, const Reduced* self, int length, const double* given, double* x, double* out
) noexcept nogil:
    cdef Summands M = self.matrix
    cdef Py_ssize_t k, first = self.longer_than[length - 1] if length else 0
    cdef Py_ssize_t start = M.lines.start[first]
    for k in range(first, self.longer_than[length]):
        sweep_line(sweep, M, k, self.line_variable[k], start, length, given, x, out)
        start += length


cdef inline void sweep_lines(
    Sweep sweep, const Reduced* self, const double* given, double* x, double* out
) noexcept nogil:
    cdef Summands M = self.matrix
    cdef Py_ssize_t k
    sweep_run(sweep, self, 0, given, x, out)
    sweep_run(sweep, self, 1, given, x, out)
    sweep_run(sweep, self, 2, given, x, out)
    sweep_run(sweep, self, 3, given, x, out)
    sweep_run(sweep, self, 4, given, x, out)
    sweep_run(sweep, self, 5, given, x, out)
    sweep_run(sweep, self, UNROLLED, given, x, out)
    for k in range(self.longer_than[<int>UNROLLED], M.lines.count):
        sweep_line(
            sweep, M, k, self.line_variable[k], M.lines.start[k], length_of(&M.lines, k),
            given, x, out,
        )


cdef void set_diagonal(Reduced* self, const double* D) noexcept nogil:
    cdef Py_ssize_t i
    for i in range(self.matrix.kept.count):
        self.matrix.diagonal[i] = self.matrix.signs[i] * D[self.node_variable[i]]
    sweep_lines(WEIGH, self, D, self.matrix.diagonal, NULL)


cdef void reduce_rhs(const Reduced* self, const double* rhs, double* x) noexcept nogil:
    cdef Py_ssize_t i
    for i in range(self.matrix.kept.count):
        x[i] = self.matrix.signs[i] * rhs[self.node_variable[i]]
    sweep_lines(REDUCE, self, rhs, x, NULL)


cdef void expand_solution(
    const Reduced* self, const double* rhs, double* x, double* out
) noexcept nogil:
    cdef Py_ssize_t i
    for i in range(self.matrix.kept.count):
        out[self.node_variable[i]] = x[i]
    sweep_lines(EXPAND, self, rhs, x, out)
