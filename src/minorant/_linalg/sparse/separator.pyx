"""A small vertex separator, by the multilevel method (Karypis and Kumar, 1998).

The graph is coarsened along its heavy edges until it is tiny. A separator is grown there, and
improved on the way back by the moves of Fiduccia and Mattheyses, towards one side at a time.
"""

from libc.math cimport INFINITY
from libc.stdlib cimport abs
from libc.string cimport memcpy, memset

from minorant._base.arena cimport Arena, Mark, ints, rewind, take
from minorant._linalg.sparse.ordering cimport Graph

# A separator costs its weight, times 1 + this·(the sides' difference)/(the heaviest side allowed).
cdef const double IMBALANCE_COST = 0.3
# A side is allowed this share of the graph. Any excess costs more than a separator could save.
cdef const double HEAVIEST_SIDE = 0.6
cdef const double EXCESS_COST = 4
# Coarsening ends once it keeps this share of the nodes.
cdef const double COARSENING_STALL = 0.9

cdef enum:
    NONE = -1
    COARSEST = 100  # nodes
    SEEDS = 6  # from which a separator is grown
    PATIENCE = 1000  # the most moves without a gain that a pass makes
    MAX_PASSES = 10

# Even trials coarsen by pairs where they can, and odd ones by larger clusters. The first two visit
# the nodes in order, and the others at a stride: a prime beyond any count of nodes.
cdef const long long STRIDE = 2654435761LL
cdef const int CLUSTER_PENALTY = 100  # on a neighbour that has a mate, in an even trial

cdef struct Level:
    Graph graph
    int* weights
    int* edge_weights  # or NULL, for ones

cdef struct Candidate:
    int gain, node

cdef struct Bisection:
    Level level
    char* side
    int weight[3]
    double heaviest_side
    int heaviest_node  # that coarsening makes
    int trial
    int* members  # of the separator; in a pass, all that have been in it
    int count
    Candidate* heap
    int* slot  # of each node in the heap, or NONE
    int queued
    int* moves  # a node that left the separator, or the complement of one that entered it


cdef inline void put(Bisection* self, int slot, Candidate candidate) noexcept nogil:
    self.heap[slot], self.slot[candidate.node] = candidate, slot


cdef inline void sift_up(Bisection* self, int slot, Candidate candidate) noexcept nogil:
    while slot and self.heap[(slot - 1) >> 1].gain <= candidate.gain:
        put(self, slot, self.heap[(slot - 1) >> 1])
        slot = (slot - 1) >> 1
    put(self, slot, candidate)


cdef inline int pop_best(Bisection* self) noexcept nogil:
    cdef int child = 1, slot = 0, best = self.heap[0].node
    self.queued -= 1
    cdef Candidate last = self.heap[self.queued]
    while child < self.queued:
        child += self.heap[child + 1].gain > self.heap[child].gain
        if self.heap[child].gain <= last.gain:
            break
        put(self, slot, self.heap[child])
        slot, child = child, 2 * child + 1
    put(self, slot, last)
    self.slot[best] = NONE
    return best


cdef inline void move(Bisection* self, int node, int side) noexcept nogil:
    self.weight[<int>self.side[node]] -= self.level.weights[node]
    self.weight[side] += self.level.weights[node]
    self.side[node] = side


cdef inline void offer(Bisection* self, int node, int losing, bint is_new) noexcept nogil:
    """Queue a separator node. If it leaves, its neighbours on the losing side take its place."""
    cdef Graph graph = self.level.graph
    cdef const int* weights = self.level.weights
    cdef int p, other, slot, gain = weights[node]
    for p in range(graph.start[node], graph.start[node + 1]):
        other = graph.index[p]
        gain -= weights[other] * (self.side[other] == losing)
        slot = self.slot[other]
        if is_new and slot != NONE:
            sift_up(self, slot, Candidate(self.heap[slot].gain + weights[node], other))
    self.queued += 1
    sift_up(self, self.queued - 1, Candidate(gain, node))


cdef inline double cost_of(const Bisection* self) noexcept nogil:
    cdef double excess = max(max(self.weight[0], self.weight[1]) - self.heaviest_side, 0.0)
    cdef double imbalance = abs(self.weight[0] - self.weight[1]) / self.heaviest_side
    return self.weight[<int>SEPARATOR] * (1 + IMBALANCE_COST * imbalance) + EXCESS_COST * excess


