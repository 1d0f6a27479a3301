# One solve, in the user's rows and columns, as a minimisation.

from minorant._driver.verify cimport Point
from minorant._ipm.run cimport Method, Progress
from minorant._kernels.arena cimport Arena
from minorant._kernels.watch cimport Watch
from minorant._linalg.registry cimport Choice
from minorant._steps.merit cimport StepRule

cdef struct Settings:
    Method method
    bint feasible_start  # the method is the barrier: it takes x0, and is never run a second time
    StepRule step_rule
    double fraction
    Choice linear_solver
    double tol
    double time_limit
    int max_iter
    bint presolve
    double eta0  # or 0

cdef struct Listener:
    void* context
    # Gets the progress in the user's scaling, without y. x starts with the user's columns, in an
    # auxiliary LP too. 1 stops the solve. NULL if none listens.
    int (*hear)(void* context, int iteration, const Progress* progress) except -1 nogil

cdef struct Job:
    const Settings* settings
    Listener listener
    Arena* arena
    Watch* watch
    const double* start_x  # or NULL
    const double* start_y  # or NULL
    int iterations
    bint start_refused

cdef struct Answer:  # its arrays lie in the job's arena
    int ending
    Point point  # the best one; its error is ∞ if there is none
    double* certificate  # for INFEASIBLE and UNBOUNDED
    Py_ssize_t crossed  # the variable whose own bounds contradict each other, or −1
