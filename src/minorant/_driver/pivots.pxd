from minorant._driver.job cimport Job
from minorant._driver.reduced cimport ReducedLP
from minorant._simplex.revised.scaled cimport ScaledSimplex
from minorant._simplex.revised.simplex cimport Budget

cdef struct LastBasis:  # of the reduced LP, after postsolve
    bint is_found
    signed char* hint  # the statuses of the variables that presolve left

# Run the simplex method on the reduced LP within a budget, from nothing or by crossover
# from its last point. The incumbent gets the vertex or the certificate. Gives its Ending.
cdef int run_simplex(
    ReducedLP* reduced, bint crosses_over, Budget work, LastBasis* out
) except -1 nogil
# Let the engine count for this job, within its limits and this much work.
cdef void attach(ScaledSimplex* engine, Job* job, double work) noexcept nogil
cdef void detach(ScaledSimplex* engine, Job* job) noexcept nogil
# Give the engine a basis: by crossover from (x, y), unless x is NULL. `hint` may be NULL too.
cdef int find_basis(
    ScaledSimplex* engine, Job* job, const double* x, const double* y, const signed char* hint
) except -1 nogil
