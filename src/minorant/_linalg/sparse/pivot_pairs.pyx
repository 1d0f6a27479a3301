"""Static 2×2 pivots, which make a fill-reducing order stable (Duff and Pralet, 2005).

The diagonal of a soft variable is only its regularisation. As a pivot it would swamp the entries
that it updates. So each soft node gets a neighbour of its own, and is pivoted after that mate
has added to its diagonal: the two then act as one 2×2 pivot.
"""

from libc.limits cimport INT_MAX
from libc.math cimport fabs
from libc.string cimport memcpy, memset

from minorant._base.arena cimport Arena, Mark, ints, rewind
from minorant._linalg.matrix cimport Compressed
from minorant._linalg.sparse.ordering cimport Ordering, end_group, new_ordering, positions
from minorant._linalg.sparse.reduction cimport ELIMINATED, Split, is_soft

# A mate's entry is at least this share of the largest on offer, as in threshold pivoting.
cdef const double MATE_SHARE = 0.1

cdef enum:
    NONE = -1  # as a position: before all others
    TAKEN = INT_MAX  # the position of one that cannot be a mate


cdef int take_mate(const Compressed* lines, int line, int* offered) noexcept nogil:
    """The earliest position offered by the line's large entries, or NONE."""
    cdef int p, mate = NONE, earliest = TAKEN
    cdef double largest = 0
    for p in range(lines.start[line], lines.start[line + 1]):
        if offered[lines.index[p]] != TAKEN:
            largest = max(largest, fabs(lines.values[p]))
    for p in range(lines.start[line], lines.start[line + 1]):
        if offered[lines.index[p]] < earliest and fabs(lines.values[p]) >= MATE_SHARE * largest:
            mate = lines.index[p]
            earliest = offered[mate]
    if mate == NONE:
        return NONE
    offered[mate] = TAKEN
    return earliest


cdef int last_neighbour(const Compressed* lines, int line, const int* position) noexcept nogil:
    cdef int p, last = NONE
    for p in range(lines.start[line], lines.start[line + 1]):
        last = max(last, position[lines.index[p]])
    return last


cdef int postpone(Ordering* order, const int* awaited, Arena* arena) except -1 nogil:
    """Move each node that comes before the position it awaits behind that position's group."""
    cdef int group, i, node, placed = 0, nodes = order.group_start[order.groups]
    cdef int* first_waiting = <int*>memset(ints(arena, nodes), NONE, nodes * sizeof(int))
    cdef int* next_waiting = ints(arena, nodes)
    cdef Ordering moved
    new_ordering(&moved, nodes, arena)
    for group in range(order.groups):
        for i in range(order.group_start[group], order.group_start[group + 1]):
            node = order.nodes[i]
            if awaited[node] > i:
                next_waiting[node] = first_waiting[awaited[node]]
                first_waiting[awaited[node]] = node
            else:
                moved.nodes[placed] = node
                placed += 1
        if placed > moved.group_start[moved.groups]:
            end_group(&moved, placed)
        for i in range(order.group_start[group], order.group_start[group + 1]):
            node = first_waiting[i]
            while node != NONE:
                moved.nodes[placed] = node
                placed += 1
                end_group(&moved, placed)
                node = next_waiting[node]
    order.groups = moved.groups
    memcpy(order.nodes, moved.nodes, nodes * sizeof(int))
    memcpy(order.group_start, moved.group_start, (<size_t>moved.groups + 1) * sizeof(int))
    return 0


cdef int postpone_short_axis(
    const Split* split, Ordering* order, int* awaited, Arena* arena
) except -1 nogil:
    cdef int* position = positions(order, arena)
    cdef int* offered = ints(arena, split.long.lines.count)
    cdef int i, line, node
    for line in range(split.long.lines.count):
        node = split.node_of[line]
        if node == ELIMINATED:
            offered[line] = NONE
        else:
            offered[line] = TAKEN if is_soft(&split.long, line) else position[node]
    for i in range(split.nodes):
        node = order.nodes[i]
        awaited[node] = NONE
        if is_soft(&split.short, node):
            awaited[node] = take_mate(&split.short.lines, node, offered)
    return postpone(order, awaited, arena)


cdef int postpone_long_axis(
    const Split* split, Ordering* order, int* awaited, Arena* arena
) except -1 nogil:
    """The short axis's soft nodes have their mates by now, so they can be mates in turn."""
    cdef int* position = positions(order, arena)
    cdef int* offered = positions(order, arena)
    cdef int line, node
    memset(awaited, NONE, split.nodes * sizeof(int))
    for line in range(split.long.first_soft, split.long.end_soft):
        node = split.node_of[line]
        if node != ELIMINATED:
            awaited[node] = take_mate(&split.long.lines, line, offered)
            if awaited[node] == NONE:
                awaited[node] = last_neighbour(&split.long.lines, line, position)
    return postpone(order, awaited, arena)


cdef int postpone_soft_nodes(const Split* split, Ordering* order, Arena* arena) except -1 nogil:
    if split.nodes == split.short.lines.count:  # all neighbours are eliminated beforehand
        return 0
    cdef Mark mark = arena.top
    cdef int* awaited = ints(arena, split.nodes)
    postpone_short_axis(split, order, awaited, arena)
    postpone_long_axis(split, order, awaited, arena)
    rewind(arena, mark)
    return 0
