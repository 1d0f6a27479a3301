"""Pivoting to a verdict, in rounds of iterative refinement.

Where the LP is infeasible or unbounded, but by less than a certificate must prove, a round spends
part of the allowances to make it solvable.
"""

from libc.math cimport copysign, fabs

from minorant._driver.findings cimport (
    REFINED, VERTEX, Findings, Source, offer_certificate, offer_point,
)
from minorant._driver.job cimport ALWAYS, log_stage
from minorant._kernels.arena cimport zeros
from minorant._kernels.ending cimport INFEASIBLE, OPTIMAL, UNBOUNDED, UNDECIDED, is_cut_short
from minorant._kernels.matrix cimport LP, row_size
from minorant._kernels.vector cimport copy, dot
from minorant._simplex.crossover cimport push_off_zero
from minorant._simplex.engine cimport Engine, centre, read_basis, read_certificate, read_vertex
from minorant._simplex.phases cimport run_phases
from minorant._simplex.revised cimport is_out_of_work, set_basis, set_resolution
from minorant._verify.allowance cimport PROVED_SHARE, ROUNDING, allowance, least_allowance
from minorant._verify.certificates cimport TERM_SHARE, Audit, is_proof, rounding_of_conflict
from minorant._verify.optimality cimport is_optimal

cdef enum:
    MOST_ROUNDS = 24  # enough for every zoom and every relaxation in turn

# A round that falls short magnifies its errors by this much, up to the digits of a long sum.
cdef const double ZOOM = 1024
cdef const double LARGEST_ZOOM = 1e24
# From this zoom on, a point that passes its test has all the digits that doubles can give it.
cdef const double AMPLE_ZOOM = 1e12
# A certificate that does not bear out the simplex's claim shows that an entry too small to pivot on
# was real. The least pivot then falls by this factor, down to this share of the usual one.
cdef const double FINER = 1e-4
cdef const double FINEST = 1e-9
# If that does not help, or the simplex loses its way, the small pivots were the trouble. The least
# one then rises to this multiple of the usual one, and the basis keeps none below the next.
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
    Findings* findings
    Engine* engine
    double resolution
    double rounding_share, data_share  # that is spent, of the two parts of the rows' allowances
    double cost_margin  # the share of the costs' by which a levelled ray rises
    bint is_relaxed  # some of the rows' or the costs' are
    double* row_slack  # these two are NULL in the first round
    double* cost_change


cdef int pivot_to_verdict(Findings* findings, Engine* engine) except -1 nogil:
    cdef Refinement self = Refinement(findings, engine, 1, 0, 0, 0, False, NULL, NULL)
    cdef int round, ending
    for round in range(MOST_ROUNDS):
        if round > 0:
            log_stage(findings.job, "refinement", "round {:.0f}", round, 0, 0)
            recentre(&self)
        ending = pivot_to_vertex(&self)
        if ending == INFEASIBLE or ending == UNBOUNDED:
            if follow_certificate(&self, ending):
                return ending
        elif follow_point(&self) or is_cut_short(ending) or is_out_of_work(&engine.simplex):
            break
        elif ending != OPTIMAL:
            steady(&self)
    log_stage(findings.job, "simplex", "ended after {:,.0f} pivots", engine.simplex.pivots, 0, 0)
    return ending


cdef int pivot_to_vertex(Refinement* self) except -1 nogil:
    cdef Findings* findings = self.findings
    cdef Engine* engine = self.engine
    cdef int ending = run_phases(&engine.simplex)
    if ending == OPTIMAL and findings.job.settings.crossover == ALWAYS:
        if not read_basis(engine, &findings.lp, findings.trial_basis):
            ending = push_off_zero(&engine.simplex)
            ending = run_phases(&engine.simplex) if ending == UNDECIDED else ending
    read_vertex(engine, &findings.lp)
    return ending


cdef int recentre(Refinement* self) except -1 nogil:
    cdef const LP* lp = &self.findings.lp
    cdef Py_ssize_t i, q
    cdef double bound
    prepare_changes(self)
    set_resolution(&self.engine.simplex, self.resolution)
    for i in range(lp.A.rows if self.rounding_share > 0 else 0):
        q = lp.A.cols + i
        bound = min(fabs(lp.lower[q]), fabs(lp.upper[q]))
        self.row_slack[i] = (
            self.data_share * least_allowance(&self.findings.checker, i, bound)
            + self.rounding_share * ROUNDING * row_size(&lp.A, i, self.engine.x)
        )
    centre(self.engine, lp, self.row_slack, self.cost_change)
    return 0


