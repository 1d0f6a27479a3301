"""`solve`: from a Problem and options to a Result."""

from libc.string cimport memset

from minorant._base.arena cimport Arena, release
from minorant._base.watch cimport Watch, elapsed, start_watch
from minorant._driver.driver cimport optimise
from minorant._driver.job cimport BARRIER, Answer, Job, Listener, new_job
from minorant._ipm.run cimport Progress
from minorant._ipm.steps.bounds cimport Bounds, closed_forms
from minorant._kernels.vector cimport dot
from minorant._linalg.matrix cimport LP
from minorant._model.arrays cimport data, require_length, vector_from
from minorant._model.options cimport Options, read_options
from minorant._model.problem cimport Problem, as_problem
from minorant._model.result cimport Result, new_result

import warnings

from minorant._model.basis import pack_basis
from minorant._model.progress import Audience, Iteration

cdef struct Relay:
    void* audience
    const LP* lp


cdef int hear(void* context, int iteration, const Progress* progress) except -1 with gil:
    cdef Relay* relay = <Relay*>context
    cdef Bounds bounds = closed_forms(&progress.merit)
    cdef double objective = dot(relay.lp.A.cols, relay.lp.cost, progress.x) + relay.lp.offset
    audience = <object>relay.audience
    figures = {
        "iteration": iteration, "eta": progress.eta, "objective": objective,
        "gap": progress.gap, "primal_residual": progress.primal_residual,
        "dual_residual": progress.dual_residual, "alpha": progress.step.alpha,
    }
    audience.record((
        *figures.values(), bounds.limit, bounds.majorant, bounds.minorant,
        progress.step.closed_form, progress.step.passes,
    ))
    return audience.callback is not None and audience.wants_to_stop(Iteration(
        **figures, x=vector_from(progress.x, relay.lp.A.cols),
        _z=vector_from(progress.merit.z, progress.merit.n), _delta=progress.merit.delta,
    ))


cdef int log(
    void* context, const char* stage, const char* format, double a, double b, double c
) except -1 with gil:
    (<object>(<Relay*>context).audience).log(stage.decode(), format.decode(), (a, b, c))
    return 0


cdef int pulse(void* context) except -1 with gil:
    (<object>(<Relay*>context).audience).pulse()
    return 0


cdef Result run_job(Job* job, Problem problem, Options options):
    cdef Answer answer
    cdef Watch watch
    cdef Relay relay
    audience = None
    job.watch = &watch
    if options.x0 is not None and options.settings.method == BARRIER:
        require_length("x0", options.x0, problem.lp.A.cols, "column")
        job.start.x = data(options.x0)
    if options.callback is not None or options.verbose or options.trace:
        audience = Audience(options.callback, options.verbose, options.trace, options.log)
        audience.open(problem)
        relay = Relay(<void*>audience, &problem.lp)
        job.listener = Listener(&relay, hear, NULL)
        if options.verbose:
            job.listener.log = log

    with nogil:
        start_watch(&watch, options.settings.time_limit, True)
        if job.listener.log != NULL:
            watch.pulse, watch.context = pulse, &relay
        optimise(job, &problem.lp, problem.maximize, &answer)

    cdef Result result = new_result(problem, &answer)
    result.iterations, result.pivots = job.iterations, job.pivots
    result.solve_time = elapsed(&watch)
    if audience is not None:
        result.trace = audience.close(result)
    if job.start_refused and options.x0 is not None:
        warnings.warn("x0 is not strictly feasible, so the barrier method looked for its own start")
    return result


cdef Result solve_once(Problem problem, Options options):
    cdef Arena arena
    cdef Job job = new_job(&options.settings, &arena, NULL)
    cdef bytes statuses
    memset(&arena, 0, sizeof(Arena))
    if options.basis is not None:
        statuses = pack_basis(options.basis, problem.lp.A.rows, problem.lp.A.cols)
        job.start.basis = <const signed char*><const char*>statuses
    try:
        return run_job(&job, problem, options)
    finally:
        release(&arena)


def solve(problem, **options):
    """Solve a `Problem`, and return a `Result`.

    method : "auto" (default), "primal-dual", "barrier", "simplex" or "pdhg"
    crossover : True for a vertex and its basis, False for no pivots; by default, pivots that help
    basis : a `Basis` for the simplex method to start from
    step : the rule for the length of Newton steps, which it asks for; else they use "minorant"
    linear_solver : "auto" (default), "dense", "lapack", "sparse" or "cg"
    tol : the largest relative gap and residuals that count as optimal, 1e-8 by default
    max_iter : the most Newton steps, 500 if None; the most pivots of "simplex", or steps of "pdhg"
    time_limit : in seconds, or None
    cutoff : end as "cutoff" once ``result.bound`` shows that the optimum is no better than this
    presolve : True by default
    threads : the most that a sparse factorisation uses; by default, as many as BLAS may
    x0, eta0 : where the barrier method starts
    callback : called with an `Iteration` after each step; a true return value stops the solve
    verbose : print a log of the solve, which it does not change
    trace : keep every iteration's figures in ``result.trace``
    """
    return solve_once(as_problem(problem), read_options(options))
