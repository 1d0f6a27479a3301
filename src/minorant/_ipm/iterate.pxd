from minorant._ipm.run cimport Progress, Run
from minorant._linalg.form cimport Form

cdef extern from *:
    # With sᵀz or η below this, every digit that doubles hold has been won.
    const double EXHAUSTED "1e-20"
    # An iterate this large may be near a certificate.
    const double DIVERGING "1e3"

cdef struct Iterate:
    const Form* form
    const double* cost
    double* primal  # per variable: x, then Ax
    double* dual  # per variable: the columns' duals, then y
    double* s  # per side, and then τ = 1
    double* z  # per side, and then κ
    double* side_residual  # ±v − bound − s
    double* residual  # per variable: c − Aᵀy − dual on a column, Ax − b on an equality, else 0
    double objective, dual_objective
    double complementarity  # sᵀz
    double primal_error, dual_error  # the largest residuals
    double primal_size, dual_size  # the largest entries of x and y, plus 1

cdef int new_iterate(Iterate* self, Run* run) except -1 nogil
cdef void copy_iterate(const Iterate* source, Iterate* out) noexcept nogil
# Set Ax and s from x.
cdef void find_slacks(Iterate* self) noexcept nogil
# Everything else from x, s, z and the equalities' y.
cdef void measure(Iterate* self) noexcept nogil
# Add `move` = (Δx, Δy) to x and to the equalities' y.
cdef void shift(
    Iterate* self, double primal_step, double dual_step, const double* move
) noexcept nogil
# Fill in the relative errors, and give the largest.
cdef double describe(const Iterate* self, Progress* progress) noexcept nogil
# The verifier's error for this iterate.
cdef double submit(const Iterate* self, Run* run, bint exact) noexcept nogil
# Add a multiple of another iterate's residuals to this one's.
cdef void add_residuals(Iterate* self, double multiple, const Iterate* other) noexcept nogil
# What the gap is relative to.
cdef double objective_size(const Iterate* self) noexcept nogil
# Offer y and x as certificates, if they are large enough to be near one. Gives an Ending.
cdef int find_certificate(const Iterate* self, Run* run) noexcept nogil
