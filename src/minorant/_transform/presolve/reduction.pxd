# The contract of presolve: a smaller LP, and the way back from its answers.

from minorant._base.arena cimport Arena
from minorant._base.watch cimport Watch
from minorant._linalg.matrix cimport LP

cdef struct History

cdef struct Reduction:
    LP lp  # sparse, without its columns; it may have no rows or no columns
    const LP* original
    int* origin  # for each of its variables, the original variable that it stands for
    double* farkas  # if not NULL, the original is infeasible by these row multipliers; lp is unset
    double* ray  # if not NULL, the original is unbounded along it provided that lp is feasible
    History* history

# `lp` is sparse and has no crossed bounds. It must outlive the reduction.
# Once the watch has expired it is left unchanged.
cdef int presolve(const LP* lp, Reduction* out, Arena* arena, Watch* watch) except -1 nogil

# These allocate nothing, and may be called many times. The reduced costs are always c − Aᵀy.
cdef void restore_solution(
    const Reduction* reduction, const double* x, const double* y, double* full_x, double* full_y
) noexcept nogil
# The same with a basis, whose nonbasic columns are then exactly on their bounds.
cdef void restore_vertex(
    const Reduction* reduction, const double* x, const double* y, const signed char* basis,
    double* full_x, double* full_y, signed char* full_basis,
) noexcept nogil
cdef void restore_farkas(const Reduction* reduction, const double* y, double* full_y) noexcept nogil
cdef void restore_ray(const Reduction* reduction, const double* x, double* full_x) noexcept nogil
