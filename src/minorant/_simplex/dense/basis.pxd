# A basis of a small LP, held as the condensed tableau of the scaled problem.

from minorant._base.arena cimport Arena
from minorant._kernels.condensed cimport Condensed
from minorant._linalg.matrix cimport LP, Matrix

cdef extern from *:
    # An optimum is left to the general plan, which relaxes big-M data, if its nonbasic values are
    # further apart than this, or if a line that may be all rounding errors was scaled up this much.
    const double WIDEST_SPREAD "1e7"
    const double LARGEST_SCALE "1e11"

cdef struct DenseBasis:
    Condensed T
    const LP* lp
    int* basic  # per row: its variable
    int* nonbasic  # per column
    double* lower  # per column: the scaled bounds of its variable
    double* upper
    double* col_scale  # x = col_scale·(scaled x)
    double* row_scale  # scaled activity = row_scale·activity
    double far_bound  # the artificial one
    int* candidates  # room for the ratio test
    int pivots  # since the vectors were loaded
    double age  # the exchanges of all time, each of which leaves its rounding errors
    long long most_pivots  # the caller sets it
    double cutoff  # an objective above which the method stops; `load_dense_vectors` makes it ∞
    int infeasible_row  # of the tableau, once no variable could bring it to its bounds
    double infeasible_sign  # 1 if it is below them, −1 if above

# The basis that holds every row. A dense A must be stored by rows.
cdef int new_dense_basis(DenseBasis* self, const Matrix* A, Arena* arena) except -1 nogil
# From any basis, make as many of these basic as the pivots allow. Then the vectors must be loaded.
cdef void adopt_statuses(DenseBasis* self, const signed char* status) noexcept nogil
# Take the bounds and costs of an LP with that matrix, and make the basis dual feasible.
cdef void load_dense_vectors(DenseBasis* self, const LP* lp) noexcept nogil
# After that: a boxed variable with no reduced cost goes to the bound that its status names.
cdef void break_ties(DenseBasis* self, const signed char* status) noexcept nogil
# Put a nonbasic variable on the bound that its reduced cost asks for, or on an artificial one.
cdef void rest_column(DenseBasis* self, Py_ssize_t j) noexcept nogil
cdef void read_primal(const DenseBasis* self, double* x) noexcept nogil
cdef void read_dual(const DenseBasis* self, double* y) noexcept nogil
# The Farkas multipliers of `infeasible_row`.
cdef void read_multipliers(const DenseBasis* self, double* y) noexcept nogil
# The direction in which x moves as the artificial bounds recede. The bounds are lost.
cdef void read_recession(DenseBasis* self, double* x) noexcept nogil
# One step of iterative refinement of a primal and a dual that were read.
cdef int refine_vertex(DenseBasis* self, double* x, double* y, Arena* arena) except -1 nogil
# The size of a typical value, for the columns and the nonbasic rows. Gives that of the objective.
cdef double read_units(const DenseBasis* self, double* unit) noexcept nogil
cdef void read_dense_statuses(const DenseBasis* self, signed char* status) noexcept nogil


cdef inline void swap_variables(DenseBasis* self, Py_ssize_t r, Py_ssize_t q) noexcept nogil:
    self.age += 1
    self.basic[r], self.nonbasic[q] = self.nonbasic[q], self.basic[r]
    self.T.lower[r], self.lower[q] = self.lower[q], self.T.lower[r]
    self.T.upper[r], self.upper[q] = self.upper[q], self.T.upper[r]


cdef inline void rest_at(DenseBasis* self, Py_ssize_t j, double x) noexcept nogil:
    self.T.x[j], self.T.may_rise[j], self.T.may_fall[j] = x, x < self.upper[j], x > self.lower[j]
    self.T.range[j] = max(self.upper[j] - x, x - self.lower[j])


cdef inline bint has_wrong_sign(const Condensed* T, Py_ssize_t j) noexcept nogil:
    """A reduced cost may, by rounding."""
    return T.dual[j] * (T.may_rise[j] - T.may_fall[j]) < 0
