# The factorisation M = L·diag(pivots)·Lᵀ of a sparse quasi-definite matrix, and its solves.

from minorant._kernels.matrix cimport Compressed
from minorant._kernels.watch cimport Watch

cdef enum:
    MAX_WIDTH = 192  # of a supernode: BLAS is near its peak, and little of a panel is wasted

cdef struct Update:  # what an earlier supernode subtracts from a later one
    int source
    int offset, columns  # rows[offset:offset + columns] of the source are columns of the later one

# Adjacent columns of L with one pattern, held as a column-major panel: `top` rows for the unit
# triangle, then `below` rows. In a *bundle* the triangle is the identity, and `top` is 0.
cdef struct Supernode:
    double* values
    int* rows  # those below, ascending
    Update* updates
    int first, width, top, below
    int update_count

cdef struct Factor:
    int order, count
    Supernode* supernodes
    double* pivots
    double* inverses  # of the pivots
    double* sizes  # the sum of the magnitudes that went into each pivot
    double shift  # each pivot is raised by this share of its size
    double noise  # a pivot of the wrong sign, and beyond this share, sets `has_grown`
    bint has_grown
    int* place  # of each row in the panel being factored
    int* places  # of an update's rows
    double* scaled  # room for the widest supernode's width, squared
    double* work  # room for the largest update, and for the tallest column

cdef struct Tail:  # the entries of a line from one of them on
    int line, start, end

cdef struct Term:  # panel[offset] += weights[line]·product
    int offset, line
    double product

# Below its diagonal, M = kept + Σ weight·line·lineᵀ. A line adds each of its tails, times the
# tail's first entry, to a column. The short tails are multiplied out into terms beforehand.
cdef struct Summands:
    double* diagonal
    double* signs  # that the pivots must have
    Compressed kept  # by columns
    Compressed lines  # each ascending
    double* weights
    Tail* tails
    Term* terms
    int* tail_start  # of each column
    Py_ssize_t* term_start  # of each supernode

# Returns 0 if the watch expired, else 1.
cdef int factor_supernodes(Factor* L, const Summands* M, Watch* watch) except -1 nogil
# x = M⁻¹x
cdef void solve_supernodes(const Factor* L, double* x) noexcept nogil


cdef inline void place_rows(const Factor* L, const Supernode* node) noexcept nogil:
    cdef int i
    for i in range(node.top):
        L.place[node.first + i] = i
    for i in range(node.below):
        L.place[node.rows[i]] = node.top + i