cdef void undo_moves(Bisection* self, int start, int end, int losing) noexcept nogil:
    cdef int k, node, kept = 0
    for k in range(end - 1, start - 1, -1):
        node = self.moves[k]
        move(self, node if node >= 0 else ~node, SEPARATOR if node >= 0 else losing)
    for k in range(self.count):
        self.members[kept] = node = self.members[k]
        self.slot[node] = NONE
        kept += self.side[node] == SEPARATOR
    self.count = kept


cdef bint make_pass(Bisection* self, int gaining, int patience) noexcept nogil:
    """Move the best node to one side, again and again, and go back to the best state on the way."""
    cdef Graph graph = self.level.graph
    cdef int k, p, node, moves = 0, best_moves = 0, idle = 0, losing = 1 - gaining
    cdef double best = cost_of(self)
    self.queued = 0
    for k in range(self.count):
        offer(self, self.members[k], losing, False)
    while self.queued and idle < patience and self.weight[gaining] < self.heaviest_side:
        self.moves[moves] = node = pop_best(self)
        moves += 1
        move(self, node, gaining)
        for p in range(graph.start[node], graph.start[node + 1]):
            if self.side[graph.index[p]] == losing:
                self.members[self.count], self.moves[moves] = graph.index[p], ~graph.index[p]
                self.count, moves = self.count + 1, moves + 1
                move(self, graph.index[p], SEPARATOR)
                offer(self, graph.index[p], losing, True)
        idle += 1
        if cost_of(self) < best:
            best, best_moves, idle = cost_of(self), moves, 0
    undo_moves(self, best_moves, moves, losing)
    return best_moves > 0


cdef void start_from(Bisection* self, Level level, char* side) noexcept nogil:
    cdef int node
    self.level, self.side = level, side
    self.weight[0] = self.weight[1] = self.weight[2] = self.count = 0
    for node in range(level.graph.nodes):
        self.weight[<int>side[node]] += level.weights[node]
        self.members[self.count] = node
        self.count += side[node] == SEPARATOR


cdef void improve(Bisection* self) noexcept nogil:
    cdef int k, failures = 0, lighter = self.weight[1] < self.weight[0]
    for k in range(MAX_PASSES):
        failures += 1
        if make_pass(self, (lighter + k) & 1, min(3 * self.count, <int>PATIENCE)):
            failures = 0
        if failures == 2:
            break


