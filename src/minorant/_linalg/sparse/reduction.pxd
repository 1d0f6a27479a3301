# One axis of the Newton system is diagonal, so its lines can be eliminated beforehand. Call that
# axis long and the other short, and let B be A if the columns are long, or −Aᵀ if the rows are:
#
#     [ Ds    B  ] [u]   [ rs]                  [ Ds + Be De⁻¹ Beᵀ   Bk ]
#     [ Bᵀ  −Dl  ] [v] = [−rl]    reduces to    [ Bkᵀ               −Dk ]
#
# where e are the eliminated lines and k the kept ones, such as dense columns. Its nodes are
# the short axis, then k.

from minorant._base.arena cimport Arena
from minorant._base.watch cimport Watch
from minorant._kernels.supernodes cimport Factor, Summands
from minorant._linalg.matrix cimport Compressed
from minorant._linalg.sparse.ordering cimport Graph, Ordering

cdef enum:
    ELIMINATED = -1
    UNROLLED = 6  # lines up to this long have loops of their own

# The columns or the rows. The free columns and the equality rows are *soft*.
cdef struct Axis:
    Compressed lines
    int start  # among the variables
    int first_soft, end_soft

cdef struct Split:
    Axis long, short
    double sign  # of B
    int nodes
    int* node_of  # each long line, or ELIMINATED

cdef struct Reduced:
    Summands matrix  # with its nodes in the factor's order
    Compressed lines  # the eliminated ones, by length, each ascending
    int nodes
    int* node_variable
    int* line_variable  # of each eliminated line
    int longer_than[UNROLLED + 1]  # the first eliminated line of more than so many entries

# All long lines start as eliminated.
cdef int new_split(Split* out, Axis long, Axis short, Arena* arena) except -1 nogil
# About how many entries the graph of the reduced matrix has.
cdef double estimate_entries(const Split* split, Arena* arena) except -1 nogil
# That graph, with the room that the ordering needs. False if it is too large, or the watch expired.
cdef bint reduced_graph(
    const Split* split, double estimate, Graph* out, Arena* arena, Watch* watch
) except -1 nogil
cdef int earlier_neighbours(
    const Split* split, const Ordering* order, Graph* out, Arena* arena
) except -1 nogil
cdef int new_reduced(
    const Split* split, const Ordering* order, const Factor* L, Reduced* out, Arena* arena,
    Watch* watch,
) except -1 nogil


cdef inline int length_of(const Compressed* lines, Py_ssize_t i) noexcept nogil:
    return lines.start[i + 1] - lines.start[i]


cdef inline bint is_soft(const Axis* axis, int line) noexcept nogil:
    return axis.first_soft <= line < axis.end_soft


cdef inline void keep_line(Split* self, int line) noexcept nogil:
    self.node_of[line] = self.nodes
    self.nodes += 1
