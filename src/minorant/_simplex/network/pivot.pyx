"""One pivot on the spanning tree.

Of the arcs that block the cycle, the last from its apex leaves (Cunningham's rule). Every node can
then still send some flow to the root, if it could before, and such trees cannot cycle.
"""

from libc.math cimport INFINITY, fabs

from minorant._base.precision cimport ROUNDING
from minorant._base.status cimport AT_LOWER, AT_UPPER, BASIC
from minorant._simplex.network.state cimport Move, NetworkSimplex, is_forward, reduced_cost, reverse
from minorant._simplex.network.tree cimport (
    ARTIFICIAL, Ancestry, TreeArc, SpanningTree, rehang, shift_potentials,
)

cdef struct Climb:  # from one end of the entering arc to just below the apex
    int* places
    int length
    int blocking  # the number of places up to the one whose branch has the least room
    double room


cdef inline void climb(const SpanningTree* tree, Move move, Climb* down, Climb* up) noexcept nogil:
    """The flow comes down to the tail, and goes up from the head. The end with the smaller subtree
    cannot be the apex."""
    cdef const Ancestry* ancestry = tree.ancestry
    cdef int tail = move.tail, head = move.head, downs = 0, ups = 0, k
    cdef bint is_tail
    cdef Ancestry a, b
    while tail != head:
        a, b = ancestry[tail], ancestry[head]
        is_tail = a.size < b.size
        down.places[downs], up.places[ups] = tail, head
        downs, ups = downs + is_tail, ups + 1 - is_tail
        tail, head = tail ^ (tail ^ a.parent) & -is_tail, b.parent ^ (head ^ b.parent) & -is_tail
    down.length, up.length = downs, ups
    for k in range(downs):
        if tree.branch[down.places[k]].down < down.room:
            down.room, down.blocking = tree.branch[down.places[k]].down, k + 1
    for k in range(ups):
        if tree.branch[up.places[k]].up <= up.room:
            up.room, up.blocking = tree.branch[up.places[k]].up, k + 1


cdef inline void send_up(SpanningTree* tree, const Climb* side, double amount) noexcept nogil:
    cdef int v
    for v in side.places[:side.length]:
        tree.branch[v].up -= amount
        tree.branch[v].down += amount


cdef inline Move exchange(
    NetworkSimplex* self, const Climb* side, const Climb* other, int parent, TreeArc branch,
    double shift,
) noexcept nogil:
    """Gives the leaving arc, turned towards the root."""
    cdef SpanningTree* tree = &self.tree
    cdef int v, top = side.places[side.blocking - 1], size = tree.ancestry[top].size
    cdef TreeArc leaving = tree.branch[top]
    cdef Move left = Move(top, tree.ancestry[top].parent, leaving.cost, leaving.arc)
    self.work += shift_potentials(tree, top, shift)
    self.tolerance = max(self.tolerance, ROUNDING * (fabs(shift) + fabs(tree.potential[tree.root])))
    for v in side.places[side.blocking:side.length]:
        tree.ancestry[v].size -= size
    for v in other.places[:other.length]:
        tree.ancestry[v].size += size
    rehang(tree, side.places, side.blocking, parent, branch)
    self.status[branch.arc] = BASIC
    return left


cdef bint pivot(NetworkSimplex* self, Move* move, double room, double back) noexcept nogil:
    cdef Climb down = Climb(self.paths, 0, 0, INFINITY)
    cdef Climb up = Climb(self.paths + self.tree.count, 0, 0, INFINITY)
    climb(&self.tree, move[0], &down, &up)
    cdef double step = min(down.room, room, up.room), reduced = reduced_cost(self, move[0])
    if not step < INFINITY:
        return False
    self.pivots += 1
    self.work += 4 * (down.length + up.length)
    if step > 0:
        send_up(&self.tree, &down, -step)
        send_up(&self.tree, &up, step)
    cdef TreeArc ahead = TreeArc(room - step, back + step, move.cost, move.arc)
    cdef TreeArc behind = TreeArc(ahead.down, ahead.up, -move.cost, move.arc)
    if up.room == step:
        move[0] = reverse(exchange(self, &up, &down, move.tail, behind, reduced))
    elif room == step:
        move[0] = reverse(move[0])
    else:
        move[0] = exchange(self, &down, &up, move.head, ahead, -reduced)
    if move.arc == ARTIFICIAL:
        self.artificials -= 1
    elif self.network.lower[move.arc] == self.network.upper[move.arc]:
        self.status[move.arc], move.arc = AT_LOWER, -1
    else:
        self.status[move.arc] = AT_LOWER if is_forward(self, move[0]) else AT_UPPER
    return True
