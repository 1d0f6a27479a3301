"""The simplex stage, which ends every solve that needs more than an interior point.

It refines until the answer passes its test. Where the LP is infeasible or unbounded, but by less
than a certificate must prove, it spends part of the allowances to make it solvable, and goes on.
"""

from libc.math cimport INFINITY, copysign, fabs
from libc.string cimport memset

from minorant._driver.findings cimport (
    FACE, REFINED, VERTEX, Findings, Source, offer_certificate, offer_point,
)
from minorant._driver.job cimport ALWAYS, Job, log_stage
from minorant._driver.reduced cimport ReducedLP, postsolve_certificate, postsolve_point
from minorant._kernels.arena cimport Mark, rewind, zeros
from minorant._kernels.ending cimport INACCURATE, INFEASIBLE, OPTIMAL, UNBOUNDED, UNDECIDED
from minorant._kernels.matrix cimport LP, Matrix, row_size
from minorant._kernels.vector cimport copy, dot
from minorant._simplex.crossover cimport cross_over, push_off_zero
from minorant._simplex.engine cimport (
    Engine, centre, load_point, new_engine, read_basis, read_farkas, read_ray, read_vertex,
)
from minorant._simplex.phases cimport run_phases
from minorant._simplex.revised cimport Budget, Limits, set_basis, set_resolution
from minorant._verify.allowance cimport PROVED_SHARE, ROUNDING, allowance
from minorant._verify.certificates cimport TERM_SHARE, Audit, is_proof, rounding_of_conflict
from minorant._verify.optimality cimport is_optimal

cdef enum:
    MOST_ROUNDS = 24  # enough for every zoom and every relaxation in turn

# A run that has not ended after this much work per pair of variables is going in circles.
cdef const double WORK_PER_PAIR = 2000
cdef const double SPARE_WORK = 1e8
# A round that falls short magnifies its errors by this much, up to the digits of a long sum.
cdef const double ZOOM = 1024
cdef const double LARGEST_ZOOM = 1e24
# From this zoom on, a point that passes its test has all the digits that doubles can give it.
cdef const double AMPLE_ZOOM = 1e12
# A certificate that would prove enough but leaks, or that cleaning spoils, shows that an entry too
# small to pivot on was real.
cdef const double FINER = 1e-4
# The share of an allowance by which rows are widened: at first, and at most. The last is above
# what a certificate must prove, so that an LP that is still infeasible then has one.
cdef const double FIRST_SHARE = 1e-5
cdef const double SHARE_GROWTH = 4
cdef const double LAST_SHARE = 0.9

cdef struct Refinement:
    Findings* findings
    Engine* engine
    double resolution
    double rounding_share, data_share  # that is spent, of the two parts of the rows' allowances
    double cost_margin  # the share of the costs' by which a levelled ray rises
    bint is_relaxed  # some of the rows' or the costs' are
    double* row_slack  # these two are NULL in the first round
    double* cost_change


cdef int report(void* job, const char* phase, long long pivots, int infeasible) except -1 nogil:
    return log_stage(<Job*>job, phase, "{:,.0f} pivots, {:,.0f} infeasible", pivots, infeasible, 0)


cdef void attach(Engine* engine, Job* job, double work) noexcept nogil:
    cdef double pairs = <double>engine.simplex.variables * engine.simplex.variables
    work = min(work, SPARE_WORK + WORK_PER_PAIR * pairs)
    engine.simplex.limits = Limits(
        job.watch, job.settings.max_pivots, Budget(work, work), job, NULL
    )
    if job.listener.log != NULL:
        engine.simplex.limits.report = report
    engine.simplex.pivots, engine.simplex.lu.total_work = job.pivots, 0
    set_resolution(&engine.simplex, 1)


cdef void detach(Engine* engine, Job* job) noexcept nogil:
    job.pivots = engine.simplex.pivots
    job.work += engine.simplex.lu.total_work


