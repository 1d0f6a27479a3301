"""The looks for a network: as the whole LP, and among its rows."""

from libc.math cimport INFINITY
from libc.string cimport memcpy, memset

from minorant._base.arena cimport Arena, Mark, ints, rewind, take
from minorant._base.ending cimport OPTIMAL, UNDECIDED
from minorant._base.status cimport BASIC
from minorant._driver.choose cimport Plan, choose_network
from minorant._driver.job cimport ALWAYS, Answer, Listener, Request, Start, no_start
from minorant._driver.plans cimport analyse, follow_plan
from minorant._driver.task cimport Task, log_line
from minorant._linalg.matrix cimport LP
from minorant._simplex.network.embedded cimport find_embedded_network


cdef bint is_recognised(Task* task, Plan* plan) except -1 nogil:
    return plan.count > 0 and analyse(task, &plan.attempts[0]) < INFINITY


cdef int try_network(Task* task) except -1 nogil:
    cdef Mark mark = task.job.arena.top
    cdef Plan plan = choose_network(task)
    cdef int ending = UNDECIDED
    if is_recognised(task, &plan):
        task.incumbent.is_network = True
        ending = follow_plan(task, plan, ending)
    rewind(task.job.arena, mark)
    return ending


cdef bint start_from_network(Task* task, int most, Start* start) except -1 nogil:
    if most == 0:
        return False
    cdef Arena* arena = task.job.arena
    cdef signed char* basis = <signed char*>take(arena, <size_t>task.lp.A.cols + task.lp.A.rows)
    cdef Mark mark = arena.top
    cdef bint is_found = find_network_basis(task, most, basis)
    rewind(arena, mark)
    if is_found:
        start.basis = basis
    return is_found


cdef bint find_network_basis(Task* task, int most, signed char* basis) except -1 nogil:
    """The side constraints are basic."""
    cdef int k, cols = task.lp.A.cols, rows = task.lp.A.rows
    cdef int* origin = ints(task.job.arena, rows)
    cdef Request request = Request(
        task.request.tol, INFINITY, ALWAYS, False, True, False, Listener(NULL, NULL, NULL)
    )
    cdef Start start = no_start()
    cdef Answer answer
    cdef LP network
    if not find_embedded_network(&task.lp, most, &network, origin, task.job.arena):
        return False
    log_line(task, "network", "all but {:,.0f} rows", rows - network.A.rows, 0, 0)
    task.job.solve(task.job, &network, &request, &start, &answer)
    if answer.ending != OPTIMAL:
        return False
    memcpy(basis, answer.basis, cols)
    memset(basis + cols, BASIC, rows)
    for k in range(network.A.rows):
        basis[cols + origin[k]] = answer.basis[cols + k]
    return True
