# A vertex of a dense form, as a tableau whose lines run along the longer side.
#
# Each quantity has a slack and a dual, measured from its nearer bound, and one of the two is zero.
# In a wide problem the short side holds the slacks that are not, and the long side the duals. In a
# tall problem it is the other way round, and everything is the same for the dual LP. If the long
# side's zeros rise to v, the short side's values move by Tv. If the short side's rise to u, the
# long side's move by −Tᵀu.

from minorant._kernels.tableau cimport Tableau
from minorant._methods.form cimport Form
from minorant._methods.iterate cimport Iterate
from minorant._methods.run cimport Run

cdef struct Side:
    int count
    int* quantity
    double* value
    double* slope  # of the value, along a path
    const double* share  # per quantity: the iterate's value of this kind; ∞ if free in sign

cdef struct Basis:
    const Form* form
    Tableau T  # with the short values as one more entry, and the long values and slopes as lines
    Side short, long
    double* sign  # per quantity: −1 if it is measured down from its upper bound
    double* bound  # per quantity: where it is measured from
    int* position  # per line: the entry that it was last solved for, or −1
    double* multipliers

# The vertex that the iterate's weights z/s point to. False if the watch expired.
cdef bint guess_basis(Basis* self, Run* run, const Iterate* start) except -1 nogil
cdef void load_column(const Basis* self, Py_ssize_t k, double* out) noexcept nogil
# Swap entry i of the short side with entry k of the long side, whose column is given.
cdef void pivot(Basis* self, Py_ssize_t i, Py_ssize_t k, const double* column) noexcept nogil


cdef inline double* line(const Basis* self, Py_ssize_t i) noexcept nogil:
    return self.T.values + i * self.T.stride
