from minorant._base.arena cimport Arena
from minorant._simplex.network.state cimport NetworkSimplex

# Build the tree, with its flows. With `is_warm`, `status` holds any statuses to start from.
cdef int plant_tree(NetworkSimplex* self, bint is_warm, Arena* arena) except -1 nogil
# What each node must send through the tree, with `flow` on the other arcs, unless that is NULL.
cdef void find_excess(const NetworkSimplex* self, double* excess, double* flow) noexcept nogil
