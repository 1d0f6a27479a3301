# A matrix as the incidence matrix of a graph. Its rows are the nodes and its columns the edges, or
# the reverse. Each entry, times its node's factor, is +scale at the edge's tail and −scale at its
# head. An edge with fewer than two entries ends at the ground, whose number is `nodes`.

from minorant._base.arena cimport Arena
from minorant._linalg.matrix cimport Matrix

cdef struct Incidence:
    bint is_transposed  # the columns are the nodes
    int nodes, edges
    int* tail  # these three per edge, with room for one more per node
    int* head
    double* scale  # positive
    bint is_unit  # every scale is 1, and every factor ±1
    double* factor  # these two per node
    int* component  # the number of one of its nodes, or −1 if an edge joins it to the ground

# A test in constant time, or in that of a row and a column. Nearly all other matrices fail it.
cdef bint may_be_incidence(const Matrix* A) noexcept nogil
# False if A is none, either way round.
cdef bint find_incidence(Incidence* self, const Matrix* A, Arena* arena) except -1 nogil
