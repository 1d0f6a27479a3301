"""The first-order method as an engine: when it offers what it has, and when it gives up."""

from libc.limits cimport INT_MAX
from libc.math cimport INFINITY, log

from minorant._base.ending cimport (
    INACCURATE, INFEASIBLE, ITERATION_LIMIT, OPTIMAL, TIME_LIMIT, UNBOUNDED, UNDECIDED, is_verdict,
)
from minorant._base.precision cimport NOISE
from minorant._base.watch cimport expired
from minorant._driver.engine cimport Attempt
from minorant._driver.incumbent cimport ITERATE
from minorant._driver.job cimport PDHG, Job
from minorant._driver.task cimport Task, log_line, offer_certificate, offer_point
from minorant._first_order.halpern cimport Halpern, advance, is_restart_due, restart, start_halpern
from minorant._first_order.saddle cimport Saddle, restore
from minorant._linalg.matrix cimport LP, Matrix, as_sparse, nonzeros
from minorant._verify.certificates cimport is_proof

# The work of a step, per entry and per variable.
cdef const double ENTRY_WORK = 1
cdef const double VARIABLE_WORK = 2
# The steps between two checks, each of which costs about three.
cdef const int CHECK_STEPS = 64
# With no budget, it is sure of this many steps, and may take up to the next.
cdef const double SURE_STEPS = 5e4
cdef const double MOST_STEPS = 1e7
# The test tends to pass once the method's own error is this share of `tol`.
cdef const double PASSING_SHARE = 0.01

cdef struct Outlook:  # of a run
    double sure, most  # steps
    double least_error
    double reviewed_error  # the least at the last review
    long long next_review  # they come at each doubling of the steps
    double next_offer  # of a point, once the error is this small


cdef double first_order_work(const Matrix* A) noexcept nogil:
    return ENTRY_WORK * nonzeros(A) + VARIABLE_WORK * (<double>A.rows + A.cols + 1)


cdef double offer(Task* task, const Saddle* saddle) noexcept nogil:
    restore(saddle.x, saddle.columns.count, saddle.columns.image, task.x)
    restore(saddle.y, saddle.rows.count, saddle.rows.image, task.y)
    return offer_point(task, ITERATE, False)


cdef bint passes(Task* task, const Halpern* method, Outlook* outlook) noexcept nogil:
    """The shortfall falls with the error, so it tells when the next offer is worth its cost. An
    error that is noise may fall no further."""
    if not method.error <= max(outlook.next_offer, NOISE):
        return False
    cdef double tol = task.request.tol, shortfall = offer(task, &method.saddle)
    outlook.next_offer = method.error * min(max(tol / shortfall, PASSING_SHARE), 0.5)
    return shortfall <= tol


cdef int offer_certificates(Task* task, const Halpern* method) noexcept nogil:
    restore(method.saddle.y, method.saddle.rows.count, method.y_change, task.y)
    if is_proof(offer_certificate(task, INFEASIBLE)):
        return INFEASIBLE
    restore(method.saddle.x, method.saddle.columns.count, method.x_change, task.x)
    return UNBOUNDED if is_proof(offer_certificate(task, UNBOUNDED)) else UNDECIDED


cdef int review(Task* task, const Halpern* method, Outlook* outlook) noexcept nogil:
    """The error falls like 1/steps on any LP with an optimum. Only a gain beyond that shows a
    linear rate. The run is on course if that rate would take it to its aim in time."""
    cdef double steps = method.steps, gain = outlook.reviewed_error / (2 * outlook.least_error)
    cdef double aim = min(PASSING_SHARE * task.request.tol, outlook.next_offer)
    cdef double needed = log(outlook.least_error / aim) * steps / 2
    outlook.reviewed_error, outlook.next_review = outlook.least_error, 2 * method.steps
    cdef int ending = UNDECIDED if gain > 1 else offer_certificates(task, method)
    if ending != UNDECIDED or steps < outlook.sure:
        return ending
    return UNDECIDED if gain > 1 and steps + needed / log(gain) <= outlook.most else INACCURATE


cdef int iterate(Task* task, Halpern* method, Outlook outlook, int limit) except -1 nogil:
    cdef int ending
    while method.steps < limit:
        advance(method, <int>min(<long long>CHECK_STEPS, limit - method.steps), task.job.watch)
        log_line(task, "PDHG", "{:,.0f} steps, error {:.1e}", method.steps, method.error, 0)
        outlook.least_error = min(outlook.least_error, method.error)
        if passes(task, method, &outlook):
            return OPTIMAL
        if task.job.watch.expired:
            return TIME_LIMIT
        if method.steps >= outlook.most or not method.error < INFINITY:
            return INACCURATE
        if method.steps >= outlook.next_review:
            ending = review(task, method, &outlook)
            if ending != UNDECIDED:
                return ending
        if is_restart_due(method):
            restart(method)
    return ITERATION_LIMIT


cdef int run_first_order(Task* task, const Attempt* attempt) except -1 nogil:
    """Its steps are the job's iterations only if it was asked for. Else those are Newton steps."""
    cdef Job* job = task.job
    cdef Halpern method
    cdef LP lp = task.lp
    cdef bint is_counted = job.settings.method == PDHG
    if lp.A.cols + lp.A.rows == 0:  # nothing is left to iterate on
        offer_point(task, ITERATE, False)
        return OPTIMAL
    if expired(job.watch):
        return TIME_LIMIT
    as_sparse(&task.lp.A, &lp.A, job.arena)
    start_halpern(&method, &lp, task.scaling.unit, job.pool, job.arena)
    cdef double work = first_order_work(&lp.A)
    cdef Outlook outlook = Outlook(
        sure=SURE_STEPS if attempt.budget == INFINITY else 0,
        most=min(attempt.budget / work, MOST_STEPS),
        least_error=INFINITY,
        reviewed_error=INFINITY,
        next_review=CHECK_STEPS,
        next_offer=task.request.tol,
    )
    cdef int limit = job.settings.max_iter - job.iterations if is_counted else INT_MAX
    cdef int ending = iterate(task, &method, outlook, limit)
    if not is_verdict(ending):
        offer(task, &method.saddle)
    log_line(task, "PDHG", "ended after {:,.0f} steps", method.steps, 0, 0)
    job.iterations += <int>method.steps if is_counted else 0
    job.work += method.steps * work
    return ending
