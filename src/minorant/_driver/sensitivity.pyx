"""The ranges of an optimal basis, in the user's units."""

from libc.math cimport INFINITY

from minorant._driver.direct cimport scale_lp
from minorant._driver.findings cimport VERTEX, Findings, new_findings
from minorant._driver.job cimport Answer, Job
from minorant._driver.pivots cimport attach
from minorant._driver.refinement cimport offer_vertex
from minorant._kernels.arena cimport ints
from minorant._kernels.matrix cimport LP
from minorant._kernels.watch cimport expired
from minorant._simplex.engine cimport Engine, new_engine, read_vertex
from minorant._simplex.ranging cimport Leeway, cost_range, move_range
from minorant._simplex.revised cimport (
    Simplex, compute_duals, compute_values, restore_bounds, restore_costs, set_basis,
)
from minorant._simplex.status cimport AT_LOWER, AT_UPPER, BASIC
from minorant._verify.optimality cimport is_optimal


cdef int find_ranges(Job* job, const LP* given, Ends costs, Ends bounds) except -1 nogil:
    cdef LP lp
    cdef Findings findings
    cdef Answer answer
    cdef Engine engine
    new_findings(&findings, job, given, &answer)
    scale_lp(&findings, &lp)
    new_engine(&engine, &lp, findings.scaling.unit, findings.scaling.objective, job.arena)
    attach(&engine, job, INFINITY)
    if not takes_basis(&engine.simplex, job.start_basis):
        return OUT_OF_TIME if job.watch.expired else NOT_A_BASIS
    read_vertex(&engine, given)
    offer_vertex(&findings, &engine, VERTEX, False)
    if not is_optimal(&answer.point, job.settings.tol):
        return NOT_OPTIMAL
    range_costs(&engine, &lp, job, costs)
    range_bounds(&engine, &lp, job, bounds)
    return OUT_OF_TIME if job.watch.expired else NO_FAULT


cdef bint takes_basis(Simplex* simplex, const signed char* status) except -1 nogil:
    """False if it needed a repair."""
    cdef int q
    set_basis(simplex, status, 0)
    for q in range(simplex.variables):
        if (status[q] == BASIC) != (simplex.status[q] == BASIC):
            return False
    restore_costs(simplex)
    restore_bounds(simplex)
    compute_values(simplex)
    compute_duals(simplex)
    return True


cdef int range_costs(Engine* engine, const LP* lp, Job* job, Ends out) except -1 nogil:
    cdef int j
    cdef int* position = ints(job.arena, engine.simplex.variables)
    cdef Leeway change
    for j in range(lp.A.rows):
        position[engine.simplex.basic[j]] = j
    for j in range(lp.A.cols):
        if expired(job.watch):
            break
        change = cost_range(&engine.simplex, j, position[j])
        out.lower[j] = lp.cost[j] + change.least * engine.objective_unit / engine.unit[j]
        out.upper[j] = lp.cost[j] + change.most * engine.objective_unit / engine.unit[j]
    return 0


cdef int range_bounds(Engine* engine, const LP* lp, Job* job, Ends out) except -1 nogil:
    cdef int i
    for i in range(lp.A.rows):
        if expired(job.watch):
            break
        out.lower[i], out.upper[i] = bound_range(engine, lp, lp.A.cols + i)
    return 0


cdef (double, double) bound_range(Engine* engine, const LP* lp, int q) noexcept nogil:
    """An equality's bounds move together. Any other bound stops at its opposite."""
    cdef double lower = lp.lower[q], upper = lp.upper[q], unit = engine.unit[q]
    cdef double activity = min(max(engine.simplex.value[q] * unit, lower), upper)
    cdef int status = engine.simplex.status[q]
    cdef Leeway move
    if status == AT_LOWER or status == AT_UPPER:
        move = move_range(&engine.simplex, q)
        activity = lower if status == AT_LOWER else upper
        move = Leeway(activity + move.least * unit, activity + move.most * unit)
        if lower == upper:
            return move.least, move.most
        if status == AT_LOWER:
            return move.least, min(move.most, upper)
        return max(move.least, lower), move.most
    if lower == upper or lower == -INFINITY and upper == INFINITY:
        return lower, upper
    if activity - lower < upper - activity:
        return -INFINITY, activity
    return activity, INFINITY
