# A vertex of a dense form, as a tableau whose lines run along the longer axis.
#
# Each variable has a slack and a dual, measured from its nearer bound, and one of the two is zero.
# The others form the tableau's two borders. In a wide problem the short border holds the basic
# slacks, and the long one the nonbasic duals. In a tall problem it is the other way round, and all
# is the same for the dual LP. If the long border's zeros rise to v, the short border's values move
# by Tv. If the short border's rise to u, the long border's move by −Tᵀu.

from minorant._base.arena cimport Arena
from minorant._kernels.pivoting cimport Slab
from minorant._linalg.form cimport Form

cdef extern from *:
    # The tableau is updated after this many, by a product that runs near full speed.
    const int DEFERRED_PIVOTS "16"
    # A smaller pivot would lose half the digits.
    const double LEAST_TABLEAU_PIVOT "1e-7"

cdef struct Border:
    int count
    int* variable
    double* value
    double* slope  # of the value, along a path
    double* alpha  # the pivot row or column: the one last loaded
    double falls  # the values fall at `falls`·alpha: −1 on the short border, 1 on the long one
    double* interior  # per variable: the iterate's value of this kind; ∞ if free in sign

cdef struct Tableau:
    const Form* form
    Border short, long
    Border* slacks
    Border* duals
    double* sign  # per variable: −1 if it is measured down from its upper bound
    double* bound  # per variable: where it is measured from
    double* range  # per variable: the distance between its bounds
    # The tableau is T + UP. Each pivot adds a column to U and a line to P, and they are folded
    # into T when they are full, so that a pivot need not pass over all of it.
    Slab T, P
    double* U
    int depth  # the room in P, and the stride of U
    double* work

cdef int new_tableau(Tableau* self, const Form* form, Arena* arena) except -1 nogil
# Load the other border's `alpha` for an entry of this border.
cdef void load_alpha(Tableau* self, const Border* border, Py_ssize_t entry) noexcept nogil
# Swap entry i of the short border with entry k of the long border. Both have `alpha` loaded.
cdef void pivot(Tableau* self, Py_ssize_t i, Py_ssize_t k) noexcept nogil
# Measure an entry from its other bound. If it is a dual, its variable moves to that bound, and its
# `alpha` is loaded.
cdef void flip(Tableau* self, Border* border, Py_ssize_t entry) noexcept nogil


cdef inline double* line(Slab T, Py_ssize_t i) noexcept nogil:
    return T.values + i * T.stride


cdef inline Border* opposite(Tableau* self, const Border* border) noexcept nogil:
    return &self.long if border == &self.short else &self.short
