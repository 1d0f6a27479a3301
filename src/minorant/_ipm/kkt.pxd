from minorant._ipm.iterate cimport Iterate
from minorant._ipm.run cimport Run
from minorant._kernels.form cimport Form
from minorant._linalg.system cimport System

cdef struct KKT:
    const Form* form
    System* system
    double regularisation
    double* s  # where they were linearised
    double* z
    double* inverse_s
    # Per side: rhs = Σ pull·b on its variable, and a = from_rhs·rhs + from_move·move.
    double* to_rhs
    double* from_rhs
    double* from_move
    double* rhs
    double* work

cdef struct KKTSolution:
    double* a  # Δs/s, per side
    double* move  # Δx, then Δy

cdef int new_kkt(KKT* self, Run* run) except -1 nogil
cdef int new_kkt_solution(KKTSolution* solution, Run* run) except -1 nogil
# Factor the equations at an iterate. A refined solve may leave errors as large as `allowance`.
cdef int factor_kkt(KKT* self, const Iterate* at, double mu, double allowance) except -1 nogil
# Solve for Δs/s + Δz/z = b, and remove the residuals of the iterate given, if one is.
cdef int solve_kkt(
    KKT* self, const double* b, const Iterate* residuals, bint refined, KKTSolution out
) except -1 nogil
# uᵀRv for two moves, where R is the regularisation.
cdef double proximal_product(const KKT* self, const double* u, const double* v) noexcept nogil
