"""The path that suits every LP:

    scale -> relax big-M -> presolve -> interior point, or simplex -> crossover -> refinement

It ends as soon as the incumbent is settled. An interior-point method that stalls offers its best
iterate and gives up. Crossover and refinement then pivot from there, unless pivots are forbidden.
If nothing is verified, the status is `inaccurate`. A limit that is reached ends it all at once.
"""

from minorant._base.arena cimport Mark, rewind
from minorant._base.ending cimport UNDECIDED
from minorant._driver.choose cimport (
    Plan, Route, choose_crossover, choose_first_pass, choose_method, choose_refinement,
    choose_route, choose_second_refinement, needs_plain_pass,
)
from minorant._driver.engine cimport Attempt
from minorant._driver.job cimport no_start
from minorant._driver.plans cimport analyse, follow_plan
from minorant._driver.task cimport Task
from minorant._driver.transformations cimport presolved, scaled, scaled_whole, without_big_m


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
