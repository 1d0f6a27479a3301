"""One pass down the pipeline: presolve, scale, set up the Newton system, run the method."""

from libc.string cimport memset

from minorant._driver.certify cimport NO_PROOF
from minorant._driver.job cimport Job
from minorant._driver.referee cimport Judge, attach, judge_candidate
from minorant._ipm.run cimport Run
from minorant._kernels.arena cimport Mark, doubles, rewind
from minorant._kernels.ending cimport (
    INACCURATE, INFEASIBLE, OPTIMAL, STOPPED, TIME_LIMIT, UNBOUNDED,
)
from minorant._kernels.matrix cimport LP, as_sparse
from minorant._kernels.vector cimport copy
from minorant._linalg.backend cimport Backend, Structure
from minorant._linalg.registry cimport Choice, wants_dense
from minorant._linalg.system cimport System, setup_system
from minorant._presolve.reduction cimport Reduction, presolve
from minorant._presolve.scaling cimport Scaling, find_scaling
from minorant._presolve.stand_ins cimport relax_stand_ins
from minorant._presolve.standard_form cimport StandardForm, reduce_x, reduce_y, standardise


cdef int attempt(Judge* judge, bint with_presolve, bint careful) except -1 nogil:
    cdef Mark mark = judge.job.arena.top
    cdef int ending
    cdef LP lp = judge.checker.lp[0]
    if not careful and not judge.job.settings.feasible_start:
        relax_stand_ins(&lp, judge.scaling, judge.job.arena)
    if with_presolve:
        ending = presolve_and_run(judge, lp, careful)
    else:
        ending = run_method(judge, &lp, NULL, careful)
    rewind(judge.job.arena, mark)
    if ending == OPTIMAL or ending == STOPPED or judge.proof == NO_PROOF:
        return ending
    return judge.proved


cdef int presolve_and_run(Judge* judge, LP lp, bint careful) except -1 nogil:
    cdef Reduction reduction
    as_sparse(&judge.checker.lp.A, &lp.A, judge.job.arena)
    presolve(&lp, &reduction, judge.job.arena, judge.job.watch)
    if reduction.farkas != NULL:
        copy(lp.A.rows, reduction.farkas, judge.candidate)
        judge_candidate(judge, INFEASIBLE)
        return INACCURATE  # unless that was a proof
    if reduction.ray != NULL:
        copy(lp.A.cols, reduction.ray, judge.candidate)
        judge_candidate(judge, UNBOUNDED)
        return INACCURATE
    return run_method(judge, &reduction.lp, &reduction, careful)


cdef double* inherited_units(Judge* judge, const Reduction* reduction) except NULL nogil:
    cdef double* units = doubles(judge.job.arena, reduction.lp.A.cols)
    cdef int j
    for j in range(reduction.lp.A.cols):
        units[j] = judge.scaling.unit[reduction.origin[j]]
    return units


cdef int run_method(
    Judge* judge, const LP* lp, const Reduction* reduction, bint careful
) except -1 nogil:
    cdef Job* job = judge.job
    cdef const Choice* choice = &job.settings.linear_solver
    cdef bint dense = wants_dense(choice, &lp.A, careful)
    cdef LP stored = lp[0]
    cdef Scaling scaling = judge.scaling
    cdef StandardForm standard
    cdef System system
    cdef Run run
    cdef double error
    if not dense:
        as_sparse(&lp.A, &stored.A, job.arena)
    if reduction != NULL:
        find_scaling(&stored, inherited_units(judge, reduction), &scaling, job.arena, job.watch)
    standardise(&stored, scaling, dense, &standard, job.arena)
    new_run(&run, job, &standard)
    run.system, run.careful = &system, careful
    attach(judge, &standard, reduction, job.settings.presolve and not careful, &run.verifier)
    if standard.form.variables == 0:  # nothing is left to iterate on
        error = run.verifier.verify_point(judge, NULL, NULL, True)
        return OPTIMAL if error <= run.tol else INACCURATE

    cdef Structure structure = Structure(
        &standard.form.A, standard.form.first_lower, standard.form.equalities, careful
    )
    cdef Backend backend = choice.dense if dense else choice.sparse
    setup_system(&system, backend, &structure, job.arena, job.watch)
    cdef int ending = TIME_LIMIT if job.watch.expired else job.settings.method(&run)
    job.iterations = run.iterations
    job.start_refused |= run.start_refused
    return ending


cdef int new_run(Run* run, Job* job, const StandardForm* standard) except -1 nogil:
    memset(run, 0, sizeof(Run))
    run.form = &standard.form
    run.arena, run.watch = job.arena, job.watch
    run.step_rule, run.fraction = job.settings.step_rule, job.settings.fraction
    run.tol = job.settings.tol
    run.iterations, run.max_iter = job.iterations, job.settings.max_iter
    run.start_eta = job.settings.eta0 / standard.objective_unit
    if job.start_x == NULL:
        return 0
    cdef double* start = doubles(job.arena, standard.form.variables)
    reduce_x(standard, job.start_x, start)
    run.start_x = start
    if job.start_y != NULL:
        reduce_y(standard, job.start_y, start + standard.form.A.cols)
        run.start_y = start + standard.form.A.cols
    return 0
