"""Pricing in blocks: the best arc of the next block that has one enters.

A sparse network lists all its nonbasic arcs, by the places of their ends, and keeps the runners-up
of earlier blocks. In a dense one most arcs wait where they lie, and the rows of its cost matrix are
priced as vectors.
"""

from libc.math cimport INFINITY, sqrt

from minorant._base.arena cimport Arena, doubles, ints, take
from minorant._base.status cimport AT_LOWER, AT_UPPER
from minorant._kernels.arcs cimport best_of_arcs, best_of_fan
from minorant._kernels.pivoting cimport Peak
from minorant._simplex.network.network cimport Network, is_dense
from minorant._simplex.network.state cimport (
    MOST_RUNNERS_UP, ArcStretch, Move, Moves, NetworkSimplex, RunnersUp, WaitingArcs, append_move,
    move_at, move_of, reduced_cost, set_move,
)

# Each pivot prices this multiple of the square root of the number of arcs. With fewer, arcs enter
# so far out of the order of their gains that many must leave again.
cdef const double SPARSE_ROOTS = 1
cdef const double DENSE_ROOTS = 2
# In a narrow network few arcs compete, and this multiple of its width is enough.
cdef const double BLOCK_WIDTHS = 4
# A longer search finds a better arc, so it takes at least this share of a pivot's own work.
cdef const double PRICING_SHARE = 0.4
cdef const int BLOCK_PARTS = 4  # each may give a runner-up
cdef const int LEAST_BLOCK = 32
cdef const int SHORTEST_FAN = 8  # that repays the set-up of the vector loop
cdef const double FAN_WORK = 0.25  # per arc, beside that of another


cdef inline bint can_move(const NetworkSimplex* self, int arc) noexcept nogil:
    cdef int status = self.status[arc]
    return (status == AT_LOWER or status == AT_UPPER) and (
        self.network.lower[arc] < self.network.upper[arc]
    )


cdef inline int fan_length(const int* shared, const int* others, int most) noexcept nogil:
    cdef int k = 1
    while k < most and shared[k] == shared[0] and others[k] == others[0] + k:
        k += 1
    return k


cdef ArcStretch stretch_from(const Network* network, int first, int longest) noexcept nogil:
    cdef const int* tail = network.tail + first
    cdef const int* head = network.head + first
    cdef int most = min(longest, network.arcs - first)
    cdef int outward = fan_length(tail, head, most), inward = fan_length(head, tail, most)
    if max(outward, inward) < SHORTEST_FAN:
        return ArcStretch(first, min(most, SHORTEST_FAN), 0)
    return ArcStretch(first, max(outward, inward), 1 if outward > inward else -1)


cdef int find_stretches(WaitingArcs* self, const Network* network, Arena* arena) except -1 nogil:
    cdef int first = 0, most = network.arcs // SHORTEST_FAN + 1
    cdef ArcStretch stretch
    cdef ArcStretch* last = NULL
    self.block = max(<int>(DENSE_ROOTS * sqrt(network.arcs)), LEAST_BLOCK)
    self.stretches = <ArcStretch*>take(arena, most * sizeof(ArcStretch))
    while first < network.arcs:
        stretch = stretch_from(network, first, self.block)
        first += stretch.length
        if last != NULL and last.sign == stretch.sign == 0 and last.length < self.block:
            last.length += stretch.length
        else:
            last = &self.stretches[self.count]
            last[0], self.count = stretch, self.count + 1
    return 0


cdef int list_moves(NetworkSimplex* self, double* spare, Arena* arena) except -1 nogil:
    cdef Network network = self.network[0]
    cdef const signed char* status = self.status
    cdef int arc, first = 0, total = network.arcs + network.nodes
    self.moves = Moves(
        0, 0, ints(arena, total), ints(arena, total), doubles(arena, total), ints(arena, total)
    )
    if is_dense(&network):
        first, self.waiting.cost = network.arcs, spare
        find_stretches(&self.waiting, &network, arena)
    for arc in range(first):
        spare[arc] = network.cost[arc]
        if status[arc] != AT_LOWER or network.lower[arc] == network.upper[arc]:
            spare[arc] = INFINITY
            if can_move(self, arc):
                append_move(&self.moves, move_of(self, arc))
    for arc in range(first, total):
        if can_move(self, arc):
            append_move(&self.moves, move_of(self, arc))
    return 0


cdef inline int price_listed(NetworkSimplex* self, int block, Peak* best) noexcept nogil:
    """The next block. Gives the number of arcs in it."""
    cdef Moves* moves = &self.moves
    cdef int first = moves.cursor if moves.cursor < moves.count else 0
    cdef int count = min(block, moves.count - first)
    cdef Peak peak = best_of_arcs(
        count, moves.tail + first, moves.head + first, moves.cost + first, self.tree.potential,
        best.value,
    )
    if peak.value > best.value:
        best[0] = Peak(first + peak.index, peak.value)
    moves.cursor = first + count
    self.work += count
    return count


