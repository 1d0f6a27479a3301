"""How wide a network is."""

from minorant._base.arena cimport Arena, Mark, ints, rewind, take_zeroed
from minorant._simplex.network.network cimport Network, is_dense

cdef struct Adjacency:
    Py_ssize_t* start  # per node, with the ground
    int* neighbours


cdef int find_adjacency(Adjacency* self, const Network* network, Arena* arena) except -1 nogil:
    cdef int v, arc, tail, head
    cdef Py_ssize_t* start = <Py_ssize_t*>take_zeroed(
        arena, (network.nodes + 2) * sizeof(Py_ssize_t)
    )
    self.start, self.neighbours = start, ints(arena, 2 * <Py_ssize_t>network.arcs)
    for arc in range(network.arcs):
        start[network.tail[arc]] += 1
        start[network.head[arc]] += 1
    for v in range(network.nodes + 1):
        start[v + 1] += start[v]
    for arc in range(network.arcs):  # each start runs back from its node's end
        tail, head = network.tail[arc], network.head[arc]
        start[tail] -= 1
        self.neighbours[start[tail]] = head
        start[head] -= 1
        self.neighbours[start[head]] = tail
    return 0


cdef int widest_level(Adjacency graph, int first, char* is_seen, int* queue) noexcept nogil:
    cdef int v, w, done = 0, level_end, end = 1, width = 0
    queue[0], is_seen[first] = first, True
    while done < end:
        width, level_end = max(width, end - done), end
        for v in queue[done:level_end]:
            for w in graph.neighbours[graph.start[v]:graph.start[v + 1]]:
                if not is_seen[w]:
                    queue[end], is_seen[w], end = w, True, end + 1
        done = level_end
    return width


cdef int find_width(const Network* network, Arena* arena) except -1 nogil:
    if is_dense(network):
        return network.nodes
    cdef Mark mark = arena.top
    cdef Adjacency graph
    cdef char* is_seen = <char*>take_zeroed(arena, network.nodes + 1)
    cdef int* queue = ints(arena, network.nodes)
    cdef int v, width = 0
    find_adjacency(&graph, network, arena)
    is_seen[network.nodes] = True
    for v in range(network.nodes):
        if not is_seen[v]:
            width = max(width, widest_level(graph, v, is_seen, queue))
    rewind(arena, mark)
    return width
