# The homogeneous self-dual embedding, kept at τ = 1. The pair (τ, κ) follows the sides.

from minorant._ipm.iterate cimport Iterate
from minorant._ipm.kkt cimport KKT, KKTSolution
from minorant._ipm.run cimport Progress, Run

cdef struct Direction:
    KKTSolution solution  # its `a` becomes p, and q follows it
    double* p
    double* q
    double* b  # the target that it was solved for
    double shrink  # ρ
    double theta  # how much of the base response it takes
    double primal_limit, dual_limit  # the steps to the boundary

cdef struct Embedding:
    Run* run
    Iterate point
    KKT kkt
    int pairs
    double* product  # s∘z
    double* inverse_product
    double mu
    double sigma  # Mehrotra's centring factor
    KKTSolution base  # to the residuals and to a change of τ; `a` holds e
    double base_norm  # Σ product·e²
    bint refining  # the last checked solve needed a correction
    int max_correctors
    Direction direction, trial

cdef int new_embedding(Embedding* self, Run* run) except -1 nogil
cdef int worthwhile_correctors(const Run* run) noexcept nogil
# The first solve is checked against `allowance` if asked, and all are once one has needed it.
cdef int factor_embedding(Embedding* self, double allowance, bint checked) except -1 nogil
cdef int predict(Embedding* self) except -1 nogil
cdef int correct(Embedding* self) except -1 nogil
cdef int correct_centrality(Embedding* self) except -1 nogil
cdef void take_step(Embedding* self, Progress* progress) noexcept nogil
cdef bint is_diverging(const Embedding* self) noexcept nogil
cdef int find_certificate(Embedding* self) noexcept nogil  # gives an Ending
