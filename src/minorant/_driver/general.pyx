"""The path that suits every LP:

    scale -> relax big-M -> presolve -> interior point, or simplex -> crossover -> refinement

It ends as soon as an offer is verified. An engine that stalls only gives up: refinement then
pivots from the best point or the last basis. If that fails too, the status is `inaccurate`.
"""

from minorant._base.arena cimport Mark, rewind
from minorant._base.ending cimport UNDECIDED
from minorant._driver.choose cimport (
    Plan, Route, choose_crossover, choose_first_pass, choose_method, choose_refinement,
    choose_route, needs_plain_pass,
)
from minorant._driver.engine cimport Attempt
from minorant._driver.incumbent cimport has_optimum
from minorant._driver.job cimport no_start
from minorant._driver.plans cimport analyse, follow_plan
from minorant._driver.task cimport Task, log_line
from minorant._driver.transformations cimport presolved, scaled, scaled_whole, without_big_m


cdef int take_general_path(Task* given) except -1 nogil:
    cdef int ending = UNDECIDED
    cdef Task* task = scaled(given)
    cdef Route route = choose_route(given)
    if route.has_first_pass:
        ending = first_pass(task, route)
    ending = follow_plan(task, choose_refinement(task, ending), ending)
    cdef Plan plan = choose_refinement(given, ending)
    if task != given and plan.count and not has_optimum(given.incumbent):
        log_line(given, "negligible entries", "they are put back", 0, 0, 0)
        ending = follow_plan(scaled_whole(given), plan, ending)
    return ending


cdef int first_pass(Task* task, Route route) except -1 nogil:
    cdef Task* relaxed = without_big_m(task) if route.relaxes_big_m else task
    cdef int ending = reduce_and_solve(relaxed, route)
    if (relaxed != task or task.start.y != NULL) and needs_plain_pass(task, ending):
        task.start = no_start()
        ending = reduce_and_solve(task, route)
    return ending


cdef int reduce_and_solve(Task* parent, Route route) except -1 nogil:
    cdef Mark mark = parent.job.arena.top
    cdef Task* task = presolved(parent) if route.presolves else parent
    cdef int ending = UNDECIDED
    if task.incumbent.proved == UNDECIDED:
        ending = run_method(task)
    if task != parent:
        ending = follow_plan(task, choose_crossover(task, ending), ending)
    rewind(parent.job.arena, mark)
    return ending


cdef int run_method(Task* task) except -1 nogil:
    cdef Mark mark = task.job.arena.top
    cdef Attempt method = choose_method(task)
    cdef double work = analyse(task, &method)
    cdef int ending = follow_plan(task, choose_first_pass(task, method, work), UNDECIDED)
    rewind(task.job.arena, mark)
    return ending
