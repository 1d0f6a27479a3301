from minorant._ipm.iterate cimport Iterate
from minorant._ipm.run cimport Run
from minorant._linalg.form cimport Form
from minorant._linalg.system cimport System

cdef struct Proximal:  # a weight that is added to every column, or to every row
    double weight
    double needed  # for accurate solves; `weight` is less while so much would hold the steps back

cdef struct KKT:
    const Form* form
    System* system
    double regularisation  # of a free column or an equality, relative to a side
    Proximal cols, rows
    bint has_far_bounds
    bint is_late  # set by the method: the residuals will soon be put to the test
    double* R  # per variable: the regularisation in D
    int regularised_cols, regularised_rows  # the first columns and the last rows; R is 0 between
    double* s  # where they were linearised
    double* z
    double* inverse_s
    # Per side: rhs = Σ to_rhs·b on its variable, and a = from_rhs·rhs + from_move·move.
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
# Factor the equations at an iterate. A refined solve may add `allowance` to a product sz.
cdef int factor_kkt(KKT* self, const Iterate* at, double mu, double allowance) except -1 nogil
# Solve for Δs/s + Δz/z = b, and remove the residuals of the iterate given, if one is.
cdef int solve_kkt(
    KKT* self, const double* b, const Iterate* residuals, bint refined, KKTSolution out
) except -1 nogil
# That, with residuals, and a second solve that has none and is not refined, in one pass.
cdef int solve_kkt_pair(
    KKT* self, const double* b, const Iterate* residuals, bint refined, KKTSolution out,
    const double* other_b, KKTSolution other_out,
) except -1 nogil
# uᵀRv for two moves.
cdef double proximal_product(const KKT* self, const double* u, const double* v) noexcept nogil
# After a refined solve: if that was hard, ask for more regularisation.
cdef void review_accuracy(KKT* self) noexcept nogil
# Before a step: take as much of that regularisation as is harmless to a move of this size.
cdef void limit_regularisation(KKT* self, const Iterate* at, const double* move) noexcept nogil
