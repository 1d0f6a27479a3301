"""Nested dissection (George, 1973), for the top few levels.

Minimum fill then orders the domains, and after them all the separators together: the multisection
of Ashcraft and Liu (1998).
"""

from libc.string cimport memset

from minorant._base.arena cimport Arena, Mark, has_memory_for, ints, rewind, take
from minorant._base.watch cimport Watch, expired
from minorant._linalg.sparse.ordering cimport Graph, dense_degree
from minorant._linalg.sparse.separator cimport SEPARATOR, find_separator

cdef enum:
    OUTSIDE = -1
    DOMAINS = 16  # a part is left whole once it is this many times smaller than the graph
    SMALLEST_PART = 200  # or has only this many nodes
    MAX_LEVELS = 10

cdef struct Dissection:
    Graph graph
    char* separates
    int trials
    int* local  # each node's number in the part at hand; outside it, negative
    int parts  # so far
    int domain_size
    double entries  # of the factor, in the separators' columns
    Arena* arena
    Watch* watch


cdef int gather_component(
    Dissection* self, int seed, int* found, Graph* out, int* border
) noexcept nogil:
    """Search breadth first from a node, up to the separators, whose nodes `border` counts."""
    cdef int k = 0, p, other, used = 0, count = 1
    self.parts += 1
    found[0], self.local[seed], border[0] = seed, 0, 0
    while k < count:
        out.start[k] = used
        for p in range(self.graph.start[found[k]], self.graph.start[found[k] + 1]):
            other = self.graph.index[p]
            if self.separates[other]:
                border[0] += self.local[other] != ~self.parts
                self.local[other] = ~self.parts
                continue
            if self.local[other] < 0:
                found[count], self.local[other] = other, count
                count += 1
            out.index[used] = self.local[other]
            used += 1
        k += 1
    out.nodes, out.start[count] = count, used
    return count


cdef bint cut_component(Dissection* self, Graph part, const int* nodes, int border) except -1 nogil:
    cdef char* side = <char*>take(self.arena, part.nodes)
    cdef double size = 0
    cdef int k, trials = self.trials if part.nodes > self.graph.nodes // 4 else 1
    find_separator(part, trials, side, self.arena)
    for k in range(part.nodes):
        if side[k] == SEPARATOR:
            self.separates[nodes[k]] = True
            size += 1
    self.entries += size * (size / 2 + border)
    return not expired(self.watch) and has_memory_for(self.arena, self.entries * sizeof(double))


cdef int cut_level(Dissection* self, Graph part, int* nodes) except -2 nogil:
    """Cut each large component. Gives their number, or −1 to give up."""
    cdef int seed, border, cut = 0
    cdef Mark mark = self.arena.top
    memset(self.local, OUTSIDE, self.graph.nodes * sizeof(int))
    for seed in range(self.graph.nodes):
        if not self.separates[seed] and self.local[seed] < 0:
            if gather_component(self, seed, nodes, &part, &border) > self.domain_size:
                if not cut_component(self, part, nodes, border):
                    return -1
                rewind(self.arena, mark)
                cut += 1
    return cut


cdef bint dissect(
    Graph graph, int trials, char* separates, Arena* arena, Watch* watch
) except -1 nogil:
    cdef Mark mark = arena.top
    cdef int node, _, cut = 0, domain_size = max(graph.nodes // DOMAINS, <int>SMALLEST_PART)
    cdef Dissection self = Dissection(
        graph, separates, trials, ints(arena, graph.nodes), 0, domain_size, 0, arena, watch
    )
    cdef Graph part = Graph(
        0, ints(arena, <Py_ssize_t>graph.nodes + 1), ints(arena, graph.start[graph.nodes])
    )
    cdef int* nodes = ints(arena, graph.nodes)
    cdef double dense = dense_degree(graph)
    for node in range(graph.nodes):
        separates[node] = graph.start[node + 1] - graph.start[node] > dense
    for _ in range(MAX_LEVELS):
        cut = cut_level(&self, part, nodes)
        if cut <= 0:
            break
    rewind(arena, mark)
    return cut >= 0
