"""Flows, potentials and certificates from a spanning tree."""

from libc.float cimport DBL_EPSILON
from libc.math cimport INFINITY, fabs

from minorant._base.arena cimport Arena, doubles, zeros
from minorant._base.precision cimport ROUNDING
from minorant._kernels.vector cimport fill
from minorant._simplex.network.network cimport Network
from minorant._simplex.network.start cimport find_excess
from minorant._simplex.network.state cimport Move, NetworkSimplex, is_forward, points_up
from minorant._simplex.network.tree cimport ARTIFICIAL, SpanningTree, TreeArc


cdef inline double within(double flow, double lower, double upper, double noise) noexcept nogil:
    return lower if flow - lower <= noise else upper if upper - flow <= noise else flow


cdef int read_tree(
    const NetworkSimplex* self, double* flow, double* potential, Arena* arena
) except -1 nogil:
    """From the leaves up. What an arc cannot carry stays at its node, so no error travels."""
    cdef const Network* network = self.network
    cdef const SpanningTree* tree = &self.tree
    cdef double* excess = doubles(arena, tree.count)
    cdef double* largest = zeros(arena, tree.count)  # of the flows that meet at a node
    cdef int v, parent, arc, place = tree.previous[tree.root]
    cdef double sign, amount
    find_excess(self, excess, flow)
    while place != tree.root:
        v, parent = tree.node[place], tree.node[tree.ancestry[place].parent]
        arc, sign = tree.branch[place].arc, 1 if points_up(self, place) else -1
        amount = within(
            sign * excess[v], network.lower[arc], network.upper[arc], 4 * DBL_EPSILON * largest[v]
        )
        excess[parent] += sign * amount
        largest[parent] = max(largest[parent], fabs(amount))
        potential[v] = tree.potential[place]
        if arc < network.arcs:
            flow[arc] = amount
        place = tree.previous[place]
    return 0


cdef void read_cycle(const NetworkSimplex* self, double* flow) noexcept nogil:
    cdef const Network* network = self.network
    cdef const SpanningTree* tree = &self.tree
    cdef Move move = self.unblocked
    cdef int place, arc = move.arc
    cdef bint is_down
    fill(network.arcs, 0, flow)
    if arc < network.arcs:
        flow[arc] = 1 if is_forward(self, move) else -1
    while move.tail != move.head:
        is_down = tree.ancestry[move.tail].size < tree.ancestry[move.head].size
        place = move.tail if is_down else move.head
        if 0 <= tree.branch[place].arc < network.arcs:
            flow[tree.branch[place].arc] = -1 if points_up(self, place) == is_down else 1
        if is_down:
            move.tail = tree.ancestry[place].parent
        else:
            move.head = tree.ancestry[place].parent


cdef double largest_flow(const SpanningTree* tree) noexcept nogil:
    """That a tree arc has, counted from the nearer bound."""
    cdef double most = 0, room
    cdef int place
    for place in range(tree.root):
        room = min(tree.branch[place].up, tree.branch[place].down)
        most = max(most, room if room < INFINITY else 0)
    return most


cdef bint read_cut(const NetworkSimplex* self, double side, double* potential) noexcept nogil:
    """The penalty dwarfs the costs, so any arc that could relieve those nodes would gain."""
    cdef const SpanningTree* tree = &self.tree
    cdef const TreeArc* branch
    cdef double left = 0
    cdef int place
    for place in range(tree.root):
        branch = &tree.branch[place]
        if branch.arc == ARTIFICIAL and side * branch.cost > 0:
            left += min(branch.up, branch.down)
        potential[tree.node[place]] = -side * (side * tree.potential[place] < -self.penalty / 2)
    return left > ROUNDING * largest_flow(tree)
