from minorant._methods.form cimport Form
from minorant._methods.iterate cimport Iterate
from minorant._methods.run cimport Run
from minorant._newton.system cimport System

cdef struct Equations:
    const Form* form
    System* system
    double regularisation
    double* s  # where they were linearised
    double* z
    double* inverse_s
    # Per side: rhs = Σ pull·b on its quantity, and a = from_rhs·rhs + from_move·move.
    double* pull
    double* from_rhs
    double* from_move
    double* rhs
    double* work

cdef struct Response:
    double* a  # Δs/s, per side
    double* move  # Δx, then Δy

cdef int new_equations(Equations* self, Run* run) except -1 nogil
cdef int new_response(Response* response, Run* run) except -1 nogil
# Factor the equations at an iterate. A refined solve may leave errors as large as `allowance`.
cdef int linearise(Equations* self, const Iterate* at, double mu, double allowance) except -1 nogil
# Solve for Δs/s + Δz/z = b, and remove the residuals of the iterate given, if one is.
cdef int respond(
    Equations* self, const double* b, const Iterate* residuals, bint refined, Response out
) except -1 nogil
# uᵀRv for two moves, where R is the regularisation.
cdef double proximal_product(const Equations* self, const double* u, const double* v) noexcept nogil
