# What one solve leaves for the next: a point, a basis, and the simplex method with its factors.
# None of it is trusted. If it is out of date, the next solve is slower, and as right as any other.

from minorant._base.arena cimport Arena
from minorant._simplex.dense.basis cimport DenseBasis
from minorant._simplex.revised.scaled cimport ScaledSimplex

cdef struct Remembered:  # per variable
    double* point  # x, then y
    signed char* status
    double* unit  # 0 for a new row or column
    double* edge_weight

cdef struct KeptVertex:  # per variable
    double* value  # x, then Ax
    signed char* status

cdef struct Detour:  # from a vertex that new bounds have cut off; see detour.pxd
    KeptVertex origin
    double* edge_weight
    int* cut  # the variables whose bounds did so
    int cuts  # 0 if there is no detour

cdef struct Detours:
    double* cost  # for which their vertices are optimal
    KeptVertex latest
    bint has_latest  # the last solve ended there
    Detour outer, inner  # the first, and the last that began within it

cdef struct WarmStart:  # all zeros knows nothing
    int rows, cols
    Remembered last
    Detours detours
    bint has_point, has_basis, has_units
    bint has_factors  # then the simplex has the statuses and the weights
    ScaledSimplex factors
    double* conflict  # kept with them: multipliers that show the rows to conflict, if only by noise
    bint has_conflict
    bint is_basis_new  # `last.status` was given since, and they are to return to it
    bint has_tableau  # in their place, for a dense LP
    DenseBasis tableau
    bint is_same_matrix  # as at the last optimum
    Py_ssize_t joined  # the rows and columns that were added since the scaling
    double cost_level  # the objective's unit over the typical cost, at the scaling
    double fresh_work  # of the last solve from nothing
    int moved  # the variables that it brought into the basis of the one before; −1 if it was first
    bint wants_vertex  # from the last solve of a pause, as crossover costs less after presolve
    int failures, pause  # restarts in a row that cost too much; fresh solves until the next
    Arena arena, spare_arena  # `last` and `detours` change over when the shape changes
    Arena method_arena

cdef void forget(WarmStart* self) noexcept nogil
cdef void forget_detours(Detours* self) noexcept nogil
cdef void forget_matrix(WarmStart* self) noexcept nogil
cdef void release_warm_start(WarmStart* self) noexcept nogil
# What is known of another shape is forgotten.
cdef int set_shape(WarmStart* self, int rows, int cols) except -1 nogil
# `origin` gives each variable's former number, or −1 for a new one. An error changes nothing.
cdef int renumber(WarmStart* self, int rows, int cols, const int* origin) except -1 nogil
cdef void remember_basis(WarmStart* self, const signed char* status) noexcept nogil
# The same, but the factors or the tableau stay, and the next solve takes them to this basis.
cdef void return_to_basis(WarmStart* self, const signed char* status) noexcept nogil
cdef void note_basis_of_factors(WarmStart* self) noexcept nogil  # in `last`, with its weights
cdef void remember_point(WarmStart* self, const double* x, const double* y) noexcept nogil
cdef void remember_optimum(
    WarmStart* self, const double* x, const double* y, const signed char* basis  # or NULL
) noexcept nogil
