from minorant._simplex.network.state cimport Move, NetworkSimplex

# Send as much as possible round the cycle that the move closes. Its arc has `room` ahead and `back`
# behind. False, with nothing changed, if there is no limit. Else `move` becomes that of the arc
# which leaves, with the number −1 if that can never move.
cdef bint pivot(NetworkSimplex* self, Move* move, double room, double back) noexcept nogil