cdef inline Peak best_of_stretch(
    NetworkSimplex* self, ArcStretch stretch, double floor
) noexcept nogil:
    cdef const double* potential = self.tree.potential
    cdef const double* cost = self.waiting.cost + stretch.first
    cdef const int* tail = self.network.tail + stretch.first
    cdef const int* head = self.network.head + stretch.first
    if stretch.sign == 0:
        self.work += stretch.length
        return best_of_arcs(stretch.length, tail, head, cost, potential, floor)
    self.work += FAN_WORK * stretch.length
    if stretch.sign < 0:
        tail, head = head, tail
    return best_of_fan(
        stretch.length, cost, potential + head[0], potential[tail[0]], stretch.sign, floor
    )


cdef inline int price_waiting(NetworkSimplex* self, Peak* best) noexcept nogil:
    """The next block. A better arc than `best` joins the list. Gives the number of arcs."""
    cdef WaitingArcs* waiting = &self.waiting
    cdef Peak peak
    cdef ArcStretch stretch
    cdef int count = 0, arc = -1
    while count < waiting.block:
        stretch = waiting.stretches[waiting.cursor]
        waiting.cursor = waiting.cursor + 1 if waiting.cursor + 1 < waiting.count else 0
        peak, count = best_of_stretch(self, stretch, best.value), count + stretch.length
        if peak.value > best.value:
            arc, best.value = stretch.first + peak.index, peak.value
    if arc >= 0:
        best.index, waiting.cost[arc] = self.moves.count, INFINITY
        append_move(&self.moves, move_of(self, arc))
    return count


cdef int find_in_dense(NetworkSimplex* self) noexcept nogil:
    """The list is gone through as often as the waiting arcs are."""
    cdef int listed = self.moves.count, waiting = self.network.arcs
    cdef int block = <int>(<double>listed * self.waiting.block / waiting) + SHORTEST_FAN
    cdef Peak best = Peak(-1, self.tolerance)
    while best.index < 0 and (listed > 0 or waiting > 0):
        if listed > 0:
            listed -= price_listed(self, block, &best)
        if waiting > 0:
            waiting -= price_waiting(self, &best)
    return best.index


cdef inline void price_runners_up(NetworkSimplex* self) noexcept nogil:
    """Those that no longer gain are dropped."""
    cdef RunnersUp* runners = &self.runners_up
    cdef int k, index, count = runners.count, kept = 0
    cdef double gain
    for k in range(count):
        index = runners.index[k]
        if index < self.moves.count:
            gain = -reduced_cost(self, move_at(&self.moves, index))
            runners.index[kept], runners.gain[kept] = index, gain
            kept += gain > self.tolerance
    runners.count = kept
    self.work += count


cdef inline int extreme(const RunnersUp* runners, double sign) noexcept nogil:
    """The one with the largest gain, times the sign."""
    cdef int k, found = 0
    cdef double most = -INFINITY
    for k in range(runners.count):
        if sign * runners.gain[k] > most:
            found, most = k, sign * runners.gain[k]
    return found


cdef inline int add_runner_up(NetworkSimplex* self, int block) noexcept nogil:
    """The best of the next block joins the runners-up, or ousts the worst. Gives its length."""
    cdef RunnersUp* runners = &self.runners_up
    cdef bint is_full = runners.count == MOST_RUNNERS_UP
    cdef int slot = extreme(runners, -1) if is_full else runners.count
    cdef Peak best = Peak(-1, runners.gain[slot] if is_full else self.tolerance)
    cdef int count = price_listed(self, block, &best)
    if best.index >= 0:
        runners.index[slot], runners.gain[slot] = best.index, best.value
        runners.count += not is_full
    return count


cdef int find_in_sparse(NetworkSimplex* self) noexcept nogil:
    cdef RunnersUp* runners = &self.runners_up
    cdef double count = self.moves.count
    cdef double usual = min(SPARSE_ROOTS * sqrt(count), BLOCK_WIDTHS * self.network.width)
    cdef int block = <int>min(max(PRICING_SHARE * self.pivot_work, usual, LEAST_BLOCK), count)
    cdef int priced = 0
    price_runners_up(self)
    while priced < (self.moves.count if runners.count == 0 else block):
        priced += add_runner_up(self, block // BLOCK_PARTS + 1)
    return runners.index[extreme(runners, 1)] if runners.count else -1


cdef int find_entering(NetworkSimplex* self) noexcept nogil:
    return find_in_sparse(self) if self.waiting.cost == NULL else find_in_dense(self)


cdef void replace_move(NetworkSimplex* self, int k, Move move) noexcept nogil:
    if self.waiting.cost != NULL and 0 <= move.arc < self.network.arcs:
        if self.status[move.arc] == AT_LOWER:
            self.waiting.cost[move.arc], move.arc = move.cost, -1
    if move.arc < 0:
        self.moves.count -= 1
        move = move_at(&self.moves, self.moves.count)
    set_move(&self.moves, k, move)
