# A spanning tree with its flows and potentials. The root is the ground.
#
# A pivot shifts the potentials of a subtree, which is a stretch of the preorder. So that this runs
# through memory in order, the nodes are renumbered in preorder from time to time. A node's number
# in the tree is its *place*. The root's is always the last, as in the network.

from minorant._base.arena cimport Arena

cdef enum:
    ARTIFICIAL = -1  # in place of an arc's number: it joins a node to the root, at a penalty

cdef struct TreeArc:  # the arc from a node to its parent, whichever way it points
    double up, down  # how much more could flow towards the root, and away from it
    double cost  # of a unit towards the root
    int arc

cdef struct Ancestry:
    int parent  # −1 at the root
    int size  # of the subtree

cdef struct SpanningTree:
    int count, root  # of nodes, with the root; and its place
    Ancestry* ancestry  # these per place
    TreeArc* branch
    double* potential
    int* next  # in preorder, as a ring
    int* previous
    int* last  # of the subtree
    int* node  # its number in the network
    int* moved  # the place that `renumber` gave to each earlier one
    void* spare  # room for a TreeArc per place

cdef int new_tree(SpanningTree* self, int count, Arena* arena) except -1 nogil
# Build the preorder from the parents. `order` has all but the root, with each before its parent.
cdef void thread(SpanningTree* self, const int* order) noexcept nogil
cdef void renumber(SpanningTree* self) noexcept nogil  # which leaves the potentials to be found
cdef void find_potentials(SpanningTree* self) noexcept nogil
# Cut off the subtree of the stem's last node, and hang it from `parent` by the stem's first node
# and this branch. The stem climbs from child to parent. The caller mends the sizes outside it.
cdef void rehang(
    SpanningTree* self, const int* stem, int length, int parent, TreeArc branch
) noexcept nogil
# Raise a subtree's potentials against the others. Gives the number that it changed.
cdef int shift_potentials(SpanningTree* self, int top, double shift) noexcept nogil
