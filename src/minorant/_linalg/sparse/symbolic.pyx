"""Symbolic factorisation: the elimination tree, and supernodes with relaxed amalgamation (Ashcraft
and Grimes, 1989).

Row i of the factor is nonzero along the tree's paths from i's earlier neighbours up to i. One walk
over those paths finds the tree and counts the rows; a second, over the supernodes, lists them.
"""

from libc.limits cimport INT_MAX
from libc.string cimport memset

from minorant._kernels.arena cimport (
    Arena, Mark, doubles, int_zeros, ints, require_memory, rewind, take,
)
from minorant._kernels.supernodes cimport MAX_WIDTH, Factor, Supernode, Update
from minorant._kernels.watch cimport Watch, expired
from minorant._linalg.backend cimport Effort
from minorant._linalg.sparse.ordering cimport Graph, Ordering, new_ordering

# Leaves are bundled if there are enough of them, tall enough to pay for a block product, that fill
# this share of their parent's height.
cdef const int BUNDLE_LEAST_LEAVES = 8
cdef const int BUNDLE_LEAST_ROWS = 4
cdef const double BUNDLE_DENSITY = 0.3
# The cost model, in processor cycles.
cdef const double SUPERNODE_FACTOR_CYCLES = 300
cdef const double SUPERNODE_SOLVE_CYCLES = 60

cdef enum:
    NONE = -1
    ROWS_PER_POLL = 256

cdef struct Branch:  # a group of nodes in the elimination tree
    int parent
    int below  # rows, so far
    int visitor  # the last row that passed

cdef struct Tree:
    Branch* branches
    int* group_of  # each node

cdef struct Amalgam:  # a group with the descendants that were merged into it
    int width
    int tallest_child  # its tallest child
    int head  # the group that it was merged into in the end, or itself
    int leaves  # children that go into its bundles
    int cursor, leaf_cursor  # where the next of its nodes, and of those leaves, is placed
    bint is_bundled


cdef int new_tree(Tree* self, const Ordering* order, Arena* arena) except -1 nogil:
    cdef int group, i
    self.branches = <Branch*>take(arena, order.groups * sizeof(Branch))
    self.group_of = ints(arena, order.group_start[order.groups])
    for group in range(order.groups):
        self.branches[group] = Branch(NONE, 0, NONE)
        for i in range(order.group_start[group], order.group_start[group + 1]):
            self.group_of[order.nodes[i]] = group
    return 0


cdef inline void list_row(Factor* L, int source, int offset, int row, int target) noexcept nogil:
    """Give `source` its next row, which is one of the columns of `target`."""
    cdef Supernode* node = &L.supernodes[source]
    cdef Supernode* updated = &L.supernodes[target]
    node.rows[offset] = row
    if offset == 0 or node.rows[offset - 1] < updated.first:
        updated.updates[updated.update_count] = Update(source, offset, 0)
        updated.update_count += 1


cdef inline int walk_rows(
    Tree tree, Graph earlier, const Ordering* order, Factor* L, Watch* watch
) except -1 nogil:
    """Find the parents and count the rows. Unless L is NULL, list its rows and updates too."""
    cdef int group, row, node, p, passed
    cdef Branch* branch
    for group in range(order.groups):
        if L != NULL and group > 0:
            L.supernodes[group].updates = (
                L.supernodes[group - 1].updates + L.supernodes[group - 1].update_count
            )
        for row in range(order.group_start[group], order.group_start[group + 1]):
            if row % ROWS_PER_POLL == 0 and expired(watch):
                return 0
            node = order.nodes[row]
            tree.branches[group].visitor = row
            for p in range(earlier.start[node], earlier.start[node + 1]):
                passed = tree.group_of[earlier.index[p]]
                while tree.branches[passed].visitor != row:
                    branch = &tree.branches[passed]
                    if L != NULL:
                        list_row(L, passed, branch.below, row, group)
                    branch.visitor = row
                    branch.below += 1
                    branch.parent = group if branch.parent == NONE else branch.parent
                    passed = branch.parent
    return 0


cdef inline Effort effort_of(double width, double below) noexcept nogil:
    """The cycles that one supernode takes."""
    cdef double entries = width * (below + (width + 1) / 2)
    cdef double products = width * (below * (below + width) + width * width / 3) / 2
    return Effort(
        SUPERNODE_FACTOR_CYCLES + SCATTER_CYCLES * below * (below + 1) / 2
        + PRODUCT_CYCLES * products + ENTRY_CYCLES * entries,
        SUPERNODE_SOLVE_CYCLES + 2 * SCATTER_CYCLES * below + ENTRY_CYCLES * entries,
    )


