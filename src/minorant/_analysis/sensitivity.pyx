"""The ranges of an optimal basis, in the user's units."""

from libc.math cimport INFINITY, fabs, sqrt

from minorant._base.arena cimport ints
from minorant._base.ending cimport UNDECIDED
from minorant._base.status cimport AT_LOWER, AT_UPPER
from minorant._base.watch cimport expired
from minorant._driver.engines.refinement cimport offer_basis, pivot_to_verdict
from minorant._driver.engines.revised cimport attach, new_simplex_for
from minorant._driver.incumbent cimport Incumbent, has_optimum
from minorant._driver.job cimport Answer, Job, Request, users_request
from minorant._driver.task cimport Task, first_of, first_task
from minorant._driver.transformations cimport scaled, scaled_whole
from minorant._linalg.matrix cimport LP
from minorant._simplex.revised.phases cimport solve_basis, worst_dual, worst_primal
from minorant._simplex.revised.ranging cimport Leeway, cost_range, move_range
from minorant._simplex.revised.scaled cimport ScaledSimplex, load_vectors
from minorant._simplex.revised.simplex cimport set_exact_basis
from minorant._verify.optimality cimport Point, is_optimal

# The tolerance for a vertex that fails the test.
cdef const double LOOSE_TOL = 1e-5


cdef int find_ranges(Job* job, const LP* given, Ends costs, Ends bounds) except -1 nogil:
    """As in a solve, entries that look negligible are put back if the basis needs them."""
    cdef Request request = users_request(job)
    cdef Incumbent incumbent
    cdef Answer answer
    cdef Task first
    first_task(&first, &incumbent, job, given, &request, &answer)
    cdef Task* task = scaled(&first)
    cdef int fault = range_on(task, costs, bounds)
    if fault != NO_FAULT and task != &first:
        fault = range_on(scaled_whole(&first), costs, bounds)
    return OUT_OF_TIME if job.watch.expired else fault


cdef int range_on(Task* task, Ends costs, Ends bounds) except -1 nogil:
    cdef ScaledSimplex method
    if not new_simplex_for(&method, task):
        return OUT_OF_TIME
    attach(&method, task, INFINITY)
    cdef int fault = check_basis(first_of(task), &method)
    if fault == NO_FAULT:
        load_vectors(&method, &task.lp)
        solve_basis(&method.simplex)
        range_costs(&method, &task.lp, task.job, costs)
        range_bounds(&method, &task.lp, task.job, bounds)
    return fault


cdef int check_basis(Task* first, ScaledSimplex* method) except -1 nogil:
    """A solve may have spread noise or rounding over many rows. The basis's own vertex has all of
    it in one, and may fail the test. Then pivots from it find the optimum, and two of these will
    do: it is as good as that, it is nearly feasible, and the LP has no exact optimum."""
    cdef const Incumbent* incumbent = first.incumbent
    cdef const Point* best = &incumbent.answer.point
    cdef double tol = first.request.tol, loose = max(tol, LOOSE_TOL)
    if not takes_basis(first, method):
        return NOT_A_BASIS
    cdef double infeasibility = max(worst_primal(&method.simplex), worst_dual(&method.simplex, 0))
    if passes(first, method, tol):
        return NO_FAULT
    cdef double objective = best.objective
    takes_basis(first, method)
    pivot_to_verdict(first, method, NULL)
    if incumbent.proved != UNDECIDED or not has_optimum(incumbent):
        return NOT_OPTIMAL
    cdef double size = fabs(best.objective) + min(method.objective_unit, 1)
    cdef bint has_noise = max(incumbent.checker.waived[0], incumbent.checker.waived[1]) > 0
    size *= sqrt(loose) if has_noise else loose
    cdef bint is_as_good = fabs(objective - best.objective) <= size
    takes_basis(first, method)
    if is_as_good and (has_noise or infeasibility <= 10 * loose):
        return NO_FAULT
    if (is_as_good or has_noise) and passes(first, method, loose):
        return NO_FAULT
    return NOT_OPTIMAL


cdef bint passes(Task* first, ScaledSimplex* method, double tol) except -1 nogil:
    cdef Incumbent* incumbent = first.incumbent
    incumbent.answer.point.error = incumbent.shortfall = INFINITY
    incumbent.checker.tol, incumbent.proved = tol, UNDECIDED
    offer_basis(first, method)
    incumbent.checker.tol = first.request.tol
    return is_optimal(&incumbent.answer.point, tol)


cdef bint takes_basis(Task* first, ScaledSimplex* method) except -1 nogil:
    load_vectors(method, &first.lp)
    if not set_exact_basis(&method.simplex, first.job.start.basis):
        return False
    solve_basis(&method.simplex)
    return True


cdef int range_costs(ScaledSimplex* method, const LP* lp, Job* job, Ends out) except -1 nogil:
    cdef int j
    cdef int* position = ints(job.arena, method.simplex.variables)
    cdef Leeway change
    for j in range(lp.A.rows):
        position[method.simplex.basic[j]] = j
    for j in range(lp.A.cols):
        if expired(job.watch):
            break
        change = cost_range(&method.simplex, j, position[j])
        out.lower[j] = lp.cost[j] + change.least * method.objective_unit / method.unit[j]
        out.upper[j] = lp.cost[j] + change.most * method.objective_unit / method.unit[j]
    return 0


cdef int range_bounds(ScaledSimplex* method, const LP* lp, Job* job, Ends out) except -1 nogil:
    cdef int i
    for i in range(lp.A.rows):
        if expired(job.watch):
            break
        out.lower[i], out.upper[i] = bound_range(method, lp, lp.A.cols + i)
    return 0


cdef (double, double) bound_range(ScaledSimplex* method, const LP* lp, int q) noexcept nogil:
    """An equality's bounds move together. Any other bound stops at its opposite."""
    cdef double lower = lp.lower[q], upper = lp.upper[q], unit = method.unit[q]
    cdef double activity = min(max(method.simplex.value[q] * unit, lower), upper)
    cdef int status = method.simplex.status[q]
    cdef Leeway move
    if status == AT_LOWER or status == AT_UPPER:
        move = move_range(&method.simplex, q)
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
