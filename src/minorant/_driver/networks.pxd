from minorant._driver.choose cimport Plan
from minorant._driver.engine cimport Attempt
from minorant._driver.task cimport Task

# Whether the plan of `choose_network` has an attempt, and its analysis finds a network.
cdef bint is_recognised(Task* task, Plan* plan) except -1 nogil
# Run the network simplex method, if choose.pyx allows it and the LP is a network. Else UNDECIDED.
cdef int try_network(Task* task) except -1 nogil
# If the LP is a network with as few side constraints as choose.pyx allows this attempt, give it the
# network's optimal basis to start from. That is dual feasible, and has few
# infeasibilities by which to show progress, so the attempt also gets its whole budget.
cdef int start_from_network(Task* task, Attempt* attempt) except -1 nogil
