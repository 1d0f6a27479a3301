"""Pivoting to a verdict, in rounds of iterative refinement.

The simplex method has one tolerance, but each round magnifies the values and the duals, by as much
as the test's objections to the last vertex ask for. Where the LP is infeasible or unbounded, but by
less than a certificate must prove, a round spends part of the allowances to make it solvable.
"""

from libc.math cimport copysign, fabs

from minorant._base.arena cimport zeros
from minorant._base.ending cimport (
    CUTOFF, INFEASIBLE, OPTIMAL, TIME_LIMIT, UNBOUNDED, UNDECIDED, is_cut_short,
)
from minorant._base.precision cimport ROUNDING
from minorant._driver.engine cimport Attempt
from minorant._driver.engines.revised cimport (
    attach, detach, find_basis, new_simplex_for, run_to_cutoff,
)
from minorant._driver.incumbent cimport (
    MARGIN, REFINED, VERTEX, Incumbent, Objections, Source, has_optimum, has_slight_conflict,
    lacks_vertex,
)
from minorant._driver.task cimport Task, first_of, log_line, offer_certificate, offer_point
from minorant._kernels.vector cimport copy, dot, fill
from minorant._linalg.matrix cimport LP, row_size
from minorant._simplex.revised.phases cimport run_phases, solve_basis, worst_dual, worst_primal
from minorant._simplex.revised.scaled cimport (
    ScaledSimplex, centre, has_superbasic, push_superbasics, read_basis, read_certificate,
    read_vertex,
)
from minorant._simplex.revised.simplex cimport (
    FINEST_RESOLUTION, TOLERANCE, is_out_of_work, refactor, set_basis, set_resolution,
)
from minorant._verify.allowance cimport PROVED_SHARE, Checker, allowance, least_allowance
from minorant._verify.certificates cimport (
    TERM_SHARE, Audit, is_proof, nearly_holds, rounding_of_conflict,
)
from minorant._verify.sizes cimport DUAL, PRIMAL

cdef enum:
    MOST_ROUNDS = 24  # enough for every zoom and every relaxation in turn
    MOST_POLISHES = 5  # each gains the digits that the basis's condition leaves

# A later round only corrects a vertex. After this many pivots per variable, it is following noise.
cdef const double ROUND_PIVOTS = 10
# A round aims this far below what the test objects to, and at most this far.
cdef const double OVERSHOOT = 4
cdef const double ZOOM = 1024
cdef const double LARGEST_ZOOM = 1e24  # the digits of a long sum
# From this zoom on, a point that passes its test has all the digits that doubles can give it.
cdef const double AMPLE_ZOOM = 1e12
# If a certificate does not bear out the simplex's claim, or its two methods keep undoing each
# other's work, entries too small to pivot on were real. The least pivot then falls by this factor.
cdef const double FINER = 1e-4
# If that does not help, the small pivots were the trouble. The least one then rises to this
# multiple of the usual one, and the basis keeps none below the next.
cdef const double COARSE = 1e3
cdef const double STEADY_PIVOT = 1e-4
# The share of an allowance by which rows are widened: at first, and at most. The last is above
# what a certificate must prove, so that an LP that is still infeasible then has one.
cdef const double FIRST_SHARE = 1e-5
cdef const double SHARE_GROWTH = 4
cdef const double LAST_SHARE = 0.9
# This much is taken at once where no certificate tells how much is needed.
cdef const double BLIND_SHARE = 0.05

cdef struct Refinement:
    Task* task  # the first
    Incumbent* incumbent
    ScaledSimplex* method
    double resolution
    double rounding_share, data_share  # that is spent, of the two parts of the rows' allowances
    double cost_margin  # the share of the costs' by which a levelled ray rises
    bint is_relaxed  # some of the rows' or the costs' are
    double* row_slack  # these two are NULL in the first round
    double* cost_change


cdef inline Refinement new_refinement(Task* first, ScaledSimplex* method) noexcept nogil:
    return Refinement(first, first.incumbent, method, 1, 0, 0, 0, False, NULL, NULL)


