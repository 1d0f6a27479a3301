# The state of the network simplex method.

from libc.math cimport copysign

from minorant._base.status cimport AT_UPPER
from minorant._base.watch cimport Watch
from minorant._simplex.network.network cimport Network, cost_of
from minorant._simplex.network.tree cimport SpanningTree

cdef enum:
    MOST_RUNNERS_UP = 16

cdef struct Move:  # a nonbasic arc, turned the way in which its flow can change
    int tail, head  # places in the tree
    double cost
    int arc

cdef struct Moves:  # the list that is priced for each pivot
    int count, cursor
    int* tail
    int* head
    double* cost
    int* arc

cdef struct RunnersUp:  # moves that gained when their block was priced, and have not entered yet
    int count
    int[MOST_RUNNERS_UP] index  # in the list, which may have changed since
    double[MOST_RUNNERS_UP] gain

cdef struct ArcStretch:  # consecutive arcs
    int first, length
    int sign  # 1 if they fan out from one tail to consecutive heads, −1 for the reverse, else 0

cdef struct WaitingArcs:  # in a dense network, most arcs at their lower bounds are not listed
    double* cost  # per arc, and ∞ unless it waits. NULL in a sparse network.
    ArcStretch* stretches
    int count, cursor  # of those
    int block  # the arcs that are priced at a time

cdef struct NetworkSimplex:
    const Network* network
    SpanningTree tree
    int* place  # per node
    int* anchor  # per island: the node that takes its imbalance
    signed char* status  # per arc
    Moves moves
    RunnersUp runners_up
    WaitingArcs waiting
    double penalty  # the cost of a unit on an artificial arc
    int artificials
    double tolerance  # of a reduced cost
    int* paths  # room for the two sides of a cycle
    Move unblocked  # after UNBOUNDED, the move that closes the cycle
    Watch* watch
    long long pivots, most_pivots
    double work, most_work  # in arcs priced and nodes visited
    double pivot_work  # the mean of the last few dozen pivots, without their pricing


cdef inline void set_move(Moves* moves, int k, Move move) noexcept nogil:
    moves.tail[k], moves.head[k], moves.cost[k] = move.tail, move.head, move.cost
    moves.arc[k] = move.arc


cdef inline Move move_at(const Moves* moves, int k) noexcept nogil:
    return Move(moves.tail[k], moves.head[k], moves.cost[k], moves.arc[k])


cdef inline void append_move(Moves* moves, Move move) noexcept nogil:
    set_move(moves, moves.count, move)
    moves.count += 1


cdef inline Move reverse(Move move) noexcept nogil:
    return Move(move.head, move.tail, -move.cost, move.arc)


cdef inline Move move_of(const NetworkSimplex* self, int arc) noexcept nogil:
    cdef const Network* network = self.network
    cdef Move move = Move(
        self.place[network.tail[arc]], self.place[network.head[arc]], cost_of(network, arc), arc
    )
    return reverse(move) if self.status[arc] == AT_UPPER else move


cdef inline double reduced_cost(const NetworkSimplex* self, Move move) noexcept nogil:
    return move.cost + (self.tree.potential[move.tail] - self.tree.potential[move.head])


cdef inline bint is_forward(const NetworkSimplex* self, Move move) noexcept nogil:
    """Whether it raises its arc's flow. A loop's ends cannot tell, but the sign of its cost can,
    even that of a zero."""
    if move.tail == move.head:
        return copysign(1, move.cost) == copysign(1, cost_of(self.network, move.arc))
    return self.network.tail[move.arc] == self.tree.node[move.tail]


cdef inline bint points_up(const NetworkSimplex* self, int place) noexcept nogil:
    """Whether the arc of this branch leads to the parent."""
    return self.network.tail[self.tree.branch[place].arc] == self.tree.node[place]
