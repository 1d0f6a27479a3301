"""The phases of the network simplex method, and its loop."""

from libc.math cimport frexp, ldexp
from libc.string cimport memchr, memset

from minorant._base.arena cimport Arena, ints, take
from minorant._base.ending cimport (
    INACCURATE, ITERATION_LIMIT, OPTIMAL, TIME_LIMIT, UNBOUNDED, UNDECIDED,
)
from minorant._base.precision cimport ROUNDING
from minorant._base.status cimport AT_LOWER, AT_ZERO, BASIC
from minorant._base.watch cimport expired
from minorant._kernels.vector cimport largest_size
from minorant._simplex.network.network cimport Network, cost_of
from minorant._simplex.network.pivot cimport pivot
from minorant._simplex.network.pricing cimport find_entering, replace_move
from minorant._simplex.network.state cimport (
    Move, Moves, NetworkSimplex, append_move, move_at, move_of, reduced_cost, reverse, set_move,
)
from minorant._simplex.network.tree cimport (
    ARTIFICIAL, SpanningTree, TreeArc, find_potentials, new_tree, renumber,
)

cdef const double LARGEST_PENALTY = 1e200  # so that no sum of potentials overflows
# The tree is renumbered after this many times the work that renumbering takes.
cdef const double REFRESH_SPACING = 25
# A phase with this many pivots for each arc and node is following rounding errors.
cdef const double WANDERING_PIVOTS = 100
cdef const int WATCH_SPACING = 64  # pivots, the cheapest of which take about as long as the clock
cdef const double RECENT_PIVOTS = 64  # in the mean of their work


cdef bint new_network_simplex(
    NetworkSimplex* self, const Network* network, Arena* arena
) except -1 nogil:
    """The penalty is above the cost of any path, and a power of two keeps whole costs exact."""
    cdef int exponent, count = network.nodes + 1
    cdef double longest = count * max(
        largest_size(network.arcs, network.cost), largest_size(network.nodes, network.own_cost)
    )
    if not longest < LARGEST_PENALTY:
        return False
    frexp(longest, &exponent)
    memset(self, 0, sizeof(NetworkSimplex))
    self.network, self.penalty = network, ldexp(1, exponent + 1)
    self.place, self.anchor = ints(arena, count), ints(arena, count)
    self.paths = ints(arena, 2 * <Py_ssize_t>count)
    self.status = <signed char*>take(arena, <size_t>network.arcs + network.nodes)
    new_tree(&self.tree, count, arena)
    return True


cdef void restore_order(NetworkSimplex* self) noexcept nogil:
    cdef SpanningTree* tree = &self.tree
    cdef Moves moves = self.moves
    cdef int k
    renumber(tree)
    for k in range(tree.count):
        self.place[tree.node[k]] = k
    for k in range(moves.count):
        moves.tail[k], moves.head[k] = tree.moved[moves.tail[k]], tree.moved[moves.head[k]]


cdef void refresh(NetworkSimplex* self) noexcept nogil:
    """Rid the potentials of their drift. A dense network keeps its numbers, for its fans."""
    if self.waiting.cost == NULL:
        restore_order(self)
    find_potentials(&self.tree)
    self.tolerance = ROUNDING * largest_size(self.tree.count, self.tree.potential)
    self.work += refresh_work(self)


cdef inline double refresh_work(const NetworkSimplex* self) noexcept nogil:
    return self.moves.count + 8.0 * self.tree.count


cdef inline int limit_reached(NetworkSimplex* self) except -1 nogil:
    if self.pivots >= self.most_pivots:
        return ITERATION_LIMIT
    return TIME_LIMIT if self.pivots % WATCH_SPACING == 0 and expired(self.watch) else UNDECIDED


cdef int pivot_for_a_while(NetworkSimplex* self) except -1 nogil:
    """OPTIMAL if no listed move gains, by potentials that may have drifted."""
    cdef Moves* moves = &self.moves
    cdef double before, until = self.work + REFRESH_SPACING * refresh_work(self)
    cdef Move move
    cdef int k, ending
    while self.work < until:
        k = find_entering(self)
        if k < 0:
            return OPTIMAL
        ending = limit_reached(self)
        if ending != UNDECIDED:
            return ending
        move, before = move_at(moves, k), self.work
        if not pivot(self, &move, self.network.upper[move.arc] - self.network.lower[move.arc], 0):
            self.unblocked = move
            return UNBOUNDED
        self.pivot_work += (self.work - before - self.pivot_work) / RECENT_PIVOTS
        replace_move(self, k, move)
    return UNDECIDED


cdef int optimise_flow(NetworkSimplex* self) except -1 nogil:
    cdef double size = <double>self.network.arcs + self.tree.count
    cdef double most = self.pivots + WANDERING_PIVOTS * size
    cdef long long before
    cdef int ending
    while self.pivots < most:
        if expired(self.watch):
            return TIME_LIMIT
        if self.work > self.most_work:
            return UNDECIDED
        refresh(self)
        before, ending = self.pivots, pivot_for_a_while(self)
        if ending == OPTIMAL:
            if self.pivots == before:
                return OPTIMAL
        elif ending != UNDECIDED:
            return ending
    return INACCURATE


cdef int push(NetworkSimplex* self, int arc) noexcept nogil:
    """An arc at zero, inside its bounds, goes to one of them or into the tree. It stays only if
    it closes a cycle of free arcs that costs nothing."""
    cdef double room = self.network.upper[arc], back = -self.network.lower[arc]
    cdef Move move = move_of(self, arc)
    if reduced_cost(self, move) > 0:
        move, room, back = reverse(move), back, room
    if not pivot(self, &move, room, back):
        if reduced_cost(self, move) < -self.tolerance:
            self.unblocked = move
            return UNBOUNDED
        move = reverse(move)
        if not pivot(self, &move, back, room):
            return UNDECIDED
    if move.arc >= 0:
        append_move(&self.moves, move)
    return UNDECIDED


cdef int push_loose_arcs(NetworkSimplex* self) except -1 nogil:
    cdef int arc, ending, total = self.network.arcs + self.network.nodes
    self.tolerance = ROUNDING * largest_size(self.tree.count, self.tree.potential)
    for arc in range(total if memchr(self.status, AT_ZERO, total) else 0):
        if self.status[arc] == AT_ZERO and self.work <= self.most_work:
            ending = limit_reached(self)
            ending = push(self, arc) if ending == UNDECIDED else ending
            if ending != UNDECIDED:
                return ending
    return UNDECIDED


cdef bint retire_artificials(NetworkSimplex* self) noexcept nogil:
    cdef const Network* network = self.network
    cdef SpanningTree* tree = &self.tree
    cdef int k, own, kept = 0
    cdef double width, cost
    cdef bint is_up
    if self.artificials == 0:
        return False
    for k in range(tree.root):
        if tree.branch[k].arc == ARTIFICIAL:
            own = network.arcs + tree.node[k]
            is_up = network.tail[own] == tree.node[k]
            width = network.upper[own] - network.lower[own]
            cost = cost_of(network, own) if is_up else -cost_of(network, own)
            if is_up == (self.status[own] == AT_LOWER):
                tree.branch[k] = TreeArc(width, 0, cost, own)
            else:
                tree.branch[k] = TreeArc(0, width, cost, own)
            self.status[own] = BASIC
    for k in range(self.moves.count):
        set_move(&self.moves, kept, move_at(&self.moves, k))
        kept += self.status[self.moves.arc[k]] != BASIC
    self.moves.count, self.artificials = kept, 0
    return True