cdef inline Effort bundle_effort(double width, double below) noexcept nogil:
    cdef Effort effort = effort_of(1, below)
    cdef double entries = (width - 1) * below
    add_effort(&effort, Effort(
        (PRODUCT_CYCLES * below / 2 + ENTRY_CYCLES) * entries, ENTRY_CYCLES * entries
    ))
    return effort


cdef double iteration_cycles(Effort effort) noexcept nogil:
    return effort.factor + SOLVES_PER_FACTOR * effort.solve


cdef inline double cycles_of(double width, double below) noexcept nogil:
    return iteration_cycles(effort_of(width, below))


cdef void amalgamate(const Branch* tree, const Ordering* order, Amalgam* amalgams) noexcept nogil:
    """Merge each group with its tallest child where the zeros cost less than the merger saves."""
    cdef int group, tallest_child, parent, width
    for group in range(order.groups):
        width = order.group_start[group + 1] - order.group_start[group]
        amalgams[group] = Amalgam(width, NONE, group, 0, 0, 0, False)
    for group in range(order.groups):
        tallest_child, parent = amalgams[group].tallest_child, tree[group].parent
        width = amalgams[group].width
        if tallest_child != NONE and (
            cycles_of(width + amalgams[tallest_child].width, tree[group].below)
            <= cycles_of(width, tree[group].below)
            + cycles_of(amalgams[tallest_child].width, tree[tallest_child].below)
        ):
            amalgams[tallest_child].head = group
            amalgams[group].width += amalgams[tallest_child].width
        if parent != NONE:
            tallest_child = amalgams[parent].tallest_child
            if tallest_child == NONE or tree[group].below >= tree[tallest_child].below:
                amalgams[parent].tallest_child = group
    for group in range(order.groups - 1, -1, -1):
        amalgams[group].head = amalgams[amalgams[group].head].head


cdef void bundle_leaves(const Branch* tree, int groups, Amalgam* amalgams) noexcept nogil:
    """Pick the single columns without children that fill most of their parent's height."""
    cdef int group, head
    cdef Amalgam* leaf
    for group in range(groups):
        leaf = &amalgams[group]
        if leaf.width == 1 and leaf.tallest_child == NONE and leaf.head == group:
            if tree[group].below >= BUNDLE_LEAST_ROWS:
                head = amalgams[tree[group].parent].head
                leaf.is_bundled = (
                    tree[group].below >= BUNDLE_DENSITY * (amalgams[head].width + tree[head].below)
                )
                amalgams[head].leaves += leaf.is_bundled
    for group in range(groups):
        if amalgams[group].is_bundled:
            head = amalgams[tree[group].parent].head
            if amalgams[head].leaves < BUNDLE_LEAST_LEAVES:
                amalgams[group].is_bundled, amalgams[head].leaves = False, 0


