# One solve, in the user's rows and columns, as a minimisation: what is asked, and with what means.

from libc.math cimport INFINITY
from libc.string cimport memset

from minorant._base.arena cimport Arena
from minorant._base.pool cimport Pool
from minorant._base.watch cimport Watch
from minorant._driver.warm.memory cimport WarmStart
from minorant._ipm.run cimport Progress
from minorant._ipm.steps.merit cimport StepRule
from minorant._kernels.lanes cimport Lanes
from minorant._linalg.matrix cimport LP
from minorant._linalg.registry cimport Choice
from minorant._verify.optimality cimport Point

cdef enum Algorithm:  # in the order of their names in _model/options.pyx
    AUTO
    PRIMAL_DUAL
    BARRIER
    SIMPLEX
    PDHG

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
    double cutoff  # in the user's sense, or NaN
    int max_iter
    long long max_pivots
    bint presolve
    int threads  # or BLAS_LIMIT
    bint tunes_newton  # a step rule or a back end was named, and must take effect
    double eta0  # or 0
    unsigned banned  # a bit for each EngineId that `choose` is to do without, for benchmarks

cdef struct Listener:  # either function is NULL if none listens
    void* context
    # Gets the progress in the user's units, without y. 1 stops the solve.
    int (*hear)(void* context, int iteration, const Progress* progress) except -1 nogil
    # Gets a line for the log: a stage, and a Python format for two or three numbers.
    int (*log)(
        void* context, const char* stage, const char* format, double a, double b, double c
    ) except -1 nogil

cdef struct Request:  # what is asked of one LP: the user's, or a part of it in sifting
    double tol
    double cutoff  # a bound that ends the search, with the offset; or ∞
    Crossover crossover
    bint may_sift, may_presolve
    bint pivots_only  # by crossover from the start point, if there is no start basis
    Listener listener

cdef struct Start:  # what is known beforehand. Each is NULL if it is not, and none is trusted.
    const double* x
    const double* y
    const signed char* basis
    WarmStart* warm  # its owner tells it of every change to the matrix
    const Lanes* lanes  # this LP has been pivoted on, in that `lane`
    int lane

cdef struct Answer:  # its arrays lie in the job's arena
    int ending
    Point point  # the best one
    double bound  # on the optimum, with the offset
    signed char* basis  # of which that is the vertex, or NULL
    double[2] waived  # the checker's
    double* certificate  # for INFEASIBLE and UNBOUNDED
    Py_ssize_t crossed  # the variable whose own bounds contradict each other, or −1

cdef struct Job:  # shared by all that runs in a solve
    const Settings* settings
    Listener listener
    Start start
    Arena* arena
    Watch* watch
    Pool* pool  # for as long as `optimise` runs, as is the next
    # The whole solver, for an engine that solves other LPs on its way.
    int (*solve)(
        Job* job, const LP* lp, const Request* request, const Start* start, Answer* answer
    ) except -1 nogil
    int iterations
    long long pivots
    double work  # so far, counted in the simplex method's operations
    bint start_refused


cdef inline Job new_job(const Settings* settings, Arena* arena, Watch* watch) noexcept nogil:
    cdef Job job
    memset(&job, 0, sizeof(Job))
    job.settings, job.arena, job.watch = settings, arena, watch
    return job


cdef inline Request users_request(const Job* job) noexcept nogil:
    """With no cutoff."""
    cdef const Settings* settings = job.settings
    return Request(settings.tol, INFINITY, settings.crossover, True, True, False, job.listener)


cdef inline Start start_at(
    const double* x, const double* y, const signed char* basis
) noexcept nogil:
    return Start(x, y, basis, NULL, NULL, 0)


cdef inline Start no_start() noexcept nogil:
    return start_at(NULL, NULL, NULL)


cdef inline int tell(
    const Listener* listener, const char* stage, const char* format, double a, double b, double c
) except -1 nogil:
    if listener.log != NULL:
        listener.log(listener.context, stage, format, a, b, c)
    return 0
