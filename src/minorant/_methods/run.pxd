# The contract of a method. It proposes answers; only the referee, who sees the user's own data,
# accepts one.

from minorant._kernels.arena cimport Arena
from minorant._kernels.watch cimport Watch
from minorant._methods.form cimport Form
from minorant._newton.system cimport System
from minorant._steps.line cimport Line, Step, StepRule

cdef enum Ending:  # the order of Status, then one that never reaches the user
    OPTIMAL
    INFEASIBLE
    UNBOUNDED
    INACCURATE
    ITERATION_LIMIT
    TIME_LIMIT
    STOPPED
    NO_INTERIOR
    UNDECIDED

cdef struct Progress:  # in the form's units
    const double* x
    const double* y
    double gap, primal_residual, dual_residual  # relative
    double eta
    Line line  # that led here
    Step step

cdef struct Referee:
    void* context
    # The verified error of (x, y). The best point is kept. `exact` marks one on the optimal face.
    double (*judge_point)(
        void* context, const double* x, const double* y, bint exact
    ) noexcept nogil
    bint (*judge_farkas)(void* context, const double* y) noexcept nogil
    bint (*judge_ray)(void* context, const double* x) noexcept nogil
    # After each iteration, unless NULL. 1 stops the run.
    int (*observe)(void* context, const Progress* progress) except -1 nogil

cdef struct Run:
    const Form* form
    System* system
    Referee referee
    Arena* arena
    Watch* watch
    StepRule step_rule
    double fraction
    double tol
    int iterations, max_iter  # over all the runs of one solve
    bint shortcuts  # may end early at a vertex
    bint careful  # a first run failed
    bint stopped  # by the observer
    const double* start_x  # or NULL
    const double* start_y  # or NULL
    double start_eta  # or 0
    bint start_refused  # start_x was not strictly feasible

ctypedef int (*Method)(Run* run) except -1 nogil  # gives an Ending

cdef int count_iteration(Run* run, const Progress* progress) except -1 nogil
cdef int check_limits(Run* run) except -1 nogil  # gives an Ending


cdef inline double propose(
    Run* run, const double* primal, const double* dual, bint exact
) noexcept nogil:
    """The referee's error for x and y, given among all the quantities."""
    return run.referee.judge_point(run.referee.context, primal, dual + run.form.A.cols, exact)
