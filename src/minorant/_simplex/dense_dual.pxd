from minorant._kernels.arena cimport Arena
from minorant._kernels.condensed cimport Condensed
from minorant._kernels.matrix cimport LP, Matrix
from minorant._kernels.watch cimport Watch

cdef struct DenseDual:
    Condensed T  # of the scaled problem
    const LP* lp
    int* basic  # per row: its variable
    int* nonbasic  # per column
    double* lower  # per column: the scaled bounds of its variable
    double* upper
    double* col_scale  # x = col_scale·(scaled x)
    double* row_scale  # scaled activity = row_scale·activity
    int* candidates  # of the ratio test
    double far  # the artificial bound
    int pivots

# The tableau of the basis that holds every row. A dense A must be stored by rows.
cdef int new_dense_dual(DenseDual* self, const Matrix* A, Arena* arena) except -1 nogil
# Pivot towards a basis, given as a status per variable. It may be singular, or of the wrong size.
cdef void enter_basis(DenseDual* self, const signed char* status) noexcept nogil
# Solve an LP with the tableau's matrix, from the present basis. Gives an Ending, which nobody has
# verified: OPTIMAL, INFEASIBLE, UNBOUNDED, or INACCURATE if the pivots gave up.
cdef int dense_dual(DenseDual* self, const LP* lp, Watch* watch) except -1 nogil
cdef void read_solution(const DenseDual* self, double* x, double* y) noexcept nogil
# One step of iterative refinement of the solution that was read.
cdef int refine_solution(DenseDual* self, double* x, double* y, Arena* arena) except -1 nogil
cdef void read_statuses(const DenseDual* self, signed char* status) noexcept nogil
