from minorant._driver.engine cimport Attempt
from minorant._driver.task cimport Task

# Order the KKT system and count its factor. The work is ∞ if that is beyond this machine.
cdef double analyse_newton_system(Task* task, Attempt* attempt) except -1 nogil
cdef int run_interior_point(Task* task, const Attempt* attempt) except -1 nogil
# The same on a dense system, with parametric pivots to a vertex as soon as they are likely to work.
cdef int run_early_crossover(Task* task, const Attempt* attempt) except -1 nogil
