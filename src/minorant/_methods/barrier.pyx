"""The paper's method: Newton steps on f(x) = cᵀx − η Σ ln s, with η cut once x is centred.

The Newton system is that of the primal-dual equations at z = η/s. It only scales with η, so a cut
needs a new solve but no new factor.
"""

from libc.math cimport INFINITY, fabs, sqrt
from libc.string cimport memset

from minorant._kernels.arena cimport doubles
from minorant._kernels.pairs cimport advance
from minorant._kernels.vector cimport dot, fill, largest_size, reciprocal, scale, total
from minorant._methods.equations cimport (
    Equations, Response, linearise, new_equations, new_response, respond,
)
from minorant._methods.face cimport Face, finish_on_face, new_face
from minorant._methods.interior cimport find_interior
from minorant._methods.iterate cimport (
    Iterate, copy_iterate, describe, measure, new_iterate, shift, submit,
)
from minorant._methods.run cimport (
    INACCURATE, NO_INTERIOR, OPTIMAL, TIME_LIMIT, UNBOUNDED, UNDECIDED, Progress, Run, check_limits,
    count_iteration,
)
from minorant._steps.line cimport Line

include "../thresholds.pxi"

cdef struct State:
    Run* run
    Iterate point
    Iterate estimate  # x with the duals that the Newton step implies
    Equations equations
    Response response
    Face face
    Progress progress
    double eta
    double cut  # η, over η at the last factorisation
    double* z  # Δs/s for a unit Newton step


cdef int barrier(Run* run) except -1 nogil:
    cdef State self
    new_state(&self, run)
    cdef int ending = find_interior(run, &self.point)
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
    if ending > UNBOUNDED:
        submit(&self.point, run, False)
    return ending


cdef int new_state(State* self, Run* run) except -1 nogil:
    memset(self, 0, sizeof(State))
    self.run = run
    new_iterate(&self.point, run)
    new_iterate(&self.estimate, run)
    new_equations(&self.equations, run)
    new_response(&self.response, run)
    new_face(&self.face, run)
    self.equations.regularisation = BARRIER_REGULARISATION
    self.z = doubles(run.arena, run.form.sides)
    return 0


cdef void evaluate(State* self) noexcept nogil:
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


cdef int factor_hessian(State* self) except -1 nogil:
    self.cut = 1
    self.point.primal_error = 0  # a solve may leave no more than the allowance in a feasible x
    self.point.dual_error = min(self.point.dual_error, self.eta)
    return linearise(&self.equations, &self.point, self.eta, BARRIER_ALLOWANCE)


cdef int aim_at(State* self, double cut) except -1 nogil:
    fill(self.run.form.sides, cut - 1, self.z)
    return respond(&self.equations, self.z, &self.point, True, self.response)


cdef int newton_direction(State* self) except -1 nogil:
    aim_at(self, self.cut)
    scale(self.run.form.sides, 1 / self.cut, self.response.a, self.z)
    return 0


cdef double natural_eta(State* self) except -1 nogil:
    """The η at which the objective pulls on the slacks about as hard as the barrier does."""
    cdef int sides = self.run.form.sides
    self.eta = 1
    evaluate(self)
    factor_hessian(self)
    aim_at(self, 0)
    cdef double pull = dot(sides, self.response.a, self.response.a)
    return sqrt(pull / sides) if 0 < pull < INFINITY else 1


cdef void cut_eta(State* self) noexcept nogil:
    cdef int equalities = self.run.form.equalities
    cdef double* residual = self.point.residual + self.run.form.quantities - equalities
    self.eta *= ETA_CUT
    self.cut *= ETA_CUT
    scale(equalities, ETA_CUT, residual, residual)  # the direction is divided by the cut


cdef void estimate_duals(State* self, double cut) noexcept nogil:
    """y = η(1 − z)/s, which meets the dual equations."""
    cdef int k
    copy_iterate(&self.point, &self.estimate)
    shift(&self.estimate, 0, 1, self.response.move)
    for k in range(self.run.form.sides):
        self.estimate.z[k] *= cut - self.response.a[k]


cdef bint is_optimal(State* self) except -1 nogil:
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
    shift(&self.estimate, 1, 0, self.response.move)
    advance(sides, 1, self.response.a, 1, self.estimate.s)
    return (
        finish_on_face(&self.face, run, &self.equations, &self.estimate, min(error, run.tol))
        or error <= run.tol
    )


cdef int give_up(State* self, int ending) noexcept nogil:
    """f has no minimum if the problem is unbounded, which the last direction may prove."""
    cdef Run* run = self.run
    if run.referee.judge_ray(run.referee.context, self.response.move):
        return UNBOUNDED
    submit(&self.point, run, False)
    return NO_INTERIOR if self.point.primal_size > BARRIER_DRIFTED else ending


cdef int take_step(State* self) except -1 nogil:
    cdef Run* run = self.run
    cdef int equalities = run.form.equalities, first = run.form.quantities - equalities
    cdef Progress* progress = &self.progress
    shift(&self.point, 0, 1, self.response.move)
    # δ = cᵀd/η, less what d spends on restoring the equalities.
    cdef double slope = (
        dot(run.form.A.cols, run.form.cost, self.response.move)
        + dot(equalities, self.point.dual + first, self.point.residual + first)
    ) / (self.cut * self.eta)
    cdef double cap = EQUALITY_STEP if equalities else INFINITY
    progress.line = Line(self.z, run.form.sides, slope, cap, run.fraction)
    progress.step = run.step_rule(&progress.line)
    progress.eta = self.eta
    cdef double alpha = progress.step.alpha
    if not 0 < alpha < INFINITY:
        return give_up(self, NO_INTERIOR if alpha > 0 else INACCURATE)
    shift(&self.point, alpha / self.cut, 0, self.response.move)
    advance(run.form.sides, alpha, self.z, 1, self.point.s)
    evaluate(self)
    describe(&self.point, progress)
    count_iteration(run, progress)
    if run.stopped:
        return check_limits(run)
    return UNDECIDED if self.point.primal_size < BARRIER_DIVERGED else give_up(self, NO_INTERIOR)
