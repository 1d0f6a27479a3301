"""The paper's method: Newton steps on f(x) = cᵀx − η Σ ln s, with η cut once x is centred.

The Newton system is that of the primal-dual equations at z = η/s. It only scales with η, so a cut
needs a new solve but no new factor.

The paper assumes a strictly feasible start, and that f has a minimum. Without them the problem is
relaxed: any s > 0 is the exact centre of the problem whose bounds and costs are shifted by the
residuals of (s, η/s). Those shifts then fall in proportion to η. Shifted bounds leave an interior,
and shifted costs charge for every slack, so that x cannot drift along an unbounded optimal face.
"""

from libc.math cimport INFINITY, fabs, sqrt
from libc.string cimport memset

from minorant._base.arena cimport doubles
from minorant._base.ending cimport INACCURATE, OPTIMAL, TIME_LIMIT, UNBOUNDED, UNDECIDED, is_verdict
from minorant._ipm.iterate cimport (
    EXHAUSTED, Iterate, add_residuals, copy_iterate, describe, find_certificate, find_slacks,
    measure, new_iterate, objective_size, shift, submit,
)
from minorant._ipm.kkt cimport (
    KKT, KKTSolution, factor_kkt, limit_regularisation, new_kkt, new_kkt_solution, review_accuracy,
    solve_kkt,
)
from minorant._ipm.projection cimport FACE_FROM, Projection, new_projection, project_onto_face
from minorant._ipm.run cimport Progress, Run, check_limits, count_iteration
from minorant._ipm.start cimport fitted_start
from minorant._ipm.steps.merit cimport Merit
from minorant._kernels.pairs cimport advance
from minorant._kernels.vector cimport (
    copy, dot, fill, largest_size, reciprocal, scale, smallest, total,
)

# x is centred once every |zᵢ| is below this. Below 1, the Newton step gives feasible duals.
cdef const double CENTRED = 0.9
# With deeper cuts of η, more Newton steps are needed to centre again.
cdef const double ETA_CUT = 0.1
# A slack is recomputed from x only if that changes it by less than this share.
cdef const double SLACK_DRIFT = 0.1
# Along the tangent, x goes this share of the way to the first bound, and η loses at most the next.
cdef const double TANGENT_FRACTION = 0.9
cdef const double LONGEST_TANGENT = 0.99
# The relaxed start is the primal-dual method's, this much further inside and at this much more η.
# Newton's method for f is slow to enlarge a slack or a dual that starts too small.
cdef const double START_SLACKS = 3
cdef const double START_ETA = 50
# The iterates must stay on the equalities, so they are hardly regularised.
cdef const double BARRIER_REGULARISATION = 1e-8
# A relaxed problem may have a line of optima, along which that would leave no digits.
cdef const double RELAXED_REGULARISATION = 1e-6
# A KKT solve may add this share of η to a product sz.
cdef const double BARRIER_ALLOWANCE = 0.01
# x0 is on the equalities if it misses them by less than this share of its size.
cdef const double ON_EQUALITY = 1e-9
# If x grows this much from x0 without being centred, f is taken to have no minimum.
cdef const double DRIFT = 1e8
# The Newton steps allowed for centring at an η that has fallen to this share. A handful is usual.
cdef const double REAL_CUT = 0.5
cdef const int PATIENCE = 100

cdef struct Barrier:
    Run* run
    Iterate point  # its residuals are those of the relaxed problem
    Iterate estimate  # the last centred x, with the duals that its Newton step implies
    Iterate start  # whose residuals are the shifts
    KKT kkt
    KKTSolution newton, tangent
    Projection projection
    Progress progress
    double eta
    double cut  # η, over η at the last factorisation
    double relaxation  # the share of the shifts that is left; 0 from x0
    double largest_x
    double* z  # Δs/s for a unit Newton step
    bint has_estimate
    double milestone  # the η of the last real progress
    int idle_steps


