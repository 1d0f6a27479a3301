from minorant._driver.engine cimport Attempt
from minorant._driver.task cimport Task

# Leaves no analysis, and gives infinite work, if the LP is neither a network nor the dual of one.
cdef double analyse_network(Task* task, Attempt* attempt) except -1 nogil
# From a basis, from that of the last solve, or from nothing.
cdef int run_network_simplex(Task* task, const Attempt* attempt) except -1 nogil
