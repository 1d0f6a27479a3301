"""The paper's method: Newton steps on f(x) = cᵀx − η Σ ln s, with η cut once x is centred.

The Newton system is that of the primal-dual equations at z = η/s. It only scales with η, so a cut
needs a new solve but no new factor.
"""

from libc.math cimport INFINITY, fabs, sqrt
from libc.string cimport memset

from minorant._ipm.iterate cimport (
    EXHAUSTED, Iterate, copy_iterate, describe, measure, new_iterate, shift, submit,
)
from minorant._ipm.kkt cimport KKT, KKTSolution, factor_kkt, new_kkt, new_kkt_solution, solve_kkt
from minorant._ipm.phase_one cimport BARRIER_ALLOWANCE, BARRIER_REGULARISATION, phase_one
from minorant._ipm.projection cimport Projection, new_projection, project_onto_face
from minorant._ipm.run cimport Progress, Run, check_limits, count_iteration
from minorant._kernels.arena cimport doubles
from minorant._kernels.ending cimport (
    INACCURATE, NO_INTERIOR, OPTIMAL, TIME_LIMIT, UNBOUNDED, UNDECIDED, is_verdict,
)
from minorant._kernels.pairs cimport advance
from minorant._kernels.vector cimport dot, fill, largest_size, reciprocal, scale, total
from minorant._steps.merit cimport Merit

# x is centred once every |zᵢ| is below this. Below 1, the Newton step gives feasible duals.
cdef const double CENTRED = 0.9
# With deeper cuts of η, more Newton steps are needed to centre again.
cdef const double ETA_CUT = 0.1
# A slack is recomputed from x only if that changes it by less than this share.
cdef const double SLACK_DRIFT = 0.1
# An x this large has no digits left for a bounded optimum: f has no minimum.
cdef const double BARRIER_DIVERGED = 1e13
# Where the method fails with an x this large, that is the likely cause too.
cdef const double BARRIER_DRIFTED = 1e5
# A step α multiplies the equalities' residual by 1 − α, so a longer one would let it grow.
cdef const double EQUALITY_STEP = 2

cdef struct Barrier:
    Run* run
    Iterate point
    Iterate estimate  # x with the duals that the Newton step implies
    KKT kkt
    KKTSolution solution
    Projection projection
    Progress progress
    double eta
    double cut  # η, over η at the last factorisation
    double* z  # Δs/s for a unit Newton step


cdef int barrier(Run* run) except -1 nogil:
    cdef Barrier self
    new_state(&self, run)
    cdef int ending = phase_one(run, &self.point)
    if ending == UNDECIDED and largest_size(run.form.A.cols, run.form.cost) == 0:
        if submit(&self.point, run, False) <= run.tol:  # any feasible point will do
            return OPTIMAL
    if ending == UNDECIDED:
        self.eta = run.start_eta if run.start_eta > 0 else natural_eta(&self)
        evaluate(&self)
    while ending == UNDECIDED:
        factor_hessian(&self)
        newton_direction(&self)
        if run.watch.expired:  # the factor may be unfinished
            ending = TIME_LIMIT
            break
        while largest_size(run.form.sides, self.z) <= CENTRED:
            if is_optimal(&self):
                return OPTIMAL
            if not self.eta > EXHAUSTED:
                return give_up(&self, INACCURATE)
            cut_eta(&self)
            newton_direction(&self)
        ending = check_limits(run)
        if ending == UNDECIDED:
            ending = take_step(&self)
    if not is_verdict(ending):
        submit(&self.point, run, False)
    return ending


cdef int new_state(Barrier* self, Run* run) except -1 nogil:
    memset(self, 0, sizeof(Barrier))
    self.run = run
    new_iterate(&self.point, run)
    new_iterate(&self.estimate, run)
    new_kkt(&self.kkt, run)
    new_kkt_solution(&self.solution, run)
    new_projection(&self.projection, run)
    self.kkt.regularisation = BARRIER_REGULARISATION
    self.z = doubles(run.arena, run.form.sides)
    return 0


cdef void evaluate(Barrier* self) noexcept nogil:
    """The slacks and the gradient, which is the dual residual at z = η/s."""
    cdef Iterate* point = &self.point
    cdef int k, sides = self.run.form.sides
    reciprocal(sides, point.s, point.z)
    scale(sides, self.eta, point.z, point.z)
    measure(point)
    for k in range(sides):  # keep s true to x, unless it is below the rounding error of x
        if fabs(point.side_residual[k]) < SLACK_DRIFT * point.s[k]:
            point.s[k] += point.side_residual[k]
    fill(sides, 0, point.side_residual)


