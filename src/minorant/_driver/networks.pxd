from minorant._driver.choose cimport Plan
from minorant._driver.job cimport Start
from minorant._driver.task cimport Task

# Whether the plan of `choose_network` has an attempt, and its analysis finds a network.
cdef bint is_recognised(Task* task, Plan* plan) except -1 nogil
# Run the network simplex method, if choose.pyx allows it and the LP is a network. Else UNDECIDED.
cdef int try_network(Task* task) except -1 nogil
# If the LP is a network with at most so many side constraints, make the network's optimal basis the
# start. It is dual feasible.
cdef bint start_from_network(Task* task, int most, Start* start) except -1 nogil
