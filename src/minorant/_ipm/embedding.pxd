# The homogeneous self-dual embedding, kept at τ = 1. The pair (τ, κ) follows the sides.

from minorant._ipm.iterate cimport Iterate
from minorant._ipm.kkt cimport KKT, KKTSolution
from minorant._ipm.run cimport Progress, Run

# The primal or the dual part of a direction. Each is divided by its own τ after the step, so the
# two may take different step lengths, and different shares of a corrector.
cdef struct Part:
    double* change  # p or q
    double* move  # Δx or Δy, without the base solution's
    double theta  # how much of the base solution it takes
    double tau  # Δτ
    double shrink  # ρ
    double limit  # the step to the boundary

cdef struct Direction:
    KKTSolution solution  # its `a` becomes p, and q follows it
    Part primal, dual

cdef struct Embedding:
    Run* run
    Iterate point
    KKT kkt
    int pairs
    double* product  # s∘z
    double* inverse_product
    double* b  # the target of the next solve
    double mu
    double sigma  # Mehrotra's centring factor
    KKTSolution base  # for the residuals and for a change of τ; `a` holds e
    double base_norm  # Σ product·e²
    bint refining  # the last checked solve needed a correction
    int max_correctors
    bint caps_tau  # the start is meant to be too large, so τ must not grow to make up for that
    bint holds_tau  # in this step
    Direction direction, corrector

cdef int new_embedding(Embedding* self, Run* run) except -1 nogil
cdef int worthwhile_correctors(const Run* run) noexcept nogil
cdef int factor_embedding(Embedding* self) except -1 nogil
# The first solve is checked if asked, and all are once one has needed a correction.
cdef int predict(Embedding* self, bint checked) except -1 nogil
cdef int correct(Embedding* self) except -1 nogil
cdef int correct_centrality(Embedding* self) except -1 nogil
cdef void take_step(Embedding* self, Progress* progress) noexcept nogil
cdef bint is_diverging(const Embedding* self) noexcept nogil
