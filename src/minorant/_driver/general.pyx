"""The path that suits every LP:

    scale -> relax big-M -> fold, presolve -> trials, interior point -> crossover -> refinement

It ends as soon as the incumbent is settled. An interior-point method that stalls offers its best
iterate and gives up. Crossover and refinement then pivot from there, unless pivots are forbidden.
If nothing is verified, the status is `inaccurate`. A limit that is reached ends it all at once.
"""

from libc.string cimport memset

from minorant._base.arena cimport Mark, rewind
from minorant._base.ending cimport UNDECIDED
from minorant._driver.choose cimport (
    Plan, Route, choose_crossover, choose_first_pass, choose_method, choose_refinement,
    choose_route, choose_second_refinement, choose_trial, most_side_constraints, needs_plain_pass,
    needs_unfolded_pass,
)
from minorant._driver.engine cimport SIDE_BY_SIDE, Attempt
from minorant._driver.job cimport no_start
from minorant._driver.networks cimport start_from_network, try_network
from minorant._driver.plans cimport analyse, follow_plan
from minorant._driver.task cimport Task
from minorant._driver.transformations cimport (
    folded, presolved, scaled, scaled_whole, without_big_m,
)
from minorant._simplex.revised.trial cimport SimplexTrial, close_trial, forget_trial


cdef int take_general_path(Task* given) except -1 nogil:
    cdef int ending = UNDECIDED
    cdef Task* task = scaled(given)
    cdef Route route = choose_route(given)
    if route.has_first_pass:
        ending = first_pass(task, route)
    ending = follow_plan(task, choose_refinement(task, ending), ending)
    cdef Plan plan = choose_second_refinement(given, ending)
    if task != given and plan.count:
        ending = follow_plan(scaled_whole(given), plan, ending)
    return ending


cdef int first_pass(Task* task, Route route) except -1 nogil:
    cdef Task* relaxed = without_big_m(task) if route.relaxes_big_m else task
    cdef int ending = fold_first(relaxed, route)
    if (relaxed != task or task.start.y != NULL) and needs_plain_pass(task, ending):
        task.start = no_start()
        ending = reduce_and_solve(task, route)
    return ending


cdef int fold_first(Task* parent, Route route) except -1 nogil:
    cdef Mark mark = parent.job.arena.top
    cdef Task* task = folded(parent, route.early_fold)
    cdef int ending = reduce_and_solve(task, route)
    cdef bint is_folded = task != parent
    rewind(parent.job.arena, mark)
    if is_folded and needs_unfolded_pass(parent, ending):
        route.late_fold = 0
        ending = reduce_and_solve(parent, route)
    return ending


cdef int reduce_and_solve(Task* parent, Route route) except -1 nogil:
    cdef Mark mark = parent.job.arena.top
    cdef Task* task = presolved(parent) if route.presolves else parent
    cdef int ending = UNDECIDED
    if task != parent:
        ending = try_network(task)
    if ending == UNDECIDED and task.incumbent.proved == UNDECIDED:
        ending = fold_last(task, route)
    if task != parent:
        ending = follow_plan(task, choose_crossover(task, ending), ending)
    rewind(parent.job.arena, mark)
    return ending


cdef int fold_last(Task* parent, Route route) except -1 nogil:
    cdef Mark mark = parent.job.arena.top
    cdef Task* task = parent if parent.loses_basis else folded(parent, route.late_fold)
    cdef int ending = run_method(task)
    if task != parent:
        ending = follow_plan(task, choose_crossover(task, ending), ending)
    rewind(parent.job.arena, mark)
    return ending


cdef int run_method(Task* task) except -1 nogil:
    cdef Mark mark = task.job.arena.top
    cdef Attempt method = choose_method(task)
    cdef SimplexTrial trial
    method.trial = <SimplexTrial*>memset(&trial, 0, sizeof(SimplexTrial))
    try:
        return run_after_trials(task, method)
    finally:
        close_trial(&trial)
        rewind(task.job.arena, mark)


cdef int run_after_trials(Task* task, Attempt method) except -1 nogil:
    cdef int ending = follow_plan(task, choose_trial(task, method, 0), UNDECIDED)
    if ending != UNDECIDED:
        return ending
    cdef double work = analyse(task, &method)
    if start_from_network(task, most_side_constraints(task, method, work), &method.start):
        forget_trial(method.trial)
    if work > 0:
        ending = follow_plan(task, choose_trial(task, method, work), ending)
    if ending != UNDECIDED:
        return ending
    cdef Plan plan = choose_first_pass(task, method, work)
    if plan.count and plan.attempts[plan.count - 1].engine != SIDE_BY_SIDE:
        close_trial(method.trial)  # its memory goes before the factor's comes
    return follow_plan(task, plan, ending)
