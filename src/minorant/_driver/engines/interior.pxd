from minorant._driver.engine cimport Attempt
from minorant._driver.task cimport Task

# Order the KKT system and count its factor. The work is ∞ if that is beyond this machine.
cdef double analyse_newton_system(Task* task, Attempt* attempt) except -1 nogil
# By the method that the user named: the paper's barrier, or else the primal-dual one.
cdef int run_interior_point(Task* task, const Attempt* attempt) except -1 nogil
# The same on a dense system, with parametric pivots to a vertex as soon as they are likely to work.
cdef int run_early_crossover(Task* task, const Attempt* attempt) except -1 nogil