cdef int run_refinement(Task* task, const Attempt* attempt) except -1 nogil:
    cdef ScaledSimplex method
    if not new_simplex_for(&method, task):
        return TIME_LIMIT
    attach(&method, task, attempt.budget)
    cdef int ending = find_basis(&method, task, attempt.start)
    if ending == UNDECIDED:
        ending = pivot_to_verdict(first_of(task), &method, NULL)
    detach(&method, task)
    return ending


cdef int pivot_to_verdict(
    Task* first, ScaledSimplex* method, const double* conflict
) except -1 nogil:
    cdef Refinement self = new_refinement(first, method)
    cdef int round, ending
    if conflict != NULL and follow_known_conflict(&self, conflict):
        return INFEASIBLE
    for round in range(MOST_ROUNDS):
        if round > 0:
            log_line(first, "refinement", "round {:.0f}", round, 0, 0)
            recentre(&self)
            method.simplex.limits.longest_run = ROUND_PIVOTS * <double>method.simplex.variables
        ending = pivot_to_vertex(&self)
        if ending == INFEASIBLE or ending == UNBOUNDED:
            if follow_certificate(&self, ending):
                return ending
        elif ending == CUTOFF or follow_vertex(&self, ending):
            break
    log_line(first, "simplex", "ended after {:,.0f} pivots", method.simplex.pivots, 0, 0)
    return ending


cdef bint follow_vertex(Refinement* self, int ending) except -1 nogil:
    """True if no round is to follow. A basis that needed refinement may be so ill-conditioned that
    its own vertex is far from this point, so it is offered only once it is polished."""
    cdef ScaledSimplex* method = self.method
    cdef bint awaits_polish = method.is_centred and ending == OPTIMAL
    cdef bint is_good = False
    if not (awaits_polish and self.incumbent.needs_basis):  # else this point can't be the answer
        is_good = is_good_enough(self, not method.is_centred)
    if is_good and not method.is_centred or is_cut_short(ending) or self.incumbent.is_cut_off:
        return True
    if ending == OPTIMAL:
        is_good |= polish(self)
    if is_good or is_out_of_work(&method.simplex):
        return True
    if ending == OPTIMAL:
        magnify(self)
    else:
        change_resolution(self)
    return False


cdef int offer_basis(Task* first, ScaledSimplex* method) except -1 nogil:
    cdef Refinement self = new_refinement(first, method)
    cdef int _
    read_vertex(method, &first.lp)
    if not is_good_enough(&self, True):
        for _ in range(MOST_POLISHES):
            if polish(&self):
                break
            method.primal_zoom *= ZOOM * ZOOM  # as the solves drop tiny entries
            method.dual_zoom = method.primal_zoom
    return 0


cdef int pivot_to_vertex(Refinement* self) except -1 nogil:
    cdef Incumbent* incumbent = self.incumbent
    cdef ScaledSimplex* method = self.method
    cdef int ending = run_to_cutoff(method, self.task)
    if ending == OPTIMAL and incumbent.needs_basis:
        if has_superbasic(method, incumbent.lp):
            ending = push_superbasics(method, incumbent.lp)
            ending = run_phases(&method.simplex) if ending == UNDECIDED else ending
    read_vertex(method, incumbent.lp)
    return ending


cdef int recentre(Refinement* self) except -1 nogil:
    cdef const LP* lp = self.incumbent.lp
    cdef Checker* checker = &self.incumbent.checker
    cdef Py_ssize_t i, q
    cdef double bound
    prepare_changes(self)
    set_resolution(&self.method.simplex, self.resolution)
    fill(lp.A.rows, 0, self.row_slack)
    for i in range(lp.A.rows if self.rounding_share > 0 else 0):
        q = lp.A.cols + i
        bound = min(fabs(lp.lower[q]), fabs(lp.upper[q]))
        self.row_slack[i] = self.rounding_share * ROUNDING * row_size(&lp.A, i, self.method.x)
        if self.data_share > 0:
            self.row_slack[i] += self.data_share * least_allowance(checker, i, bound)
    centre(self.method, lp, self.row_slack, self.cost_change)
    return 0


cdef int prepare_changes(Refinement* self) except -1 nogil:
    cdef const LP* lp = self.incumbent.lp
    if self.row_slack == NULL:
        self.row_slack = zeros(self.task.job.arena, lp.A.rows)
        self.cost_change = zeros(self.task.job.arena, lp.A.cols)
    return 0


