# The contract of an engine: an algorithm, as the driver sees it.
#
# It runs on a Task, from the start and within the budget of an Attempt, and offers what it finds
# (task.pxd). It may give up, but only choose.pyx says which engine runs. It adds its steps, pivots
# and work to the job's, and keeps to the job's limits. The memory that it takes from the job's
# arena is given back after it, and so is the task's scaling.
#
# To add one, write its `run`, and give it an EngineId here, a row in plans.pyx, a rule in
# choose.pyx and a line in meson.build. tests/test_engines.py then holds it to this contract.

from minorant._driver.job cimport Start
from minorant._driver.task cimport Task
from minorant._simplex.revised.trial cimport SimplexTrial

cdef enum EngineId:  # plans.pyx has a row for each
    LANES
    KEPT_TABLEAU
    KEPT_FACTORS
    NETWORK_SIMPLEX
    DENSE_SIMPLEX
    ROW_GENERATION
    FINE_SIFTING
    COARSE_SIFTING
    BOXED_SIFTING
    SPARSE_SIFTING
    REVISED_SIMPLEX
    SIMPLEX_TRIAL
    SIDE_BY_SIDE
    FIRST_ORDER
    INTERIOR_POINT
    EARLY_CROSSOVER
    REFINEMENT
    ENGINES  # their number

cdef extern from *:
    # Work is counted in operations of the revised simplex method. One is this many dense ones.
    const double DENSE_EFFORT "20.0"

cdef struct Newton:  # how an interior-point engine takes its steps
    bint is_barrier  # by the paper's method, and not the primal-dual one
    bint is_dense
    bint may_iterate  # by conjugate gradients, where they are cheaper than the factor

cdef struct Attempt:
    EngineId engine
    const char* reason  # for the log
    Start start
    double budget  # of work
    Newton newton
    void* analysis  # what the engine's `analyse` left, or NULL before that
    SimplexTrial* trial  # the run of the simplex method that several attempts share, or NULL

cdef struct Engine:
    const char* name
    # Gives the Ending that its method claims, which is no verdict. After INACCURATE or UNDECIDED,
    # the next engine of the plan has its turn.
    int (*run)(Task* task, const Attempt* attempt) except -1 nogil
    # Or NULL. Sets `attempt.analysis` for `run`, and gives the work that `run` is likely to take.
    double (*analyse)(Task* task, Attempt* attempt) except -1 nogil
