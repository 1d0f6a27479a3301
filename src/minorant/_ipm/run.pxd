# The contract of a method. It proposes answers; only the verifier, which sees the user's own data,
# accepts one.

from minorant._base.arena cimport Arena
from minorant._base.watch cimport Watch
from minorant._ipm.steps.merit cimport Merit, Step, StepRule
from minorant._linalg.form cimport Form
from minorant._linalg.system cimport System

cdef struct Progress:  # in the form's units
    const double* x
    const double* y
    double gap, primal_residual, dual_residual  # relative
    double eta
    Merit merit  # that led here
    Step step

cdef struct Verifier:
    void* context
    # The verified error of (x, y). The best point is kept. `exact` marks one on the optimal face.
    double (*verify_point)(
        void* context, const double* x, const double* y, bint exact
    ) noexcept nogil
    bint (*verify_farkas)(void* context, const double* y) noexcept nogil
    bint (*verify_ray)(void* context, const double* x) noexcept nogil
    # Pivot from an iterate's slacks and duals to a vertex. 1 if that is verified. NULL unless
    # pivots are cheap enough to try this before the iterate has converged.
    int (*cross_over)(void* context, const double* s, const double* z) except -1 nogil
    # After each iteration, unless NULL. 1 stops the run.
    int (*observe)(void* context, const Progress* progress) except -1 nogil

cdef enum Sequel:  # to a run that gives up
    NO_PIVOTS
    PIVOTS_IF_NEEDED
    PIVOTS_ANYWAY  # a vertex is wanted

cdef struct Run:
    const Form* form
    System* system
    Verifier verifier
    Arena* arena
    Watch* watch
    StepRule step_rule
    double fraction
    double tol
    double cutoff  # a dual objective from which an iterate is worth proposing; or ∞
    Sequel sequel
    int iterations, max_iter  # over all the runs of one solve
    double* work  # of the whole solve
    double step_work  # what each iteration adds to it
    bint stopped  # by the observer
    const double* start_x  # or NULL
    const double* start_y  # or NULL
    double start_eta  # or 0
    bint start_refused  # start_x was not strictly feasible

cdef int count_iteration(Run* run, const Progress* progress) except -1 nogil
cdef int check_limits(Run* run) except -1 nogil  # gives an Ending


cdef inline double propose(
    Run* run, const double* primal, const double* dual, bint exact
) noexcept nogil:
    """The verifier's error for x and y, given among all the variables."""
    return run.verifier.verify_point(run.verifier.context, primal, dual + run.form.A.cols, exact)