cdef bint settles(Refinement* self, Source source, bint has_basis) noexcept nogil:
    cdef Task* task = self.task
    copy(task.lp.A.cols, self.method.x, task.x)
    copy(task.lp.A.rows, self.method.y, task.y)
    read_basis(self.method, &task.lp, task.basis)
    cdef double shortfall = offer_point(task, source, has_basis)
    return shortfall <= self.incumbent.checker.tol and not lacks_vertex(self.incumbent)


cdef inline bint is_widened_blindly(const Refinement* self) noexcept nogil:
    """Then the basis is one of the widened LP, though the LP as given may have its own."""
    return self.rounding_share > 0 and self.incumbent.checker.waived[<int>PRIMAL] == 0


cdef bint is_good_enough(Refinement* self, bint with_basis) noexcept nogil:
    """Offer the vertex that the method last read."""
    cdef Incumbent* incumbent = self.incumbent
    cdef ScaledSimplex* method = self.method
    with_basis &= not is_widened_blindly(self)
    if method.is_centred and settles(self, REFINED, with_basis):
        return True
    cdef Objections refined = incumbent.objections
    if settles(self, VERTEX, with_basis):  # tidied, so that noise in the data is not followed
        return True
    if method.is_centred:
        incumbent.objections = refined
    if not (self.is_relaxed or max(method.primal_zoom, method.dual_zoom) >= AMPLE_ZOOM):
        return False
    return has_optimum(incumbent) and not lacks_vertex(incumbent)


cdef inline void trust_smaller_pivots(Refinement* self) noexcept nogil:
    self.resolution = max(FINER * self.resolution, FINEST_RESOLUTION)


cdef bint polish(Refinement* self) except -1 nogil:
    """Remove the errors of the solves, with no pivot. What the test then objects to is the fault of
    the basis. True if its vertex is good enough."""
    cdef int repairs = self.method.simplex.repairs
    if self.method.simplex.lu.updates:
        refactor(&self.method.simplex)
    if self.method.simplex.repairs > repairs:  # an optimal basis was taken for singular
        trust_smaller_pivots(self)
    recentre(self)
    solve_basis(&self.method.simplex)
    read_vertex(self.method, self.incumbent.lp)
    return is_good_enough(self, True)


cdef inline double zoom_for(double zoom, double objection, double infeasibility) noexcept nogil:
    """`objection` is the factor by which the test wants the errors smaller. The simplex sees the
    largest of them as `infeasibility`, or none if it takes them for zero."""
    if objection <= 1:
        return zoom
    cdef double factor = ZOOM
    if infeasibility > 0:
        factor = min(OVERSHOOT * objection, ZOOM) * min(TOLERANCE / infeasibility, ZOOM)
    return min(zoom * max(factor, 1), LARGEST_ZOOM)


cdef void magnify(Refinement* self) noexcept nogil:
    """A side that the test accepts stays as it is: more digits there would only invite pivots on
    noise. Rows that were widened blindly, and at too high a price or with no basis to show
    for it, are narrowed again."""
    cdef ScaledSimplex* method = self.method
    cdef Objections objections = self.incumbent.objections
    cdef double free_share = self.incumbent.checker.waived[<int>PRIMAL] / 2
    cdef double primal = worst_primal(&method.simplex)
    if is_widened_blindly(self) and max(objections.primal, objections.dual) <= MARGIN:
        self.resolution, self.rounding_share, self.data_share = FINER, 0, 0
    elif max(objections.primal, objections.dual) <= 1:  # only a repair has kept it from a basis
        trust_smaller_pivots(self)
    elif objections.primal > 1 and self.data_share > free_share and primal <= TOLERANCE:
        self.data_share = max(self.data_share / (OVERSHOOT * objections.primal), free_share)
    method.primal_zoom = zoom_for(method.primal_zoom, objections.primal, primal)
    method.dual_zoom = zoom_for(method.dual_zoom, objections.dual, worst_dual(&method.simplex, 0))


cdef bint follow_certificate(Refinement* self, int claim) except -1 nogil:
    """True if it is a proof."""
    read_certificate(self.method, claim, self.task.y if claim == INFEASIBLE else self.task.x)
    cdef Audit audit = offer_certificate(self.task, claim)
    if is_proof(audit):
        return True
    if audit.value >= PROVED_SHARE * audit.excuse or not (
        widen_rows(self, audit) if claim == INFEASIBLE else level_ray(self, audit)
    ):
        change_resolution(self)
    return False


