# One solve, in the user's rows and columns, as a minimisation.

from libc.string cimport memset

from minorant._base.arena cimport Arena
from minorant._base.pool cimport Pool
from minorant._base.watch cimport Watch
from minorant._driver.warm.memory cimport WarmStart
from minorant._ipm.run cimport Progress
from minorant._ipm.steps.merit cimport StepRule
from minorant._kernels.lanes cimport Lanes
from minorant._linalg.registry cimport Choice
from minorant._verify.optimality cimport Point

cdef enum:
    LOOSE_MAX_ITER = 50  # a lower limit on the Newton steps may be meant to stop the solve

cdef enum Algorithm:  # in the order of their names in _model/options.pyx
    AUTO
    PRIMAL_DUAL
    BARRIER
    SIMPLEX

cdef enum Crossover:
    IF_USEFUL
    NEVER
    ALWAYS

cdef struct Settings:
    Algorithm method
    Crossover crossover
    StepRule step_rule
    double fraction
    Choice linear_solver
    double tol
    double time_limit
    int max_iter
    long long max_pivots
    bint presolve
    int threads  # or BLAS_LIMIT
    bint tunes_newton  # a step rule or a back end was named, and must take effect
    double eta0  # or 0

cdef struct Listener:  # either function is NULL if none listens
    void* context
    # Gets the progress in the user's units, without y. 1 stops the solve.
    int (*hear)(void* context, int iteration, const Progress* progress) except -1 nogil
    # Gets a line for the log: a stage, and a Python format for two or three numbers.
    int (*log)(
        void* context, const char* stage, const char* format, double a, double b, double c
    ) except -1 nogil

cdef struct Job:
    const Settings* settings
    Listener listener
    Arena* arena
    Watch* watch
    Pool* pool  # for as long as `optimise` runs
    const double* start_x  # or NULL, as are the next two
    const double* start_y
    const signed char* start_basis
    WarmStart* warm  # or NULL. Its owner tells it of every change to the matrix.
    const Lanes* lanes  # or NULL; else this LP has been pivoted on, in that `lane`
    int lane
    int iterations
    long long pivots
    double work  # so far, counted in the simplex method's operations
    bint start_refused
    bint is_sifted  # the LP is a working set, and needs none of its own
    bint is_restarted  # pivots from the warm start gave the answer

cdef struct Answer:  # its arrays lie in the job's arena
    int ending
    Point point  # the best one
    signed char* basis  # of which that is the vertex, or NULL
    double[2] waived  # the checker's
    double* certificate  # for INFEASIBLE and UNBOUNDED
    Py_ssize_t crossed  # the variable whose own bounds contradict each other, or −1


cdef inline bint allows_early_vertex(const Settings* settings) noexcept nogil:
    """Else the user has asked for a point inside the optimal face."""
    return settings.crossover == ALWAYS or settings.crossover == IF_USEFUL and settings.presolve


cdef inline bint allows_pivots_alone(const Settings* settings) noexcept nogil:
    if settings.method == SIMPLEX:
        return True
    return (
        settings.method == AUTO and not settings.tunes_newton
        and settings.max_iter >= LOOSE_MAX_ITER and allows_early_vertex(settings)
    )


cdef inline Job new_job(const Settings* settings, Arena* arena, Watch* watch) noexcept nogil:
    cdef Job job
    memset(&job, 0, sizeof(Job))
    job.settings, job.arena, job.watch = settings, arena, watch
    return job


cdef inline int log_stage(
    Job* job, const char* stage, const char* format, double a, double b, double c
) except -1 nogil:
    if job.listener.log != NULL:
        job.listener.log(job.listener.context, stage, format, a, b, c)
    return 0
