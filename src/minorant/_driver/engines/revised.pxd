from minorant._driver.engine cimport Attempt
from minorant._driver.job cimport Start
from minorant._driver.task cimport Task
from minorant._simplex.revised.scaled cimport ScaledSimplex

# From a basis, by crossover from a point, or from nothing.
cdef int run_revised_simplex(Task* task, const Attempt* attempt) except -1 nogil

# For the other engines that pivot on sparse factors. False if the watch expired first.
cdef bint new_simplex_for(ScaledSimplex* method, const Task* task) except -1 nogil
# Let the method count for the task's job, within its limits and this budget.
cdef void attach(ScaledSimplex* method, Task* task, double budget) noexcept nogil
cdef void detach(ScaledSimplex* method, Task* task) noexcept nogil
# Offer the vertex at which it ended so, and its certificate.
cdef void offer_ending(Task* task, ScaledSimplex* method, int ending) noexcept nogil
# Gives UNDECIDED, or the Ending that cut crossover short.
cdef int find_basis(ScaledSimplex* method, const Task* task, Start start) except -1 nogil
# `run_phases`. It gives CUTOFF only once the incumbent is cut off.
cdef int run_to_cutoff(ScaledSimplex* method, Task* task) except -1 nogil
