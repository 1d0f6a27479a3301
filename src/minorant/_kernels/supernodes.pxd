# The factorisation M = L·diag(pivots)·Lᵀ of a sparse quasi-definite matrix.

from minorant._base.pool cimport Pool
from minorant._base.watch cimport Watch

cdef enum:
    MAX_WIDTH = 120  # of a supernode: whole tiles for every vector width, and a strip fits in L1
    UPDATES_AHEAD = 4  # are prefetched, so each list of updates ends with this many blank ones

# Adjacent columns of L with one pattern, stored by rows: `top` rows for the unit triangle, then
# `below` rows. In a *bundle* the triangle is the identity, and `top` is 0.
cdef struct Supernode:
    double* values
    int* rows  # those below, ascending
    int first, width, top, below

# The first `columns` columns of B·diag(weights)·Bᵀ, which belong to one supernode. B is the lower
# part of an earlier supernode, or of a line of the matrix.
cdef struct Update:
    const double* values  # B, by rows
    const int* rows
    const double* weights
    int height, width, columns
    int source  # the earlier supernode

cdef struct Term:  # panel[offset] += weights[line]·product
    int offset, line
    double product

# Below its diagonal, M is a sum of terms and updates. Each is listed with its supernode.
cdef struct Summands:
    double* diagonal
    double* signs  # that the pivots must have
    double* weights
    Term* terms
    Update* updates
    Py_ssize_t* term_start
    Py_ssize_t* update_start

# The supernodes before `trunk` form subtrees, which do not depend on each other.
cdef struct Schedule:
    Pool* pool
    int threads
    int trunk
    int tasks  # runs of supernodes that one thread factors; before the trunk, whole subtrees
    int* task_start
    int* share_start  # the subtrees that each thread takes in a solve

cdef struct Scratch:  # one thread's
    double* panel  # the supernode being summed, with rows `panel_stride` apart
    int* place  # of each of its rows in the panel
    double* packed  # room for the widest supernode's `packed_size`
    double* vectors  # room for two of the factor's order
    double sizes[MAX_WIDTH]  # the sum of the magnitudes that went into each pivot
    double zeros[MAX_WIDTH]
    double sums[2][MAX_WIDTH]
    bint has_grown

cdef struct Factor:
    int order, count
    Supernode* supernodes
    Update* updates  # to subtract from each supernode, by ascending source
    Py_ssize_t* update_start
    double* pivots
    double* inverses  # of the pivots
    double shift  # each pivot is raised by this share of its size
    double noise  # a pivot of the wrong sign, and beyond this share, sets `has_grown`
    bint has_grown
    Schedule schedule
    Scratch* scratch
    int* finished  # whether each supernode is

cdef int panel_stride(int width) noexcept nogil
cdef int packed_size(int width) noexcept nogil
# Returns 0 if the watch expired, else 1. The result does not depend on which thread does what.
cdef int factor_supernodes(Factor* L, const Summands* M, Watch* watch) except -1 nogil


cdef inline void place_rows(const Supernode* node, int stride, int* place) noexcept nogil:
    """A bundle's own rows all go to a spare one, below the others."""
    cdef int i
    for i in range(node.width):
        place[node.first + i] = (i if node.top else node.below) * stride
    for i in range(node.below):
        place[node.rows[i]] = (node.top + i) * stride


cdef inline int columns_in(const Supernode* node, const int* rows, int count) noexcept nogil:
    """How many of these ascending rows, of which the first is, are columns of the supernode."""
    cdef int columns = 1
    while columns < count and rows[columns] < node.first + node.width:
        columns += 1
    return columns
