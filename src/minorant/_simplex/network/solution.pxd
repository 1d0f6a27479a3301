# What a tree says: its vertex, or a certificate. Flows are per arc, without the nodes' own, and
# potentials are per node.

from minorant._base.arena cimport Arena
from minorant._simplex.network.state cimport NetworkSimplex

# Computed afresh from the data. The tree has no artificial arc.
cdef int read_tree(
    const NetworkSimplex* self, double* flow, double* potential, Arena* arena
) except -1 nogil
# A unit of flow round the cycle that nothing blocks.
cdef void read_cycle(const NetworkSimplex* self, double* flow) noexcept nogil
# After the first phase: −side on the nodes that are left with a surplus, if `side` is 1, or with a
# want, if it is −1, and 0 on the others. False if no more than rounding errors is left.
cdef bint read_cut(const NetworkSimplex* self, double side, double* potential) noexcept nogil