cdef bint follow_known_conflict(Refinement* self, const double* conflict) noexcept nogil:
    """A bound that holds an objective at its optimum conflicts by a rounding error, under every
    later cost. To find that again would take rounds of its own. A larger conflict would cost digits
    that this solve may not have to give up. True if it is now a proof."""
    cdef Incumbent* incumbent = self.incumbent
    copy(self.task.lp.A.rows, conflict, self.task.y)
    cdef Audit audit = offer_certificate(self.task, INFEASIBLE)
    cdef double rounding = rounding_of_conflict(incumbent.lp, incumbent.candidate, self.method.x)
    if audit.value > max(rounding, FIRST_SHARE * audit.excuse):
        incumbent.checker.waived[<int>PRIMAL] = 0
    if has_slight_conflict(incumbent):
        widen_rows(self, audit)
    return is_proof(audit)


cdef int change_resolution(Refinement* self) except -1 nogil:
    self.resolution *= FINER
    if self.resolution < FINEST_RESOLUTION:
        steady(self)
    return 0


cdef int steady(Refinement* self) except -1 nogil:
    """Pivots on noise have made the basis nearly singular. Wider rows need no such pivots."""
    self.resolution, self.is_relaxed = COARSE, True
    self.rounding_share = grown(self.rounding_share, BLIND_SHARE)
    self.data_share = grown(self.data_share, BLIND_SHARE)
    self.method.primal_zoom = self.method.dual_zoom = 1
    return set_basis(&self.method.simplex, self.method.simplex.status, STEADY_PIVOT)


cdef inline double grown(double share, double needed) noexcept nogil:
    return min(max(SHARE_GROWTH * share, 2 * needed, FIRST_SHARE), LAST_SHARE)


cdef bint widen_rows(Refinement* self, Audit audit) noexcept nogil:
    """By rounding errors alone if they can explain the conflict: those cost no digits. False if
    the multipliers show no conflict in the rows as they are widened now."""
    cdef const double* y = self.incumbent.candidate
    cdef double needed, rounding = rounding_of_conflict(self.incumbent.lp, y, self.method.x)
    cdef double share = audit.value / audit.excuse
    if fabs(audit.value) <= LAST_SHARE * rounding and self.rounding_share < LAST_SHARE:
        needed = audit.value / rounding if audit.value > 0 else BLIND_SHARE
        self.rounding_share = grown(self.rounding_share, needed)
    elif share > self.data_share or self.data_share == 0 and nearly_holds(audit):
        self.data_share = grown(self.data_share, share)
        self.rounding_share = max(self.rounding_share, self.data_share)
    else:
        return False
    self.is_relaxed = True
    return True


cdef bint level_ray(Refinement* self, Audit audit) except -1 nogil:
    """Change each cost on the ray by the same share of its allowance, so that it no longer falls.
    Other rays that are as shallow may then hide below the tolerance. False if it is no
    ray, or plainly rises already."""
    cdef const LP* lp = self.incumbent.lp
    cdef const double* ray = self.incumbent.candidate
    cdef Checker* checker = &self.incumbent.checker
    cdef double waived = checker.waived[<int>DUAL]
    cdef Py_ssize_t j
    if audit.leaks or not audit.value > -PROVED_SHARE * audit.excuse:
        return False
    prepare_changes(self)
    cdef double change = dot(lp.A.cols, ray, self.cost_change)
    cdef double share = (audit.value + audit.charge - change) / audit.excuse
    self.cost_margin = min(grown(self.cost_margin, 0), max(waived, FIRST_SHARE) / 4)
    if change < 0 < share:  # it is the reverse of a levelled ray, which a margin would tip again
        self.cost_margin = 0
    share = min(max(share, 0) + self.cost_margin, LAST_SHARE)
    for j in range(lp.A.cols):
        if ray[j] != 0:
            self.cost_change[j] += share * copysign(
                allowance(checker, j, lp.cost[j], 0) + TERM_SHARE * fabs(lp.cost[j]), ray[j]
            )
    self.method.dual_zoom /= ZOOM
    self.is_relaxed = True
    return True
