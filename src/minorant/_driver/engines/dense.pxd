# Below the limit on pivots these give UNDECIDED, so only what settles the incumbent ends a solve.

from minorant._driver.engine cimport Attempt
from minorant._driver.task cimport Task
from minorant._simplex.dense.basis cimport DenseBasis

cdef int take_lane(Task* task, const Attempt* attempt) except -1 nogil
cdef int run_dense_simplex(Task* task, const Attempt* attempt) except -1 nogil
cdef int run_row_generation(Task* task, const Attempt* attempt) except -1 nogil
# From a given tableau, which has the task's vectors.
cdef int pivot_on_tableau(Task* task, DenseBasis* basis) except -1 nogil
