"""The ranges of an optimal basis, in the user's units."""

from libc.math cimport INFINITY, fabs, sqrt

from minorant._base.arena cimport ints
from minorant._base.ending cimport UNDECIDED
from minorant._base.status cimport AT_LOWER, AT_UPPER, BASIC
from minorant._base.watch cimport expired
from minorant._driver.direct cimport scale_lp
from minorant._driver.incumbent cimport Incumbent, new_incumbent
from minorant._driver.job cimport Answer, Job
from minorant._driver.pivots cimport attach
from minorant._driver.refinement cimport FINEST_RESOLUTION, offer_basis, pivot_to_verdict
from minorant._linalg.matrix cimport LP, nonzeros
from minorant._simplex.revised.phases cimport solve_basis, worst_dual, worst_primal
from minorant._simplex.revised.ranging cimport Leeway, cost_range, move_range
from minorant._simplex.revised.scaled cimport ScaledSimplex, load_vectors, new_scaled_simplex
from minorant._simplex.revised.simplex cimport Simplex, set_basis, set_resolution
from minorant._transform.scaling cimport Scaling, find_scaling
from minorant._verify.allowance cimport Checker
from minorant._verify.optimality cimport Point, is_optimal

# The tolerance for a vertex that fails the test.
cdef const double LOOSE_TOL = 1e-5


cdef int find_ranges(Job* job, const LP* given, Ends costs, Ends bounds) except -1 nogil:
    """As in a solve, entries that look negligible are put back if the basis needs them."""
    cdef LP lp
    cdef Incumbent incumbent
    cdef Answer answer
    new_incumbent(&incumbent, job, given, &answer)
    scale_lp(&incumbent, &lp)
    cdef int fault = range_on(&incumbent, &lp, costs, bounds)
    if fault != NO_FAULT and nonzeros(&lp.A) < nonzeros(&given.A):
        find_scaling(given, NULL, &incumbent.scaling, job.arena, job.watch)
        fault = range_on(&incumbent, given, costs, bounds)
    return OUT_OF_TIME if job.watch.expired else fault


cdef int range_on(Incumbent* incumbent, const LP* lp, Ends costs, Ends bounds) except -1 nogil:
    cdef Job* job = incumbent.job
    cdef Scaling scaling = incumbent.scaling
    cdef ScaledSimplex engine
    if not new_scaled_simplex(&engine, lp, scaling.unit, scaling.objective, job.arena, job.watch):
        return OUT_OF_TIME
    attach(&engine, job, INFINITY)
    cdef int fault = check_basis(incumbent, &engine)
    if fault == NO_FAULT:
        load_vectors(&engine, lp)
        solve_basis(&engine.simplex)
        range_costs(&engine, lp, job, costs)
        range_bounds(&engine, lp, job, bounds)
    return fault


cdef int check_basis(Incumbent* incumbent, ScaledSimplex* engine) except -1 nogil:
    """A solve may have spread noise or rounding over many rows. The basis's own vertex has all of it
    in one, and may fail the test. Then pivots from it find the optimum, and two of these will do:
    it is as good as that, it is nearly feasible, and the LP has no exact optimum."""
    cdef Checker* checker = &incumbent.checker
    cdef const Point* best = &incumbent.answer.point
    cdef double tol = checker.tol, loose = max(tol, LOOSE_TOL)
    if not takes_basis(incumbent, engine):
        return NOT_A_BASIS
    cdef double infeasibility = max(worst_primal(&engine.simplex), worst_dual(&engine.simplex, 0))
    if passes(incumbent, engine, tol):
        return NO_FAULT
    cdef double objective = best.objective
    takes_basis(incumbent, engine)
    pivot_to_verdict(incumbent, engine)
    if incumbent.proved != UNDECIDED or not is_optimal(best, tol):
        return NOT_OPTIMAL
    cdef double size = fabs(best.objective) + min(engine.objective_unit, 1)
    cdef bint has_noise = max(checker.waived[0], checker.waived[1]) > 0
    size *= sqrt(loose) if has_noise else loose
    cdef bint is_as_good = fabs(objective - best.objective) <= size
    takes_basis(incumbent, engine)
    if is_as_good and (has_noise or infeasibility <= 10 * loose):
        return NO_FAULT
    if (is_as_good or has_noise) and passes(incumbent, engine, loose):
        return NO_FAULT
    return NOT_OPTIMAL


cdef bint passes(Incumbent* incumbent, ScaledSimplex* engine, double tol) except -1 nogil:
    incumbent.answer.point.error = incumbent.shortfall = INFINITY
    incumbent.checker.tol, incumbent.proved = tol, UNDECIDED
    offer_basis(incumbent, engine)
    incumbent.checker.tol = incumbent.job.settings.tol
    return is_optimal(&incumbent.answer.point, tol)


cdef bint takes_basis(Incumbent* incumbent, ScaledSimplex* engine) except -1 nogil:
    """False if it needed a repair. A solve may have trusted very small pivots."""
    cdef const signed char* status = incumbent.job.start_basis
    cdef Simplex* simplex = &engine.simplex
    cdef int q
    load_vectors(engine, &incumbent.lp)
    set_resolution(simplex, FINEST_RESOLUTION)
    set_basis(simplex, status, 0)
    set_resolution(simplex, 1)
    for q in range(simplex.variables):
        if (status[q] == BASIC) != (simplex.status[q] == BASIC):
            return False
    solve_basis(simplex)
    return True


cdef int range_costs(ScaledSimplex* engine, const LP* lp, Job* job, Ends out) except -1 nogil:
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


cdef int range_bounds(ScaledSimplex* engine, const LP* lp, Job* job, Ends out) except -1 nogil:
    cdef int i
    for i in range(lp.A.rows):
        if expired(job.watch):
            break
        out.lower[i], out.upper[i] = bound_range(engine, lp, lp.A.cols + i)
    return 0


cdef (double, double) bound_range(ScaledSimplex* engine, const LP* lp, int q) noexcept nogil:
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
