# The primal network simplex method, with a penalty on the artificial arcs. The calls, in order:
#
#     new_network_simplex, plant_tree, list_moves, push_loose_arcs
#     optimise_flow          flow that is still on artificial arcs then shows a cut
#     retire_artificials
#     optimise_flow          the penalty swallows digits of the potentials, so the end is without it
#
# Those that pivot give an Ending.

from minorant._base.arena cimport Arena
from minorant._simplex.network.network cimport Network
from minorant._simplex.network.state cimport NetworkSimplex

# The caller then sets the limits. False if the costs are too large for a penalty.
cdef bint new_network_simplex(
    NetworkSimplex* self, const Network* network, Arena* arena
) except -1 nogil
# Those that rest at zero, inside their bounds. UNDECIDED if all went well, or `most_work` is spent.
cdef int push_loose_arcs(NetworkSimplex* self) except -1 nogil
# UNDECIDED once `most_work` is spent.
cdef int optimise_flow(NetworkSimplex* self) except -1 nogil
# Put each node's own arc in the place of its artificial one. False if there was none.
cdef bint retire_artificials(NetworkSimplex* self) noexcept nogil
