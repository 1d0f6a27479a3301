from minorant._base.arena cimport Arena
from minorant._base.watch cimport Watch

# Node i has the neighbours index[start[i]:start[i + 1]], each once and itself not among them.
cdef struct Graph:
    int nodes
    int* start
    int* index

# An order of elimination, cut into groups of nodes whose columns in the factor share a pattern.
cdef struct Ordering:
    int* nodes
    int groups
    int* group_start  # in `nodes`; one more than there are groups

cdef enum OrderingEnd:
    ORDERED
    ABANDONED  # the watch expired, or the factor would pass the ceiling or the memory
    DAUNTED  # it may well pass the memory, but that would take long to show

cdef struct OrderingRules:
    const char* waits  # whether each node waits for all those that do not; or NULL
    double ceiling  # on the factor's multiply-adds
    bint is_dauntless

cdef int new_ordering(Ordering* out, int nodes, Arena* arena) except -1 nogil
cdef int* positions(const Ordering* order, Arena* arena) except NULL nogil  # of each node
cdef double dense_degree(Graph graph) noexcept nogil  # nodes beyond it go last
# Overwrites `graph.index`, which has room for `pool_size` entries. Gives an OrderingEnd.
cdef int order_by_least_fill(
    Graph graph, OrderingRules rules, Ordering* out, Arena* arena, Watch* watch
) except -1 nogil


cdef inline void end_group(Ordering* order, int end) noexcept nogil:
    order.groups += 1
    order.group_start[order.groups] = end


cdef inline Py_ssize_t pool_size(Py_ssize_t nodes, Py_ssize_t entries) noexcept nogil:
    """One new element always fits after a compaction. The rest of the room makes those rare."""
    return entries + entries // 4 + 4 * nodes
