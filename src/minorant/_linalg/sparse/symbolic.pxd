from minorant._base.arena cimport Arena
from minorant._base.watch cimport Watch
from minorant._kernels.supernodes cimport Supernode
from minorant._linalg.backend cimport Effort
from minorant._linalg.sparse.ordering cimport Graph, Ordering

cdef extern from *:
    # The cost model, in processor cycles.
    const double SOLVES_PER_FACTOR "6.0"
    const double PRODUCT_CYCLES "0.14"  # a multiply-add in a block product
    const double SCATTER_CYCLES "1.5"  # an addition through an index
    const double ENTRY_CYCLES "1.5"  # an entry of a panel, in both substitutions together

cdef enum:
    NO_PARENT = -1

cdef struct Shape:  # of a supernode
    int below  # a bound on its rows below its own
    int parent  # all those rows are columns of its ancestors
    bint is_bundle  # its columns do not depend on each other
    Effort effort

# The shape of a factor, before any of its memory is taken. Here `earlier` lists for each node
# enough of the neighbours that are eliminated before it: one from each clique will do, if it is
# the clique's first.
cdef struct Outline:
    Graph earlier
    Ordering order  # its groups are the supernodes
    Shape* shapes
    double size  # in bytes; infinite if 32-bit indices overflow, or if the count was given up
    Effort effort

# If the watch expires, these two leave `out` incomplete.
cdef int outline_factor(
    Graph earlier, Ordering order, Outline* out, Arena* arena, Watch* watch
) except -1 nogil
cdef int list_rows(
    const Outline* outline, Supernode* out, Arena* arena, Watch* watch
) except -1 nogil
cdef double iteration_cycles(Effort effort) noexcept nogil  # of a factorisation and its solves


cdef inline void add_effort(Effort* total, Effort part) noexcept nogil:
    total.factor += part.factor
    total.solve += part.solve
