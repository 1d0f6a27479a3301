from minorant._driver.engine cimport Attempt
from minorant._driver.task cimport Task
from minorant._simplex.revised.scaled cimport ScaledSimplex

# The task must have the first one's variables: its matrix is factored, but the first one's is
# refined.
cdef int run_refinement(Task* task, const Attempt* attempt) except -1 nogil
# From the method's basis, pivot and refine until the incumbent is settled. Gives the last Ending.
cdef int pivot_to_verdict(
    Task* first, ScaledSimplex* method, const double* conflict  # of an earlier solve, or NULL
) except -1 nogil
# Offer the vertex that the method has solved for, refined as far as it needs, with no pivot.
cdef int offer_basis(Task* first, ScaledSimplex* method) except -1 nogil