cdef int barrier(Run* run) except -1 nogil:
    cdef Barrier self
    cdef int ending = start(&self, run)
    while ending == UNDECIDED:
        factor_hessian(&self)
        newton_direction(&self)
        if run.watch.expired:  # the factor may be unfinished
            ending = TIME_LIMIT
        elif self.relaxation > 0:
            ending = relaxed_iteration(&self)
        else:
            ending = feasible_iteration(&self)
    if not is_verdict(ending):
        submit(&self.estimate if self.has_estimate else &self.point, run, False)
    return ending


cdef int feasible_iteration(Barrier* self) except -1 nogil:
    """The paper's: cut η for as long as x is centred, and then step."""
    cdef int ending
    while is_centred(self):
        ending = decide(self)
        if ending != UNDECIDED:
            return ending
        cut_eta(self)
        newton_direction(self)
    ending = take_step(self, False)
    if ending == UNDECIDED:
        ending = finish_iteration(self)
    if ending == INACCURATE and not self.has_estimate:  # f has no minimum
        ending = relax(self)
    return ending


cdef int relaxed_iteration(Barrier* self) except -1 nogil:
    """A cut moves the bounds, so x has to move with it."""
    cdef bint centred = is_centred(self)
    cdef int ending = decide(self) if centred else UNDECIDED
    if ending == UNDECIDED:
        ending = take_step(self, centred)
    if ending != UNDECIDED:
        return ending
    if centred:
        extrapolate(self)
    return finish_iteration(self)


cdef int start(Barrier* self, Run* run) except -1 nogil:
    memset(self, 0, sizeof(Barrier))
    self.run, self.milestone = run, INFINITY
    new_iterate(&self.point, run)
    new_iterate(&self.estimate, run)
    new_iterate(&self.start, run)
    new_kkt(&self.kkt, run)
    new_kkt_solution(&self.newton, run)
    new_kkt_solution(&self.tangent, run)
    new_projection(&self.projection, run)
    self.kkt.regularisation = BARRIER_REGULARISATION
    self.z = doubles(run.arena, run.form.sides + 1)
    if run.start_x == NULL:
        return relax(self)
    if not starts_inside(self):
        run.start_refused = True
        return relax(self)
    if largest_size(run.form.A.cols, run.form.cost) == 0:  # any feasible point will do
        if submit(&self.point, run, False) <= run.tol:
            return OPTIMAL
    self.largest_x = DRIFT * self.point.primal_size
    self.eta = run.start_eta if run.start_eta > 0 else natural_eta(self)
    evaluate(self)
    return UNDECIDED


cdef bint starts_inside(Barrier* self) noexcept nogil:
    cdef Iterate* point = &self.point
    cdef int sides = point.form.sides
    copy(point.form.A.cols, self.run.start_x, point.primal)
    find_slacks(point)
    fill(sides, 0, point.z)
    measure(point)
    return smallest(sides, point.s) > 0 and point.primal_error <= ON_EQUALITY * point.primal_size


cdef double natural_eta(Barrier* self) except -1 nogil:
    """The η at which the objective pulls on the slacks about as hard as the barrier does."""
    cdef int sides = self.run.form.sides
    self.eta = 1
    evaluate(self)
    factor_hessian(self)
    aim_at(self, 0)
    cdef double pull = dot(sides, self.newton.a, self.newton.a)
    return sqrt(pull / sides) if 0 < pull < INFINITY else 1


cdef int relax(Barrier* self) except -1 nogil:
    """Choose the shifts. The start is their exact centre, so leave it at once."""
    cdef Iterate* start = &self.start
    cdef int sides = start.form.sides
    self.kkt.regularisation = RELAXED_REGULARISATION
    fitted_start(start, &self.kkt, self.newton, 1)
    self.eta = max(START_ETA * start.z[sides], self.run.start_eta)
    scale(sides, START_SLACKS, start.s, start.s)
    reciprocal(sides, start.s, start.z)
    scale(sides, self.eta, start.z, start.z)
    measure(start)
    copy_iterate(start, &self.point)
    self.relaxation, self.largest_x, self.idle_steps = 1, INFINITY, 0
    evaluate(self)
    factor_hessian(self)
    find_tangent(self)
    extrapolate(self)
    evaluate(self)
    return check_limits(self.run)


