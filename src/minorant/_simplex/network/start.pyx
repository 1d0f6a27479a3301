"""The first tree: that of a given basis, or the star of the nodes' own arcs.

An arc that cannot carry its subtree's excess rests on a bound, and an artificial arc takes what is
left to the root.
"""

from libc.math cimport INFINITY, fabs
from libc.string cimport memset

from minorant._base.arena cimport Arena, Mark, doubles, int_zeros, ints, rewind
from minorant._base.precision cimport ROUNDING
from minorant._base.status cimport AT_LOWER, AT_UPPER, AT_ZERO, BASIC
from minorant._kernels.vector cimport copy, largest_size
from minorant._simplex.network.network cimport Network, cost_of, net_supply, resting_flow
from minorant._simplex.network.state cimport NetworkSimplex
from minorant._simplex.network.tree cimport (
    ARTIFICIAL, SpanningTree, TreeArc, find_potentials, thread,
)

cdef struct Forest:  # per node
    int* leader  # for union-find
    int* degree
    int* arcs  # the exclusive or of its arcs' numbers, which names the last one that is left


cdef inline int nearest_rest(double lower, double upper) noexcept nogil:
    return AT_LOWER if lower >= 0 or lower == upper else AT_UPPER if upper <= 0 else AT_ZERO


cdef inline int find_leader(int* leader, int v) noexcept nogil:
    while leader[v] != v:
        leader[v] = leader[leader[v]]
        v = leader[v]
    return v


cdef bint grow(Forest* forest, const Network* network, int arc) noexcept nogil:
    """False if the arc would close a cycle."""
    cdef int tail = network.tail[arc], head = network.head[arc]
    cdef int first = find_leader(forest.leader, tail), second = find_leader(forest.leader, head)
    if first == second:
        return False
    forest.leader[first] = second
    forest.degree[tail], forest.arcs[tail] = forest.degree[tail] + 1, forest.arcs[tail] ^ arc
    forest.degree[head], forest.arcs[head] = forest.degree[head] + 1, forest.arcs[head] ^ arc
    return True


cdef void choose_arcs(NetworkSimplex* self, Forest* forest, bint is_warm) noexcept nogil:
    """The basic arcs that make no cycle, and own arcs where they do not span."""
    cdef const Network* network = self.network
    cdef const double* lower = network.lower
    cdef const double* upper = network.upper
    cdef signed char* status = self.status
    cdef int arc, total = network.arcs + network.nodes
    for arc in range(total):
        if not (is_warm and (
            status[arc] == AT_LOWER and lower[arc] > -INFINITY
            or status[arc] == AT_UPPER and upper[arc] < INFINITY
            or status[arc] == BASIC and grow(forest, network, arc)
        )):
            status[arc] = nearest_rest(lower[arc], upper[arc])
    for arc in range(network.arcs, total):
        if status[arc] != BASIC and grow(forest, network, arc):
            status[arc] = BASIC


cdef void choose_anchors(NetworkSimplex* self) noexcept nogil:
    """The largest supply, so that no small one is lost in the rounding errors of the rest."""
    cdef const Network* network = self.network
    cdef int v, island
    memset(self.anchor, -1, network.nodes * sizeof(int))
    for v in range(network.nodes):
        island = network.island[v]
        if island >= 0 and self.status[network.arcs + v] == BASIC and (
            self.anchor[island] < 0
            or fabs(net_supply(network, v)) > fabs(net_supply(network, self.anchor[island]))
        ):
            self.anchor[island] = v


cdef inline bint is_anchor(const NetworkSimplex* self, int v) noexcept nogil:
    return self.network.island[v] >= 0 and self.anchor[self.network.island[v]] == v


cdef void find_excess(const NetworkSimplex* self, double* excess, double* flow) noexcept nogil:
    cdef Network network = self.network[0]
    cdef const signed char* status = self.status
    cdef int arc
    cdef double amount
    copy(network.nodes, network.supply, excess)
    excess[network.nodes] = 0
    for arc in range(network.arcs + network.nodes):
        amount = resting_flow(&network, arc, status[arc])
        if flow != NULL and arc < network.arcs:
            flow[arc] = amount
        if amount != 0:
            excess[network.tail[arc]] -= amount
            excess[network.head[arc]] += amount


cdef double attach(
    NetworkSimplex* self, int v, int arc, int parent, double excess, double noise, bint is_warm
) noexcept nogil:
    """Gives what reaches the parent. A given basis keeps its degenerate arcs, as it may be optimal.
    A fresh tree lets every node send flow to the root."""
    cdef const Network* network = self.network
    cdef bint is_up = network.tail[arc] == v
    cdef double least = network.lower[arc] if is_up else -network.upper[arc]
    cdef double most = network.upper[arc] if is_up else -network.lower[arc]
    cdef double cost = cost_of(network, arc) if is_up else -cost_of(network, arc)
    if parent == network.nodes and is_anchor(self, v):
        least, most = -INFINITY, INFINITY
    cdef double sent = min(max(excess, least), most), rest = excess - sent
    if fabs(rest) <= noise if is_warm else rest == 0 and sent < most:
        self.tree.ancestry[v].parent = parent
        self.tree.branch[v] = TreeArc(most - sent, sent - least, cost, arc)
        return sent
    self.status[arc] = AT_UPPER if least < most and (sent == most) == is_up else AT_LOWER
    self.artificials += 1
    if rest >= 0:
        self.tree.branch[v] = TreeArc(INFINITY, rest, self.penalty, ARTIFICIAL)
    else:
        self.tree.branch[v] = TreeArc(-rest, INFINITY, -self.penalty, ARTIFICIAL)
    return sent


cdef int peel(
    NetworkSimplex* self, Forest* forest, bint is_warm, int* order, Arena* arena
) except -1 nogil:
    """Attach the leaves, one after another, and list them."""
    cdef const Network* network = self.network
    cdef int first, v, arc, parent, count = 0
    cdef double* excess = doubles(arena, network.nodes + 1)
    find_excess(self, excess, NULL)
    cdef double noise = ROUNDING * largest_size(network.nodes, excess)
    for first in range(network.nodes):
        v = first
        while v != network.nodes and forest.degree[v] == 1:
            arc = forest.arcs[v]
            parent = network.tail[arc] ^ network.head[arc] ^ v
            forest.degree[v], forest.degree[parent] = 0, forest.degree[parent] - 1
            forest.arcs[parent] ^= arc
            excess[parent] += attach(self, v, arc, parent, excess[v], noise, is_warm)
            order[count], count, v = v, count + 1, parent
    return 0


cdef int plant_tree(NetworkSimplex* self, bint is_warm, Arena* arena) except -1 nogil:
    cdef SpanningTree* tree = &self.tree
    cdef Mark mark = arena.top
    cdef int v, count = tree.count
    cdef Forest forest
    cdef int* order = ints(arena, count)
    forest = Forest(ints(arena, count), int_zeros(arena, count), int_zeros(arena, count))
    for v in range(count):
        forest.leader[v] = self.place[v] = tree.node[v] = v
        tree.ancestry[v].parent = tree.root
    tree.ancestry[tree.root].parent, tree.branch[tree.root] = -1, TreeArc(0, 0, 0, ARTIFICIAL)
    choose_arcs(self, &forest, is_warm)
    choose_anchors(self)
    peel(self, &forest, is_warm, order, arena)
    thread(tree, order)
    find_potentials(tree)
    rewind(arena, mark)
    return 0
