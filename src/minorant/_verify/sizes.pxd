# How large the values and the duals of an LP can be expected to be, in whatever units it comes.
# docs/verification.md states it in NumPy, with the reasons.

from libc.math cimport INFINITY, fabs

from minorant._base.arena cimport Arena
from minorant._base.precision cimport NOISE
from minorant._linalg.matrix cimport LP, Matrix

cdef extern from *:
    # A size spreads to the neighbours of a variable, and to theirs.
    const int SPREADING_ROUNDS "2"
    # A modest answer is at most this multiple of the sizes that spread from the data.
    const double MODEST "100.0"

cdef enum Side:  # of the optimality conditions
    PRIMAL  # the rows, as sums over x
    DUAL  # the columns, as sums over y

cdef struct Entries:  # found on first use: an exact answer needs none of it
    const LP* lp
    bint is_found
    bint has_tiny_entry
    double* largest  # per variable: the largest entry of its row or column
    double* weight  # the same beside the lines that cross it, and at most 1
    char* is_blank  # its line is all rounding errors, with no bound or cost

cdef int new_entries(Entries* self, const LP* lp, Arena* arena) except -1 nogil
cdef bint has_tiny_entry(const Matrix* A) noexcept nogil  # else none is negligible
cdef void survey_entries(Entries* self) noexcept nogil
# `out` = |D||v| for the rows or |D|ᵀ|v| for the columns, where D holds the entries that are
# negligible.
cdef void sum_negligible(Entries* self, Side side, const double* v, double* out) noexcept nogil

# These three work on sizes per variable: of values for PRIMAL, and of duals for DUAL.
# Those of the bounds, or of the costs. Noise has none.
cdef void data_sizes(const LP* lp, Side side, double* sizes) noexcept nogil
# A sum becomes as large as its largest term.
cdef void spread_to_sums(Entries* self, Side side, double* sizes) noexcept nogil
# A term becomes as large as its largest sum.
cdef void spread_to_terms(Entries* self, Side side, double* sizes) noexcept nogil
# Where no size has spread to, the largest stands in.
cdef void fill_unreached(Py_ssize_t n, double* sizes) noexcept nogil
# How large the partners of a side's sums may become: the rows' duals, or the columns' values.
# `partners` holds their present values, or is NULL.
cdef void estimate_rooms(
    Entries* self, Side side, const double* partners, double* rooms
) noexcept nogil


cdef inline double finite_size(double value) noexcept nogil:
    return fabs(value) if fabs(value) < INFINITY else 0


cdef inline double bound_size(const LP* lp, Py_ssize_t q) noexcept nogil:
    return max(finite_size(lp.lower[q]), finite_size(lp.upper[q]))


cdef inline Py_ssize_t first_sum(const LP* lp, Side side) noexcept nogil:
    """Among the variables."""
    return lp.A.cols if side == PRIMAL else 0


cdef inline Py_ssize_t count_sums(const LP* lp, Side side) noexcept nogil:
    return lp.A.rows if side == PRIMAL else lp.A.cols


cdef inline bint is_negligible(const Entries* self, double entry, int row, int col) noexcept nogil:
    """Rounding error beside both its row and its column. The entries must have been surveyed."""
    return fabs(entry) <= NOISE and (
        fabs(entry) <= NOISE * min(self.largest[self.lp.A.cols + row], self.largest[col])
    )


cdef inline bint carries_size(Entries* self, double entry, int row, int col) noexcept nogil:
    if fabs(entry) > NOISE or entry == 0:
        return entry != 0
    survey_entries(self)
    return not is_negligible(self, entry, row, col)
