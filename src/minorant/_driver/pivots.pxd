from minorant._driver.findings cimport Findings
from minorant._driver.job cimport Job
from minorant._driver.reduced cimport ReducedLP
from minorant._simplex.engine cimport Engine

# Run the simplex method on the reduced LP, for at most this much work. The findings get its point
# or its certificate, and `hint` the variables of the user's LP that are basic. Gives its Ending.
cdef int run_simplex(ReducedLP* reduced, double work, signed char* hint) except -1 nogil
# Let the engine count for this job, within its limits and this much work.
cdef void attach(Engine* engine, Job* job, double work) noexcept nogil
cdef void detach(Engine* engine, Job* job) noexcept nogil
# Give the engine a basis: by crossover from (x, y), unless x is NULL. `hint` may be NULL too.
cdef int find_basis(
    Engine* engine, Job* job, const double* x, const double* y, const signed char* hint
) except -1 nogil
# From the engine's basis, pivot and refine until the findings are settled. Gives the last Ending.
cdef int pivot_to_verdict(Findings* findings, Engine* engine) except -1 nogil