cdef void evaluate(Barrier* self) noexcept nogil:
    """The slacks and the gradient, which is the dual residual at z = η/s."""
    cdef Iterate* point = &self.point
    cdef int k, sides = self.run.form.sides
    reciprocal(sides, point.s, point.z)
    scale(sides, self.eta, point.z, point.z)
    measure(point)
    if self.relaxation > 0:
        add_residuals(point, -self.relaxation, &self.start)
    for k in range(sides):  # keep s true to x, unless it is below the rounding error of x
        if fabs(point.side_residual[k]) < SLACK_DRIFT * point.s[k]:
            point.s[k] += point.side_residual[k]
    fill(sides, 0, point.side_residual)


cdef int factor_hessian(Barrier* self) except -1 nogil:
    self.cut = 1
    # A solve may leave a share of this error, but the duals that it implies must be feasible.
    self.point.dual_error = min(self.point.dual_error, self.eta)
    return factor_kkt(&self.kkt, &self.point, self.eta, BARRIER_ALLOWANCE * self.eta)


cdef int aim_at(Barrier* self, double cut) except -1 nogil:
    fill(self.run.form.sides, cut - 1, self.z)
    return solve_kkt(&self.kkt, self.z, &self.point, True, self.newton)


cdef int newton_direction(Barrier* self) except -1 nogil:
    aim_at(self, self.cut)
    review_accuracy(&self.kkt)
    limit_regularisation(&self.kkt, &self.point, self.newton.move)
    scale(self.run.form.sides, 1 / self.cut, self.newton.a, self.z)
    return 0


cdef inline bint is_centred(const Barrier* self) noexcept nogil:
    return largest_size(self.run.form.sides, self.z) <= CENTRED


cdef void cut_eta(Barrier* self) noexcept nogil:
    cdef int equalities = self.run.form.equalities
    cdef double* residual = self.point.residual + self.run.form.variables - equalities
    self.eta *= ETA_CUT
    self.cut *= ETA_CUT
    scale(equalities, ETA_CUT, residual, residual)  # the direction is divided by the cut


cdef int find_tangent(Barrier* self) except -1 nogil:
    """The change of the centre that takes η, and the shifts with it, to zero."""
    cdef int sides = self.run.form.sides
    cdef double* b = self.tangent.a + sides + 1
    cdef Iterate* shifts = &self.projection.point
    fill(sides, 0, shifts.side_residual)
    fill(self.run.form.variables, 0, shifts.residual)
    add_residuals(shifts, self.relaxation, &self.start)
    fill(sides, -self.cut, b)
    return solve_kkt(&self.kkt, b, shifts, True, self.tangent)


cdef int extrapolate(Barrier* self) except -1 nogil:
    """Follow the tangent most of the way to the first bound, and cut η by as much."""
    cdef Iterate* point = &self.point
    cdef int k, sides = point.form.sides
    cdef double* a = self.tangent.a
    cdef double* change = a + sides + 1
    for k in range(sides):
        change[k] = a[k] * self.kkt.s[k] / point.s[k]
    cdef double blocking = -smallest(sides, change) / TANGENT_FRACTION
    cdef double length = 1 / max(blocking, 1 / LONGEST_TANGENT)
    shift(point, length, length, self.tangent.move)
    advance(sides, length, change, 1, point.s)
    self.eta *= 1 - length
    self.relaxation *= 1 - length
    return 0


cdef void estimate_duals(Barrier* self) noexcept nogil:
    """y = η(1 − z)/s, which meets the dual equations."""
    cdef int k
    copy_iterate(&self.point, &self.estimate)
    shift(&self.estimate, 0, 1, self.newton.move)
    for k in range(self.run.form.sides):
        self.estimate.z[k] *= self.cut - self.newton.a[k]
    measure(&self.estimate)
    self.has_estimate = True
    if self.eta < REAL_CUT * self.milestone:
        self.milestone, self.idle_steps = self.eta, 0