cdef int factor_hessian(Barrier* self) except -1 nogil:
    self.cut = 1
    self.point.primal_error = 0  # a solve may leave no more than the allowance in a feasible x
    self.point.dual_error = min(self.point.dual_error, self.eta)
    return factor_kkt(&self.kkt, &self.point, self.eta, BARRIER_ALLOWANCE)


cdef int aim_at(Barrier* self, double cut) except -1 nogil:
    fill(self.run.form.sides, cut - 1, self.z)
    return solve_kkt(&self.kkt, self.z, &self.point, True, self.solution)


cdef int newton_direction(Barrier* self) except -1 nogil:
    aim_at(self, self.cut)
    scale(self.run.form.sides, 1 / self.cut, self.solution.a, self.z)
    return 0


cdef double natural_eta(Barrier* self) except -1 nogil:
    """The η at which the objective pulls on the slacks about as hard as the barrier does."""
    cdef int sides = self.run.form.sides
    self.eta = 1
    evaluate(self)
    factor_hessian(self)
    aim_at(self, 0)
    cdef double pull = dot(sides, self.solution.a, self.solution.a)
    return sqrt(pull / sides) if 0 < pull < INFINITY else 1


cdef void cut_eta(Barrier* self) noexcept nogil:
    cdef int equalities = self.run.form.equalities
    cdef double* residual = self.point.residual + self.run.form.variables - equalities
    self.eta *= ETA_CUT
    self.cut *= ETA_CUT
    scale(equalities, ETA_CUT, residual, residual)  # the direction is divided by the cut


cdef void estimate_duals(Barrier* self, double cut) noexcept nogil:
    """y = η(1 − z)/s, which meets the dual equations."""
    cdef int k
    copy_iterate(&self.point, &self.estimate)
    shift(&self.estimate, 0, 1, self.solution.move)
    for k in range(self.run.form.sides):
        self.estimate.z[k] *= cut - self.solution.a[k]


cdef bint is_optimal(Barrier* self) except -1 nogil:
    cdef Run* run = self.run
    cdef int sides = run.form.sides
    cdef double gap = self.eta * (sides - total(sides, self.z))
    if gap > run.tol * (1 + fabs(self.point.objective + run.form.offset)):
        return False
    estimate_duals(self, self.cut)
    measure(&self.estimate)
    cdef double error = submit(&self.estimate, run, False)
    # The step to η = 0 shows the optimal face.
    aim_at(self, 0)
    estimate_duals(self, 0)
    shift(&self.estimate, 1, 0, self.solution.move)
    advance(sides, 1, self.solution.a, 1, self.estimate.s)
    return (
        project_onto_face(&self.projection, run, &self.kkt, &self.estimate, min(error, run.tol))
        or error <= run.tol
    )


cdef int give_up(Barrier* self, int ending) noexcept nogil:
    """f has no minimum if the problem is unbounded, which the last direction may prove."""
    cdef Run* run = self.run
    if run.verifier.verify_ray(run.verifier.context, self.solution.move):
        return UNBOUNDED
    submit(&self.point, run, False)
    return NO_INTERIOR if self.point.primal_size > BARRIER_DRIFTED else ending


cdef int take_step(Barrier* self) except -1 nogil:
    cdef Run* run = self.run
    cdef int equalities = run.form.equalities, first = run.form.variables - equalities
    cdef Progress* progress = &self.progress
    shift(&self.point, 0, 1, self.solution.move)
    # δ = cᵀd/η, less what d spends on restoring the equalities.
    cdef double slope = (
        dot(run.form.A.cols, run.form.cost, self.solution.move)
        + dot(equalities, self.point.dual + first, self.point.residual + first)
    ) / (self.cut * self.eta)
    cdef double cap = EQUALITY_STEP if equalities else INFINITY
    progress.merit = Merit(self.z, run.form.sides, slope, cap, run.fraction)
    progress.step = run.step_rule(&progress.merit)
    progress.eta = self.eta
    cdef double alpha = progress.step.alpha
    if not 0 < alpha < INFINITY:
        return give_up(self, NO_INTERIOR if alpha > 0 else INACCURATE)
    shift(&self.point, alpha / self.cut, 0, self.solution.move)
    advance(run.form.sides, alpha, self.z, 1, self.point.s)
    evaluate(self)
    describe(&self.point, progress)
    count_iteration(run, progress)
    if run.stopped:
        return check_limits(run)
    return UNDECIDED if self.point.primal_size < BARRIER_DIVERGED else give_up(self, NO_INTERIOR)
