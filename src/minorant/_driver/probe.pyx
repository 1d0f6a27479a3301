"""The tests' way into the driver: the choice without a solve, and one engine without the choice."""

from libc.math cimport INFINITY
from libc.string cimport memset

from minorant._base.arena cimport Arena, release
from minorant._base.ending cimport INFEASIBLE, UNDECIDED
from minorant._base.pool cimport Pool, close_pool, open_pool
from minorant._base.status cimport AT_LOWER, BASIC
from minorant._base.watch cimport Watch, start_watch
from minorant._driver.choose cimport (
    IN_LANES, Plan, choose_first_pass, choose_method, choose_network, choose_restart, choose_route,
    choose_sharing, choose_short_cuts, choose_trial,
)
from minorant._driver.driver cimport minimise
from minorant._driver.engine cimport (
    KEPT_FACTORS, KEPT_TABLEAU, LANES, SIDE_BY_SIDE, Attempt, EngineId, Newton,
)
from minorant._driver.incumbent cimport Incumbent, verdict
from minorant._driver.job cimport Answer, Job, Request, new_job, no_start, start_at, users_request
from minorant._driver.networks cimport is_recognised
from minorant._driver.plans cimport engine_name, find_engine, follow_plan
from minorant._driver.task cimport Task, first_task, offer_certificate
from minorant._driver.transformations cimport (
    Transformation, folded, presolved, scaled_whole, without_big_m,
)
from minorant._driver.warm.memory cimport WarmStart, release_warm_start, remember_basis, set_shape
from minorant._kernels.lanes cimport Lanes
from minorant._kernels.vector cimport copy
from minorant._model.options cimport Options
from minorant._model.problem cimport Problem
from minorant._model.result cimport Result, new_result
from minorant._simplex.dense.lanes cimport new_lanes, solve_lanes
from minorant._simplex.revised.simplex cimport Spell, shows_stall
from minorant._simplex.revised.trial cimport SimplexTrial, close_trial

cdef const double CONTEST_BUDGET = 1e8

cdef struct Bench:  # all that `optimise` would set up
    Arena arena
    Watch watch
    Pool pool
    WarmStart warm
    Lanes lanes
    SimplexTrial trial
    Job job
    Request request
    Incumbent incumbent
    Answer answer
    Task first


cdef int set_up(Bench* self, Problem problem, Options options) except -1:
    """The LP is minimised, and remembered with the basis of all its rows."""
    memset(self, 0, sizeof(Bench))
    start_watch(&self.watch, options.settings.time_limit, True)
    open_pool(&self.pool, options.settings.threads)
    self.job = new_job(&options.settings, &self.arena, &self.watch)
    self.job.pool, self.job.solve, self.request = &self.pool, minimise, users_request(&self.job)
    self.answer.crossed = -1
    first_task(&self.first, &self.incumbent, &self.job, &problem.lp, &self.request, &self.answer)
    set_shape(&self.warm, problem.lp.A.rows, problem.lp.A.cols)
    memset(self.first.basis, AT_LOWER, problem.lp.A.cols)
    memset(self.first.basis + problem.lp.A.cols, BASIC, problem.lp.A.rows)
    remember_basis(&self.warm, self.first.basis)
    self.warm.fresh_work = INFINITY
    return 0


cdef void tear_down(Bench* self) noexcept:
    close_pool(&self.pool)
    close_trial(&self.trial)
    release_warm_start(&self.warm)
    release(&self.arena)


cdef list names(Plan plan):
    return [engine_name(plan.attempts[k].engine).decode() for k in range(plan.count)]


def choices(
    Problem problem not None, *, in_batch=False, again=False, work=0, forecast=None, **keywords
):
    """The names of what a solve would try before refinement, in order, if presolve removed
    nothing, the interior point's estimate were `work` and the simplex trial's were `forecast`."""
    cdef Options options = Options(keywords)
    cdef Bench bench
    cdef Task* task = &bench.first
    cdef Attempt method
    try:
        set_up(&bench, problem, options)
        if in_batch and choose_sharing(task, False) == IN_LANES:
            task.start.lanes = &bench.lanes
        if again:
            task.start.warm = &bench.warm
        network = choose_network(task)
        found = names(network) if is_recognised(task, &network) else []
        found += names(choose_restart(task)) + names(choose_short_cuts(task))
        if choose_route(task).presolves:
            found.append("presolve")
        if choose_route(task).has_first_pass:
            method = choose_method(task)
            method.trial = &bench.trial
            bench.trial.forecast = forecast or 0
            found += names(choose_trial(task, method, 0)) or names(choose_trial(task, method, work))
            bench.trial.forecast = forecast or INFINITY
            found += names(choose_first_pass(task, method, work))
        return found
    finally:
        tear_down(&bench)


def is_stall(long long pivots, int more_infeasible, double gain):
    """For a spell of the simplex method that starts with an objective of 1."""
    return shows_stall(Spell(1, 0, 100, 1), Spell(1, pivots, 100 + more_infeasible, 1 + gain))


def is_proof_once_cleaned(Problem problem not None, const double[::1] multipliers):
    cdef Bench bench
    try:
        set_up(&bench, problem, Options({}))
        copy(min(len(multipliers), problem.lp.A.rows), &multipliers[0], bench.first.y)
        offer_certificate(&bench.first, INFEASIBLE)
        return bench.incumbent.proved == INFEASIBLE
    finally:
        tear_down(&bench)


cdef Task* transformed(str name, Task* task) except NULL:
    cdef Transformation[2] transformations = [without_big_m, presolved]
    if name == "folding":
        return folded(task, 1)
    return transformations[<int>["big-M", "presolve"].index(name)](task)


def run_engine(str name, Problem problem not None, *transformations, start=None, **keywords):
    """The Result of that engine alone, on the LP after scaling and those transformations. The
    engine must suit the LP's shape and storage. `start` is a point x and its duals y."""
    cdef Options options = Options(keywords)
    cdef Bench bench
    cdef Plan plan
    cdef Attempt* attempt = &plan.attempts[0]
    cdef Task* task
    cdef Result result
    cdef const double[::1] x, y
    try:
        set_up(&bench, problem, options)
        task = scaled_whole(&bench.first)
        for transformation in transformations:
            task = transformed(transformation, task)
        plan.count = bench.incumbent.proved == UNDECIDED
        attempt[0] = Attempt(
            <EngineId>find_engine(name), "", no_start(), INFINITY,
            Newton(False, not problem.lp.A.is_sparse, False), NULL, &bench.trial,
        )
        if attempt.engine == SIDE_BY_SIDE:
            attempt.budget = CONTEST_BUDGET
        if start is not None:
            x, y = start
            attempt.start = start_at(&x[0], &y[0], NULL)
        if attempt.engine == LANES:
            new_lanes(&bench.lanes, task.lp.A.rows, task.lp.A.cols, &bench.arena)
            solve_lanes(&bench.lanes, &task.lp, 1, 1)
            attempt.start.lanes = &bench.lanes
        elif attempt.engine in (KEPT_TABLEAU, KEPT_FACTORS):
            attempt.start.warm = &bench.warm
        bench.answer.ending = verdict(&bench.incumbent, follow_plan(task, plan, UNDECIDED))
        bench.answer.waived = bench.incumbent.checker.waived
        result = new_result(problem, &bench.answer)
        result.iterations, result.pivots = bench.job.iterations, bench.job.pivots
        return result
    finally:
        tear_down(&bench)
