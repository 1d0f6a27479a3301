# A vertex of a dense form, as a tableau whose lines run along the longer side.
#
# Each quantity has a slack and a dual, measured from its nearer bound, and one of the two is zero.
# In a wide problem the short side holds the slacks that are not, and the long side the duals. In a
# tall problem it is the other way round, and everything is the same for the dual LP. If the long
# side's zeros rise to v, the short side's values move by Tv. If the short side's rise to u, the
# long side's move by −Tᵀu.

from minorant._kernels.arena cimport Arena
from minorant._kernels.tableau cimport Tableau
from minorant._methods.form cimport Form

cdef struct Side:
    int count
    int* quantity
    double* value
    double* slope  # of the value, along a path
    double* rates  # a line or a column of T: the one last loaded
    double falls  # the values fall at `falls`·rates: −1 on the short side, 1 on the long one
    double* share  # per quantity: the iterate's value of this kind; ∞ if free in sign

cdef struct Basis:
    const Form* form
    Side short, long
    Side* slacks
    Side* duals
    double* sign  # per quantity: −1 if it is measured down from its upper bound
    double* bound  # per quantity: where it is measured from
    double* range  # per quantity: the distance between its bounds
    # The tableau is T + UP. Each pivot adds a column to U and a line to P, and they are folded
    # into T when they are full, so that a pivot need not pass over all of it.
    Tableau T, P
    double* U
    int depth  # the room in P, and the stride of U
    double* work

cdef int new_basis(Basis* self, const Form* form, Arena* arena) except -1 nogil
# Load the other side's rates for an entry of this side.
cdef void load_rates(Basis* self, const Side* side, Py_ssize_t entry) noexcept nogil
# Swap entry i of the short side with entry k of the long side. The rates of both are loaded.
cdef void pivot(Basis* self, Py_ssize_t i, Py_ssize_t k) noexcept nogil
# Measure an entry from its other bound. If it is a dual, its quantity moves to that bound, and its
# rates are loaded.
cdef void flip(Basis* self, Side* side, Py_ssize_t entry) noexcept nogil


cdef inline double* line(Tableau T, Py_ssize_t i) noexcept nogil:
    return T.values + i * T.stride


cdef inline Side* opposite(Basis* self, const Side* side) noexcept nogil:
    return &self.long if side == &self.short else &self.short