cdef int add_supernodes(Outline* self, int width, int below, bint bundled) noexcept nogil:
    """Append `width` columns, cut into supernodes of even width. Returns where they start."""
    cdef Ordering* order = &self.order
    cdef int pieces, piece, rows, start = order.group_start[order.groups]
    for pieces in range((width + MAX_WIDTH - 1) // MAX_WIDTH, 0, -1):
        piece = width // pieces
        width -= piece
        self.below[order.groups] = rows = below if bundled else below + width
        order.group_start[order.groups + 1] = order.group_start[order.groups] + piece
        order.groups += 1
        self.entries += <double>piece * (rows if bundled else rows + piece)
        add_effort(&self.effort, bundle_effort(piece, rows) if bundled else effort_of(piece, rows))
    return start


cdef void place_nodes(
    Outline* self, const Branch* tree, const Ordering* order, Amalgam* amalgams
) noexcept nogil:
    """Renumber so that each supernode is contiguous. Children still come before their parents."""
    cdef int group, i
    cdef int* cursor
    cdef Amalgam* amalgam
    for group in range(order.groups):
        amalgam = &amalgams[group]
        if amalgam.leaves:
            amalgam.leaf_cursor = add_supernodes(
                self, amalgam.leaves, amalgam.width + tree[group].below, True
            )
    self.bundles = self.order.groups
    for group in range(order.groups):
        amalgam = &amalgams[group]
        if amalgam.head == group and not amalgam.is_bundled:
            amalgam.cursor = add_supernodes(self, amalgam.width, tree[group].below, False)
    for group in range(order.groups):
        if amalgams[group].is_bundled:
            cursor = &amalgams[amalgams[tree[group].parent].head].leaf_cursor
        else:
            cursor = &amalgams[amalgams[group].head].cursor
        for i in range(order.group_start[group], order.group_start[group + 1]):
            self.order.nodes[cursor[0]] = order.nodes[i]
            cursor[0] += 1


cdef int outline_factor(
    Graph earlier, Ordering order, Outline* out, Arena* arena, Watch* watch
) except -1 nogil:
    memset(out, 0, sizeof(Outline))
    out.earlier = earlier
    new_ordering(&out.order, earlier.nodes, arena)
    out.below = ints(arena, earlier.nodes)
    cdef Mark mark = arena.top
    cdef Amalgam* amalgams = <Amalgam*>take(arena, order.groups * sizeof(Amalgam))
    cdef Tree tree
    new_tree(&tree, &order, arena)
    walk_rows(tree, earlier, &order, NULL, watch)
    if not watch.expired:
        amalgamate(tree.branches, &order, amalgams)
        bundle_leaves(tree.branches, order.groups, amalgams)
        place_nodes(out, tree.branches, &order, amalgams)
    rewind(arena, mark)
    return 0


cdef int new_supernodes(const Outline* outline, Factor* L, Arena* arena) except -1 nogil:
    """Take the lists of rows and of updates, as long as the outline's bounds allow."""
    cdef Py_ssize_t rows = 0, updates = 0
    cdef int s, first, width
    for s in range(L.count):
        rows += outline.below[s]
        updates += min(outline.below[s], L.count - s)
    require_memory(
        outline.entries * sizeof(double) + rows * sizeof(int) + updates * sizeof(Update),
        "the sparse factorisation",
    )
    L.supernodes = <Supernode*>take(arena, L.count * sizeof(Supernode))
    cdef int* row_list = ints(arena, rows)
    cdef Update* update_list = <Update*>take(arena, updates * sizeof(Update))
    for s in range(L.count):
        first = outline.order.group_start[s]
        width = outline.order.group_start[s + 1] - first
        L.supernodes[s] = Supernode(
            NULL, row_list, update_list, first, width, 0 if s < outline.bundles else width, 0, 0
        )
        row_list += outline.below[s]
    return 0


cdef int too_tall(Py_ssize_t height) except -1 with gil:
    raise MemoryError(f"a block of {height:,} rows in the sparse factor overflows 32-bit indices")


cdef int new_values(Factor* L, Arena* arena) except -1 nogil:
    """Take the panels and the work space, and count the columns that each update reaches."""
    cdef Py_ssize_t entries = 0, largest = 0, tallest = 0, widest = 0, height
    cdef int s, u, end
    cdef Supernode* node
    cdef const Supernode* source
    cdef Update* update
    for s in range(L.count):
        node = &L.supernodes[s]
        height = node.top + node.below
        entries += height * node.width
        if height * node.width > INT_MAX:
            too_tall(height)
        tallest, widest = max(tallest, height), max(widest, <Py_ssize_t>node.width)
        for u in range(node.update_count):
            update = &node.updates[u]
            source, end = &L.supernodes[update.source], update.offset + 1
            while end < source.below and source.rows[end] < node.first + node.width:
                end += 1
            update.columns = end - update.offset
            largest = max(largest, <Py_ssize_t>update.columns * (source.below - update.offset))
    cdef double* values = doubles(arena, entries)
    for s in range(L.count):
        node = &L.supernodes[s]
        node.values = values
        values += <Py_ssize_t>(node.top + node.below) * node.width
    L.pivots, L.inverses = doubles(arena, L.order), doubles(arena, L.order)
    L.sizes = doubles(arena, L.order)
    L.place, L.places = int_zeros(arena, L.order), ints(arena, tallest)
    L.scaled = doubles(arena, widest * widest)
    L.work = doubles(arena, max(largest, tallest))
    return 0


cdef int new_factor(
    const Outline* outline, Factor* out, Arena* arena, Watch* watch
) except -1 nogil:
    out.order, out.count = outline.earlier.nodes, outline.order.groups
    new_supernodes(outline, out, arena)
    cdef Mark mark = arena.top
    cdef Tree tree
    cdef int s
    new_tree(&tree, &outline.order, arena)
    walk_rows(tree, outline.earlier, &outline.order, out, watch)
    for s in range(out.count):
        out.supernodes[s].below = tree.branches[s].below
    rewind(arena, mark)
    return 0 if watch.expired else new_values(out, arena)