cdef int prepare_changes(Refinement* self) except -1 nogil:
    cdef const LP* lp = &self.findings.lp
    if self.row_slack == NULL:
        self.row_slack = zeros(self.findings.job.arena, lp.A.rows)
        self.cost_change = zeros(self.findings.job.arena, lp.A.cols)
    return 0


cdef double offer_vertex(
    Findings* findings, const Engine* engine, Source source, bint has_basis
) noexcept nogil:
    copy(findings.lp.A.cols, engine.x, findings.trial.x)
    copy(findings.lp.A.rows, engine.y, findings.trial.y)
    return offer_point(findings, source, has_basis)


cdef bint follow_point(Refinement* self) noexcept nogil:
    """True if it is good enough."""
    cdef Findings* findings = self.findings
    cdef Engine* engine = self.engine
    cdef bint has_basis = read_basis(engine, &findings.lp, findings.trial_basis)
    cdef double tol = findings.checker.tol
    if engine.is_centred:
        if offer_vertex(findings, engine, REFINED, has_basis) <= tol:
            return True
        read_basis(engine, &findings.lp, findings.trial_basis)
    # Tidied, so that noise in the data is not followed.
    if offer_vertex(findings, engine, VERTEX, has_basis) <= tol:
        return True
    if self.is_relaxed or engine.primal_zoom >= AMPLE_ZOOM:
        if is_optimal(&findings.answer.point, tol) and (findings.answer.basis or not has_basis):
            return True
    engine.primal_zoom = min(ZOOM * engine.primal_zoom, LARGEST_ZOOM)
    engine.dual_zoom = min(ZOOM * engine.dual_zoom, LARGEST_ZOOM)
    return False


cdef bint follow_certificate(Refinement* self, int claim) except -1 nogil:
    """True if it is a proof."""
    cdef Findings* findings = self.findings
    read_certificate(self.engine, claim, findings.candidate)
    cdef Audit audit = offer_certificate(findings, claim)
    if is_proof(audit):
        return True
    if audit.value >= PROVED_SHARE * audit.excuse or not (
        widen_rows(self, audit) if claim == INFEASIBLE else level_ray(self, audit)
    ):
        self.resolution *= FINER
        if self.resolution < FINEST:
            steady(self)
    return False


cdef int steady(Refinement* self) except -1 nogil:
    """Pivots on noise have made the basis nearly singular. Wider rows need no such pivots."""
    self.resolution, self.is_relaxed = COARSE, True
    self.rounding_share = self.data_share = grown(self.data_share, BLIND_SHARE)
    self.engine.primal_zoom = self.engine.dual_zoom = 1
    return set_basis(&self.engine.simplex, self.engine.simplex.status, STEADY_PIVOT)


cdef inline double grown(double share, double needed) noexcept nogil:
    return min(max(SHARE_GROWTH * share, 2 * needed, FIRST_SHARE), LAST_SHARE)


cdef bint widen_rows(Refinement* self, Audit audit) noexcept nogil:
    """By rounding errors alone if they can explain the conflict: those cost no digits. False if
    the multipliers show no conflict in the rows as they are widened now."""
    cdef const double* y = self.findings.candidate
    cdef double needed, rounding = rounding_of_conflict(&self.findings.lp, y, self.engine.x)
    if fabs(audit.value) <= LAST_SHARE * rounding and self.rounding_share < LAST_SHARE:
        needed = audit.value / rounding if audit.value > 0 else BLIND_SHARE
        self.rounding_share = grown(self.rounding_share, needed)
    elif audit.value > self.data_share * audit.excuse:
        self.data_share = grown(self.data_share, audit.value / audit.excuse)
        self.rounding_share = max(self.rounding_share, self.data_share)
    else:
        return False
    self.is_relaxed = True
    return True


cdef bint level_ray(Refinement* self, Audit audit) except -1 nogil:
    """Change each cost on the ray by the same share of its allowance, so that it no longer falls.
    Other rays that are as shallow may then hide below the tolerance. False if it plainly
    rises already."""
    cdef const LP* lp = &self.findings.lp
    cdef const double* ray = self.findings.candidate
    cdef Py_ssize_t j
    if not audit.value > -PROVED_SHARE * audit.excuse:
        return False
    prepare_changes(self)
    cdef double share = (audit.value - dot(lp.A.cols, ray, self.cost_change)) / audit.excuse
    self.cost_margin = grown(self.cost_margin, 0)
    share = min(max(share, 0) + self.cost_margin, LAST_SHARE)
    for j in range(lp.A.cols):
        if ray[j] != 0:
            self.cost_change[j] += share * copysign(
                allowance(&self.findings.checker, j, lp.cost[j], 0) + TERM_SHARE * fabs(lp.cost[j]),
                ray[j],
            )
    self.engine.dual_zoom /= ZOOM
    self.is_relaxed = True
    return True