cdef int decide(Barrier* self) except -1 nogil:
    """At a centred point."""
    estimate_duals(self)
    if self.relaxation > 0:
        find_tangent(self)
    if is_optimal(self):
        return OPTIMAL
    cdef int ending = find_certificate(&self.estimate, self.run)
    return INACCURATE if ending == UNDECIDED and not self.eta > EXHAUSTED else ending


cdef bint is_optimal(Barrier* self) except -1 nogil:
    cdef Run* run = self.run
    cdef Iterate* face = &self.projection.point
    cdef int k, sides = run.form.sides
    cdef double gap = self.estimate.complementarity
    cdef double close = max(run.tol, FACE_FROM) if self.relaxation > 0 else run.tol
    if gap > close * (1 + fabs(self.point.objective + run.form.offset)):
        return False
    cdef double error = submit(&self.estimate, run, False)
    if self.relaxation == 0:
        find_tangent(self)
    # The step to η = 0 shows the optimal face.
    copy_iterate(&self.estimate, face)
    shift(face, 1, 0, self.newton.move)
    shift(face, 1, 1, self.tangent.move)
    for k in range(sides):
        face.s[k] *= 1 + self.newton.a[k] + self.tangent.a[k]
        face.z[k] -= self.point.z[k] * (self.cut + self.tangent.a[k])
    return (
        project_onto_face(&self.projection, run, &self.kkt, face, min(error, run.tol))
        or error <= run.tol
    )


cdef double slope(const Barrier* self) noexcept nogil:
    """δ = cᵀd/η, less what d spends on restoring the equalities. The gradient cancels less."""
    cdef const Iterate* point = &self.point
    cdef const double* move = self.newton.move
    cdef int equalities = point.form.equalities, first = point.form.variables - equalities
    cdef double along_gradient = (
        dot(point.form.A.cols, point.residual, move)
        + dot(equalities, point.residual + first, move + first)
    )
    return (along_gradient / self.eta + total(point.form.sides, self.z)) / self.cut


cdef int take_step(Barrier* self, bint centred) except -1 nogil:
    cdef Run* run = self.run
    cdef Progress* progress = &self.progress
    cdef int ending = check_limits(run)
    if ending != UNDECIDED:
        return ending
    # The unit step restores the equalities, and a longer one would leave them again.
    # From a centred x it is nearly exact, and the tangent is taken from its end.
    cdef double cap = 1 if run.form.equalities or centred else INFINITY
    progress.merit = Merit(self.z, run.form.sides, slope(self), cap, run.fraction)
    progress.step = run.step_rule(&progress.merit)
    progress.eta = self.eta
    cdef double alpha = progress.step.alpha
    if alpha == INFINITY or alpha == 0 and not centred:
        return give_up(self)
    shift(&self.point, alpha / self.cut, 1, self.newton.move)
    advance(run.form.sides, alpha, self.z, 1, self.point.s)
    return UNDECIDED


cdef int give_up(Barrier* self) noexcept nogil:
    """f has no minimum if the problem is unbounded, which the last direction may prove."""
    cdef Run* run = self.run
    if run.verifier.verify_ray(run.verifier.context, self.newton.move):
        return UNBOUNDED
    return INACCURATE


cdef int finish_iteration(Barrier* self) except -1 nogil:
    """Report the gap at the centre, and the dual residual where the duals were last feasible."""
    cdef Progress* progress = &self.progress
    cdef const Iterate* duals = &self.estimate if self.has_estimate else &self.point
    evaluate(self)
    cdef double error = describe(&self.point, progress)
    progress.gap = self.point.complementarity / objective_size(&self.point)
    progress.dual_residual = duals.dual_error / duals.dual_size
    count_iteration(self.run, progress)
    self.idle_steps += 1
    if self.run.stopped:
        return check_limits(self.run)
    if error == INFINITY or self.idle_steps > PATIENCE or self.point.primal_size > self.largest_x:
        return give_up(self)
    return find_certificate(&self.point, self.run)
