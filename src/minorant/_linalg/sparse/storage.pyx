"""The memory of a factor: its supernodes, their lists of updates, and the threads' work space."""

from libc.string cimport memset

from minorant._base.arena cimport Arena, doubles, ints, take, take_zeroed
from minorant._base.watch cimport Watch, expired
from minorant._kernels.supernodes cimport (
    UPDATES_AHEAD, Factor, Scratch, Supernode, Update, packed_size, panel_stride,
)
from minorant._linalg.sparse.symbolic cimport Outline, list_rows

cdef enum:
    SUPERNODES_PER_POLL = 1024


cdef Update* new_updates(Arena* arena, Py_ssize_t count) except NULL nogil:
    cdef Update* updates = <Update*>take(arena, (count + UPDATES_AHEAD) * sizeof(Update))
    memset(updates + count, 0, UPDATES_AHEAD * sizeof(Update))
    return updates


cdef int* supernode_of_columns(const Factor* L, Arena* arena) except NULL nogil:
    cdef int* supernode_of = ints(arena, L.order)
    cdef int s, j
    for s in range(L.count):
        for j in range(L.supernodes[s].first, L.supernodes[s].first + L.supernodes[s].width):
            supernode_of[j] = s
    return supernode_of


cdef int new_supernodes(const Outline* outline, Factor* L, Arena* arena) except -1 nogil:
    cdef Py_ssize_t rows = 0
    cdef int s, first, width
    for s in range(L.count):
        rows += outline.shapes[s].below
    L.supernodes = <Supernode*>take(arena, L.count * sizeof(Supernode))
    cdef int* row_list = ints(arena, rows)
    for s in range(L.count):
        first = outline.order.group_start[s]
        width = outline.order.group_start[s + 1] - first
        L.supernodes[s] = Supernode(
            NULL, row_list, first, width, 0 if outline.shapes[s].is_bundle else width, 0
        )
        row_list += outline.shapes[s].below
    return 0


cdef int new_values(Factor* L, Arena* arena) except -1 nogil:
    cdef Py_ssize_t entries = 0
    cdef int s
    cdef Supernode* node
    for s in range(L.count):
        node = &L.supernodes[s]
        entries += <Py_ssize_t>(node.top + node.below) * node.width
    cdef double* values = doubles(arena, entries)
    for s in range(L.count):
        node = &L.supernodes[s]
        node.values = values
        values += <Py_ssize_t>(node.top + node.below) * node.width
    L.pivots, L.inverses = doubles(arena, L.order), doubles(arena, L.order)
    return 0


cdef inline int visit_updates(
    Factor* L, const int* supernode_of, Py_ssize_t* cursor, bint store, Watch* watch
) except -1 nogil:
    """Advance each supernode's cursor over its updates."""
    cdef const Supernode* node
    cdef int s, i, end, target
    for s in range(L.count):
        if s % SUPERNODES_PER_POLL == 0 and expired(watch):
            break
        node, i = &L.supernodes[s], 0
        while i < node.below:
            target, end = supernode_of[node.rows[i]], i + 1
            while end < node.below and supernode_of[node.rows[end]] == target:
                end += 1
            if store:
                L.updates[cursor[target]] = Update(
                    node.values + <Py_ssize_t>(node.top + i) * node.width, node.rows + i,
                    L.pivots + node.first, node.below - i, node.width, end - i, s,
                )
            cursor[target] += 1
            i = end
    return 0


cdef int list_updates(Factor* L, Arena* arena, Watch* watch) except -1 nogil:
    L.update_start = <Py_ssize_t*>take_zeroed(arena, (<size_t>L.count + 2) * sizeof(Py_ssize_t))
    cdef const int* supernode_of = supernode_of_columns(L, arena)
    cdef int s
    visit_updates(L, supernode_of, L.update_start + 2, False, watch)
    for s in range(L.count):
        L.update_start[s + 2] += L.update_start[s + 1]
    L.updates = new_updates(arena, L.update_start[L.count + 1])
    return visit_updates(L, supernode_of, L.update_start + 1, True, watch)


cdef int new_scratch(Factor* L, Arena* arena) except -1 nogil:
    cdef Py_ssize_t panel = 0
    cdef int s, k, widest = 0
    cdef const Supernode* node
    for s in range(L.count):
        node = &L.supernodes[s]
        panel = max(panel, <Py_ssize_t>(node.top + node.below + 1) * panel_stride(node.width))
        widest = max(widest, node.width)
    L.finished = ints(arena, L.count)
    L.scratch = <Scratch*>take_zeroed(arena, L.schedule.threads * sizeof(Scratch))
    for k in range(L.schedule.threads):
        L.scratch[k].panel = doubles(arena, panel)
        L.scratch[k].place = ints(arena, L.order)
        L.scratch[k].packed = doubles(arena, packed_size(widest))
        L.scratch[k].vectors = doubles(arena, 2 * <Py_ssize_t>L.order)
    return 0


cdef int new_factor(
    const Outline* outline, Factor* out, Arena* arena, Watch* watch
) except -1 nogil:
    out.order, out.count = outline.earlier.nodes, outline.order.groups
    new_supernodes(outline, out, arena)
    list_rows(outline, out.supernodes, arena, watch)
    if not watch.expired:
        new_values(out, arena)
        list_updates(out, arena, watch)
        new_scratch(out, arena)
    return 0
