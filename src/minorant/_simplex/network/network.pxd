# A least-cost flow problem: each node sends out its supply, and each flow keeps to its bounds.
#
# One more node, the ground, has the number `nodes` and takes whatever is left. Every other node v
# has its own arc to or from the ground, with the number `arcs + v`. These stand for an LP's logical
# variables, so its bases are the spanning trees. An arc's reduced cost is cost + π[tail] − π[head].

from minorant._base.status cimport AT_LOWER, AT_UPPER

cdef enum:
    DENSE_DEGREE = 20  # from this many arcs to a node, passes over them cost more than the pivots

cdef struct Network:
    int nodes, arcs
    int width  # see width.pxd
    const int* tail  # these four per arc, with the nodes' own
    const int* head
    const double* lower
    const double* upper
    const double* cost  # per arc, without the nodes' own
    const double* own_cost  # these three per node
    double* supply
    # No flow can enter or leave an island, so one of its balances is redundant. An island has the
    # number of one of its nodes. Other nodes have −1.
    int* island


cdef inline bint is_dense(const Network* self) noexcept nogil:
    return self.arcs >= <double>DENSE_DEGREE * (self.nodes + 1)


cdef inline double cost_of(const Network* self, int arc) noexcept nogil:
    return self.cost[arc] if arc < self.arcs else self.own_cost[arc - self.arcs]


cdef inline double resting_flow(const Network* self, int arc, int status) noexcept nogil:
    return self.lower[arc] if status == AT_LOWER else self.upper[arc] if status == AT_UPPER else 0


cdef inline double net_supply(const Network* self, int node) noexcept nogil:
    """Of a node on an island, whose own arc is fixed."""
    cdef int own = self.arcs + node
    return self.supply[node] + (self.lower[own] if self.head[own] == node else -self.lower[own])
