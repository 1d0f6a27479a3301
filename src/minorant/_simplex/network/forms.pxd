# An LP as a network, and the way back.
#
#                     The rows are the nodes      The columns are the nodes
#     an arc          a variable                  a finite bound of a variable
#     its flow        the variable's value        the bound's dual
#     a potential     a row's dual                a column's value
#     in the tree     basic                       nonbasic, at that bound
#     a full cut      infeasible                  a ray
#     a free cycle    a ray                       infeasible

from minorant._base.arena cimport Arena
from minorant._linalg.matrix cimport LP
from minorant._simplex.network.incidence cimport Incidence
from minorant._simplex.network.network cimport Network

cdef struct NetworkForm:
    Network network
    Incidence incidence
    const LP* lp
    int* bound  # per arc, if the columns are the nodes: twice its variable, plus 1 for an upper one

# False if the LP is no network, nor the dual of one.
cdef bint find_network(NetworkForm* self, const LP* lp, Arena* arena) except -1 nogil
cdef void statuses_of_arcs(
    const NetworkForm* self, const signed char* basis, signed char* status
) noexcept nogil
cdef void statuses_of_variables(
    const NetworkForm* self, const signed char* status, signed char* basis
) noexcept nogil
# These two fill in one of x and y each, whichever the table above says. `flow` is per arc, without
# the nodes' own, and may be x itself if the rows are the nodes.
cdef void read_flows(
    const NetworkForm* self, const double* flow, double* x, double* y
) noexcept nogil
cdef void read_potentials(
    const NetworkForm* self, const double* potential, double* x, double* y
) noexcept nogil
# Put each nonbasic column exactly where its status says, whatever the scaling has rounded.
cdef void rest_on_bounds(
    const NetworkForm* self, const signed char* basis, double* x
) noexcept nogil