cdef int grow_separator(Bisection* self, Level level, char* side, Arena* arena) except -1 nogil:
    cdef int seed, nodes = level.graph.nodes
    cdef char* trial = <char*>take(arena, nodes)
    cdef double best = INFINITY
    for seed in range(SEEDS):
        memset(trial, 1, nodes)
        trial[<Py_ssize_t>nodes * seed // SEEDS] = SEPARATOR
        start_from(self, level, trial)
        make_pass(self, 0, nodes)
        improve(self)
        if cost_of(self) < best:
            best = cost_of(self)
            memcpy(side, trial, nodes)
    return 0


cdef inline int choose_mate(
    const Bisection* self, Level fine, int node, const int* cluster_of, const int* weights
) noexcept nogil:
    """The neighbour with the heaviest edge for the weight of its cluster, or the node itself."""
    cdef int p, other, mate = node, room = self.heaviest_node - fine.weights[node]
    cdef long long weight, edge, best_edge = 0, best_weight = 1
    for p in range(fine.graph.start[node], fine.graph.start[node + 1]):
        other, edge = fine.graph.index[p], fine.edge_weights[p] if fine.edge_weights else 1
        weight = fine.weights[other] if cluster_of[other] == NONE else weights[cluster_of[other]]
        if weight <= room:
            if cluster_of[other] != NONE and self.trial % 2 == 0:
                weight *= CLUSTER_PENALTY
            if edge * best_weight > best_edge * weight:
                mate, best_edge, best_weight = other, edge, weight
    return mate


cdef int cluster(const Bisection* self, Level fine, int* cluster_of, int* weights) noexcept nogil:
    """Join each node to a neighbour, or to its cluster. Gives the number of clusters."""
    cdef Graph graph = fine.graph
    cdef int _, mate, count = 0, node = graph.nodes - 1
    cdef int stride = <int>(STRIDE % graph.nodes) if self.trial > 1 else 1
    memset(cluster_of, NONE, graph.nodes * sizeof(int))
    for _ in range(graph.nodes):
        node += stride - (graph.nodes if node + stride >= graph.nodes else 0)
        if cluster_of[node] != NONE:
            continue
        mate = choose_mate(self, fine, node, cluster_of, weights)
        if cluster_of[mate] == NONE:
            cluster_of[mate], weights[count] = count, fine.weights[mate]
            count += 1
        if mate != node:
            cluster_of[node] = cluster_of[mate]
            weights[cluster_of[mate]] += fine.weights[node]
    return count


cdef int contract(Level fine, const int* cluster_of, Level* out, Arena* arena) except -1 nogil:
    """Give the clusters their edges."""
    cdef int c, node, p, other, used = 0, count = out.graph.nodes
    cdef int* start = ints(arena, <Py_ssize_t>count + 1)
    cdef int* index = ints(arena, <Py_ssize_t>fine.graph.start[fine.graph.nodes] + 1)
    cdef int* edges = ints(arena, <Py_ssize_t>fine.graph.start[fine.graph.nodes] + 1)
    cdef int* first = <int*>memset(ints(arena, count), NONE, count * sizeof(int))
    cdef int* entry = <int*>memset(ints(arena, count), NONE, count * sizeof(int))
    cdef int* next = ints(arena, fine.graph.nodes)
    cdef int at
    for node in range(fine.graph.nodes - 1, -1, -1):
        next[node], first[cluster_of[node]] = first[cluster_of[node]], node
    for c in range(count):
        start[c], node = used, first[c]
        while node != NONE:
            for p in range(fine.graph.start[node], fine.graph.start[node + 1]):
                other = cluster_of[fine.graph.index[p]]
                if other != c:
                    index[used], edges[used] = other, 0
                    entry[other] = at = used if entry[other] < start[c] else entry[other]
                    edges[at] += fine.edge_weights[p] if fine.edge_weights else 1
                    used += at == used
            node = next[node]
    start[count] = used
    out.graph.start, out.graph.index, out.edge_weights = start, index, edges
    return 0


cdef int bisect(Bisection* self, Level level, char* side, Arena* arena) except -1 nogil:
    cdef int node, nodes = level.graph.nodes
    if nodes <= COARSEST:
        return grow_separator(self, level, side, arena)
    cdef Level coarse
    cdef int* cluster_of = ints(arena, nodes)
    coarse.weights = ints(arena, nodes)
    coarse.graph.nodes = cluster(self, level, cluster_of, coarse.weights)
    if coarse.graph.nodes > COARSENING_STALL * nodes:
        return grow_separator(self, level, side, arena)
    cdef char* coarse_side = <char*>take(arena, coarse.graph.nodes)
    contract(level, cluster_of, &coarse, arena)
    bisect(self, coarse, coarse_side, arena)
    for node in range(nodes):
        side[node] = coarse_side[cluster_of[node]]
    start_from(self, level, side)
    improve(self)
    return 0


cdef int find_separator(Graph graph, int trials, char* side, Arena* arena) except -1 nogil:
    cdef Mark mark = arena.top
    cdef Bisection self
    cdef Level level = Level(graph, ints(arena, graph.nodes), NULL)
    cdef int node, trial
    self.members, self.slot = ints(arena, graph.nodes), ints(arena, graph.nodes)
    self.heaviest_side = HEAVIEST_SIDE * graph.nodes
    self.moves = ints(arena, 2 * <Py_ssize_t>graph.nodes)
    self.heap = <Candidate*>take(arena, graph.nodes * sizeof(Candidate))
    for node in range(graph.nodes):
        level.weights[node], self.slot[node] = 1, NONE
    self.heaviest_node = 2 + 3 * (graph.nodes // COARSEST)
    cdef char* found = <char*>take(arena, graph.nodes)
    cdef Mark levels = arena.top
    cdef double best = INFINITY
    for trial in range(trials):
        self.trial = trial
        bisect(&self, level, found, arena)
        rewind(arena, levels)
        start_from(&self, level, found)
        if cost_of(&self) < best:
            best = cost_of(&self)
            memcpy(side, found, graph.nodes)
    rewind(arena, mark)
    return 0
