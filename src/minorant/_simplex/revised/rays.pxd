# One step of iterative refinement for the solve that ended a run. It leaves each equation with an
# error of a few roundings of its own terms (Skeel, 1980), as a certificate needs.

from minorant._simplex.revised.simplex cimport Simplex

cdef void refine_rho(Simplex* self, int position) noexcept nogil
cdef void refine_column(Simplex* self, int variable) noexcept nogil
