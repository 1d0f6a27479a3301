"""The ranges of an optimal basis, in the user's units."""

from libc.math cimport INFINITY

from minorant._driver.direct cimport scale_lp
from minorant._driver.findings cimport Findings, new_findings
from minorant._driver.job cimport Answer, Job
from minorant._driver.pivots cimport attach
from minorant._driver.refinement cimport FINEST_RESOLUTION, offer_basis, pivot_to_verdict
from minorant._kernels.arena cimport ints
from minorant._kernels.ending cimport UNDECIDED
from minorant._kernels.matrix cimport LP
from minorant._kernels.watch cimport expired
from minorant._simplex.engine cimport Engine, load_vectors, new_engine
from minorant._simplex.phases cimport solve_basis
from minorant._simplex.ranging cimport Leeway, cost_range, move_range
from minorant._simplex.revised cimport Simplex, set_basis, set_resolution
from minorant._kernels.status cimport AT_LOWER, AT_UPPER, BASIC
from minorant._verify.allowance cimport Checker
from minorant._verify.optimality cimport is_optimal

# A solve may have spread a conflict over many rows. The basis's own vertex has all of it in one.
cdef const double RELAXED_TOL = 1e-5


cdef int find_ranges(Job* job, const LP* given, Ends costs, Ends bounds) except -1 nogil:
    cdef LP lp
    cdef Findings findings
    cdef Answer answer
    cdef Engine engine
    new_findings(&findings, job, given, &answer)
    scale_lp(&findings, &lp)
    if not new_engine(
        &engine, &lp, findings.scaling.unit, findings.scaling.objective, job.arena, job.watch
    ):
        return OUT_OF_TIME
    attach(&engine, job, INFINITY)
    cdef int fault = check_basis(&findings, &engine)
    if fault == NO_FAULT:
        load_vectors(&engine, &lp)
        set_resolution(&engine.simplex, 1)
        solve_basis(&engine.simplex)
        range_costs(&engine, &lp, job, costs)
        range_bounds(&engine, &lp, job, bounds)
    return OUT_OF_TIME if job.watch.expired else fault


cdef int check_basis(Findings* findings, Engine* engine) except -1 nogil:
    """If its vertex fails the test, the LP may have no exact optimum. Pivots then find the
    certificates that waive the price of that, and the basis is tested again."""
    cdef Checker* checker = &findings.checker
    cdef int fault = test_basis(findings, engine)
    if fault != NOT_OPTIMAL:
        return fault
    pivot_to_verdict(findings, engine)
    if findings.proved != UNDECIDED or not is_optimal(&findings.answer.point, checker.tol):
        return NOT_OPTIMAL
    checker.tol = max(checker.tol, RELAXED_TOL)
    return test_basis(findings, engine)


cdef int test_basis(Findings* findings, Engine* engine) except -1 nogil:
    cdef const signed char* status = findings.job.start_basis
    cdef Simplex* simplex = &engine.simplex
    cdef int q
    load_vectors(engine, &findings.lp)
    set_resolution(simplex, FINEST_RESOLUTION)
    set_basis(simplex, status, 0)
    for q in range(simplex.variables):
        if (status[q] == BASIC) != (simplex.status[q] == BASIC):
            return NOT_A_BASIS  # it needed a repair
    findings.answer.point.error = findings.shortfall = INFINITY
    offer_basis(findings, engine)
    return NO_FAULT if is_optimal(&findings.answer.point, findings.checker.tol) else NOT_OPTIMAL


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
