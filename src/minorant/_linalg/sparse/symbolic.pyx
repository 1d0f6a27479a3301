"""Symbolic factorisation: the elimination tree, and supernodes with relaxed amalgamation (Ashcraft
and Grimes, 1989).

Row i of the factor is nonzero along the tree's paths from i's earlier neighbours up to i. One walk
over those paths finds the tree and counts the rows; a second, over the supernodes, lists them.
"""

from libc.limits cimport INT_MAX
from libc.math cimport INFINITY
from libc.string cimport memset

from minorant._base.arena cimport Arena, Mark, has_memory_for, ints, rewind, take
from minorant._base.watch cimport Watch, expired
from minorant._kernels.supernodes cimport MAX_WIDTH, Supernode, panel_stride
from minorant._linalg.backend cimport Effort
from minorant._linalg.sparse.ordering cimport Graph, Ordering, end_group, new_ordering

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
    STEPS_PER_POLL = 1 << 16
    EVEN_WIDTH = 24  # a multiple of this is whole tiles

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
    int first, last  # of its supernodes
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


cdef inline bint walk_rows(
    Tree tree, Graph earlier, const Ordering* order, Supernode* listed, Arena* arena, Watch* watch
) except -1 nogil:
    """Find the parents and count the rows, and list them unless `listed` is NULL.

    False if the watch expired, or if the rows counted are already too many for the memory.
    """
    cdef int group, row, node, p, passed
    cdef long long steps = 0, next_poll = 0
    cdef Branch* branch
    for group in range(order.groups):
        for row in range(order.group_start[group], order.group_start[group + 1]):
            if steps + row >= next_poll:
                next_poll = steps + row + STEPS_PER_POLL
                if expired(watch) or not (listed or has_memory_for(arena, 8.0 * steps)):
                    return False
            node = order.nodes[row]
            tree.branches[group].visitor = row
            for p in range(earlier.start[node], earlier.start[node + 1]):
                passed = tree.group_of[earlier.index[p]]
                while tree.branches[passed].visitor != row:
                    branch = &tree.branches[passed]
                    if listed:
                        listed[passed].rows[branch.below] = row
                    branch.visitor = row
                    branch.below += 1
                    branch.parent = group if branch.parent == NONE else branch.parent
                    passed = branch.parent
                    steps += 1
    return True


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
        amalgams[group] = Amalgam(width, NONE, group, 0, 0, 0, 0, 0, False)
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
    """Append `width` columns as a chain of supernodes of even width. Returns where they start."""
    cdef Ordering* order = &self.order
    cdef int piece, pieces, rows, start = order.group_start[order.groups]
    cdef double height
    cdef Shape* shape
    while width:
        pieces = (width + MAX_WIDTH - 1) // MAX_WIDTH
        piece = min(((width - 1) // (pieces * EVEN_WIDTH) + 1) * EVEN_WIDTH, width)
        width -= piece
        rows = below if bundled else below + width
        height = rows if bundled else rows + piece
        shape = &self.shapes[order.groups]
        shape.below, shape.parent, shape.is_bundle = rows, order.groups + 1, bundled
        shape.effort = bundle_effort(piece, rows) if bundled else effort_of(piece, rows)
        add_effort(&self.effort, shape.effort)
        end_group(order, order.group_start[order.groups] + piece)
        self.size += height * piece * sizeof(double) + rows * sizeof(int)
        if (height + 1) * panel_stride(piece) > INT_MAX:
            self.size = INFINITY
    return start


cdef void add_amalgam(Outline* self, Amalgam* amalgam, int below) noexcept nogil:
    """Its bundles, and then itself. Its last supernode has no parent yet."""
    cdef int s, first_bundle = self.order.groups
    amalgam.leaf_cursor = add_supernodes(self, amalgam.leaves, amalgam.width + below, True)
    amalgam.first = self.order.groups
    for s in range(first_bundle, amalgam.first):
        self.shapes[s].parent = amalgam.first
    amalgam.cursor = add_supernodes(self, amalgam.width, below, False)
    amalgam.last = self.order.groups - 1
    self.shapes[amalgam.last].parent = NO_PARENT


cdef void place_nodes(
    Outline* self, const Branch* tree, const Ordering* order, Amalgam* amalgams
) noexcept nogil:
    """Renumber so that each supernode is contiguous. Children still come before their parents."""
    cdef int group, i
    cdef Amalgam* amalgam
    cdef Amalgam* above
    cdef int* cursor
    for group in range(order.groups):
        if amalgams[group].head == group and not amalgams[group].is_bundled:
            add_amalgam(self, &amalgams[group], tree[group].below)
    for group in range(order.groups):
        amalgam = &amalgams[group]
        cursor = &amalgams[amalgam.head].cursor
        if amalgam.head == group and tree[group].parent != NONE:
            above = &amalgams[amalgams[tree[group].parent].head]
            if amalgam.is_bundled:
                cursor = &above.leaf_cursor
            else:
                self.shapes[amalgam.last].parent = above.first
        for i in range(order.group_start[group], order.group_start[group + 1]):
            self.order.nodes[cursor[0]] = order.nodes[i]
            cursor[0] += 1


cdef int outline_factor(
    Graph earlier, Ordering order, Outline* out, Arena* arena, Watch* watch
) except -1 nogil:
    memset(out, 0, sizeof(Outline))
    out.earlier = earlier
    new_ordering(&out.order, earlier.nodes, arena)
    out.shapes = <Shape*>take(arena, earlier.nodes * sizeof(Shape))
    cdef Mark mark = arena.top
    cdef Amalgam* amalgams = <Amalgam*>take(arena, order.groups * sizeof(Amalgam))
    cdef Tree tree
    new_tree(&tree, &order, arena)
    if walk_rows(tree, earlier, &order, NULL, arena, watch):
        amalgamate(tree.branches, &order, amalgams)
        bundle_leaves(tree.branches, order.groups, amalgams)
        place_nodes(out, tree.branches, &order, amalgams)
    else:
        out.size = INFINITY
    rewind(arena, mark)
    return 0


cdef int list_rows(
    const Outline* outline, Supernode* out, Arena* arena, Watch* watch
) except -1 nogil:
    cdef Mark mark = arena.top
    cdef Tree tree
    cdef int s
    new_tree(&tree, &outline.order, arena)
    walk_rows(tree, outline.earlier, &outline.order, out, arena, watch)
    for s in range(outline.order.groups):
        out[s].below = tree.branches[s].below
    rewind(arena, mark)
    return 0