cdef int run_simplex(
    ReducedLP* reduced, bint crosses_over, Budget work, Vertex* out
) except -1 nogil:
    cdef Job* job = reduced.findings.job
    cdef const LP* lp = &reduced.lp
    cdef Mark mark = job.arena.top
    cdef Engine engine
    new_engine(&engine, lp, reduced.scaling.unit, reduced.scaling.objective, job.arena)
    engine.x, engine.y = reduced.x, reduced.y
    attach(&engine, job, work.most)
    engine.simplex.limits.work.sure = min(work.sure, engine.simplex.limits.work.most)
    cdef int ending = find_basis(&engine, job, reduced.x if crosses_over else NULL, reduced.y, NULL)
    if ending == UNDECIDED:
        ending = run_phases(&engine.simplex)
        if ending != INACCURATE or work.sure == INFINITY:
            hand_over(reduced, &engine, ending, out)
    detach(&engine, job)
    rewind(job.arena, mark)
    return ending


cdef void hand_over(ReducedLP* reduced, Engine* engine, int ending, Vertex* out) noexcept nogil:
    cdef Findings* findings = reduced.findings
    cdef const Matrix* A = &findings.lp.A
    cdef const int* origin = reduced.reduction.origin
    cdef int q
    read_vertex(engine, &reduced.lp)
    postsolve_point(reduced)
    copy(A.cols, findings.trial.x, out.x)
    copy(A.rows, findings.trial.y, out.y)
    memset(out.hint, 0, <size_t>A.cols + A.rows)
    for q in range(engine.simplex.variables):
        out.hint[origin[q] if reduced.is_presolved else q] = engine.simplex.status[q]
    out.is_found = True
    offer_point(findings, FACE, False)
    if ending == INFEASIBLE or ending == UNBOUNDED:
        read_certificate(engine, ending, reduced.y if ending == INFEASIBLE else reduced.x)
        postsolve_certificate(reduced, ending)


cdef inline void read_certificate(const Engine* engine, int claim, double* out) noexcept nogil:
    if claim == INFEASIBLE:
        read_farkas(engine, out)
    else:
        read_ray(engine, out)


cdef int find_basis(
    Engine* engine, Job* job, const double* x, const double* y, const signed char* hint
) except -1 nogil:
    if x == NULL:
        set_basis(&engine.simplex, hint, 0)
        return UNDECIDED
    load_point(engine, x, y)
    cdef int ending = cross_over(&engine.simplex, hint)
    log_stage(job, "crossover", "a basis after {:,.0f} pivots", engine.simplex.pivots, 0, 0)
    return ending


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
        elif follow_point(&self) or ending != OPTIMAL:
            break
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
    for i in range(lp.A.rows if self.rounding_share > 0 else 0):
        q = lp.A.cols + i
        bound = min(fabs(lp.lower[q]), fabs(lp.upper[q]))
        self.row_slack[i] = (
            self.data_share * allowance(&self.findings.checker, q, bound, 0)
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
    if not fabs(audit.value) < PROVED_SHARE * audit.excuse:
        self.resolution *= FINER
        set_resolution(&self.engine.simplex, self.resolution)
    elif claim == INFEASIBLE:
        widen_rows(self, audit)
    else:
        level_ray(self, audit)
    return False


cdef inline double grown(double share, double needed) noexcept nogil:
    return min(max(SHARE_GROWTH * share, 2 * needed, FIRST_SHARE), LAST_SHARE)


cdef void widen_rows(Refinement* self, Audit audit) noexcept nogil:
    """By rounding errors alone if they can explain the conflict: those cost no digits."""
    cdef const LP* lp = &self.findings.lp
    cdef double rounding = rounding_of_conflict(lp, self.findings.candidate, self.engine.x)
    if audit.value > LAST_SHARE * rounding or self.rounding_share == LAST_SHARE:
        self.data_share = grown(self.data_share, audit.value / audit.excuse)
        self.rounding_share = max(self.rounding_share, self.data_share)
    else:
        self.rounding_share = grown(self.rounding_share, audit.value / rounding)
    self.is_relaxed = True


cdef int level_ray(Refinement* self, Audit audit) except -1 nogil:
    """Change each cost on the ray by the same share of its allowance, so that it no longer falls.
    Other rays that are as shallow may then hide below the tolerance."""
    cdef const LP* lp = &self.findings.lp
    cdef const double* ray = self.findings.candidate
    cdef Py_ssize_t j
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
    return 0
