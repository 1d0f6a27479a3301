"""Directions and steps in the homogeneous self-dual embedding.

The iterate is rescaled to τ = 1 after every step. A direction is then fixed by one target b over
the pairs. Let a be the response to b with the residuals left alone, and e − 1 the response to the
residuals with b = −2. Then

    p = Δs/s = a + θe − ρ,    q = Δz/z = b − p − 2ρ,    θ = Σ sz·e(b − 2a) / Σ sz·e²,

and a unit step shrinks the residuals and the gap by ρ = Σ sz·b / Σ sz. Neither c nor the bounds
appear, so a huge cost or a far bound cancels nothing.
"""

from libc.math cimport INFINITY, log2

from minorant._ipm.iterate cimport Iterate, new_iterate, shift
from minorant._ipm.kkt cimport factor_kkt, new_kkt, new_kkt_solution, proximal_product, solve_kkt
from minorant._ipm.run cimport Progress, Run
from minorant._kernels.arena cimport doubles
from minorant._kernels.ending cimport INFEASIBLE, UNBOUNDED, UNDECIDED
from minorant._kernels.pairs cimport (
    advance, centring_target, complete_direction, couplings, multiply_pairs, product_after,
    second_order_target,
)
from minorant._kernels.vector cimport axpy, fill, weighted_dot
from minorant._steps.merit cimport Merit

# Mehrotra's σ stays where η is positive and an iteration still halves the gap.
cdef const double LEAST_SIGMA = 1e-6
cdef const double LARGEST_SIGMA = 0.5
# η = this·σμ. At η = σμ the barrier holds the steps back.
cdef const double ETA_SHARE = 0.1
# A step stops short of the boundary by this share of the gap that it leaves, up to a limit.
cdef const double MARGIN_SHARE = 0.1
cdef const double LARGEST_MARGIN = 0.05
# The part that does not block goes at most this share of the way to its own boundary.
cdef const double LARGEST_SHARE = 0.995
# One corrector, and one more each time the solves that a factorisation costs double from here.
cdef const double SOLVES_PER_CORRECTOR = 2
cdef const int MAX_CORRECTORS = 5
# A corrector hopes for this longer step, and moves products to within this factor of σμ.
cdef const double HOPED_GROWTH = 1.5
cdef const double HOPED_GAIN = 0.1
cdef const double CENTRAL_BAND = 5
# No more are tried once the step is this long, or the last gained this little.
cdef const double LONG_ENOUGH = 0.9
cdef const double LEAST_GAIN = 0.01
# An iterate this large may be near a certificate.
cdef const double DIVERGING = 1e3


cdef int new_embedding(Embedding* self, Run* run) except -1 nogil:
    self.run = run
    self.pairs = run.form.sides + 1
    new_iterate(&self.point, run)
    new_kkt(&self.kkt, run)
    new_kkt_solution(&self.base, run)
    new_kkt_solution(&self.direction.solution, run)
    new_kkt_solution(&self.trial.solution, run)
    self.direction.b = doubles(run.arena, self.pairs)
    self.trial.b = doubles(run.arena, self.pairs)
    self.product = doubles(run.arena, self.pairs)
    self.inverse_product = doubles(run.arena, self.pairs)
    self.refining = False
    self.max_correctors = worthwhile_correctors(run)
    return 0


cdef int worthwhile_correctors(const Run* run) noexcept nogil:
    cdef double solves = run.system.effort.factor / (run.system.effort.solve + 1)
    return min(1 + <int>log2(1 + solves / SOLVES_PER_CORRECTOR), MAX_CORRECTORS)


cdef int factor_embedding(Embedding* self, double allowance, bint checked) except -1 nogil:
    cdef int n = self.pairs
    cdef double* e = self.base.a
    cdef double* b = self.trial.b
    self.mu = multiply_pairs(n, self.point.s, self.point.z, self.product, self.inverse_product) / n
    factor_kkt(&self.kkt, &self.point, self.mu, allowance)
    fill(n, -2, b)
    solve_kkt(&self.kkt, b, &self.point, checked or self.refining, self.base)
    self.refining = not self.run.system.accurate
    e[n - 1] = 0
    axpy(n, -0.5, b, e, e)
    # The regularised variables count as pairs, or inconsistent equalities would never move τ.
    self.base_norm = weighted_dot(n, self.product, e, e)
    self.base_norm += proximal_product(&self.kkt, self.base.move, self.base.move)
    return 0


cdef inline double step_to_boundary(double least) noexcept nogil:
    return -1 / least if least < 0 else INFINITY


cdef int solve_direction(Embedding* self, Direction* d, bint refined) except -1 nogil:
    cdef int n = self.pairs
    cdef double with_gap, with_tau, least_p, least_q
    solve_kkt(&self.kkt, d.b, NULL, refined, d.solution)
    d.p, d.q = d.solution.a, d.solution.a + n
    d.p[n - 1] = 0
    with_gap, with_tau = couplings(n, self.product, self.base.a, d.b, d.p)
    with_tau -= 2 * proximal_product(&self.kkt, self.base.move, d.solution.move)
    d.shrink, d.theta = with_gap / (n * self.mu), with_tau / self.base_norm
    least_p, least_q = complete_direction(n, d.theta, d.shrink, self.base.a, d.b, d.p, d.q)
    d.primal_limit = step_to_boundary(least_p)
    d.dual_limit = step_to_boundary(min(least_q, d.p[n - 1]))  # both parts are divided by τ
    return 0


cdef int predict(Embedding* self) except -1 nogil:
    """The affine direction, which aims at μ = 0."""
    fill(self.pairs, 1, self.direction.b)
    return solve_direction(self, &self.direction, False)


cdef int correct(Embedding* self) except -1 nogil:
    """Mehrotra's corrector: aim at σμ, and allow for the predictor's second-order term."""
    cdef Direction* d = &self.direction
    cdef double left = product_after(
        self.pairs, self.product, min(d.primal_limit, 1), d.p, min(d.dual_limit, 1), d.q
    ) / (self.pairs * self.mu)
    self.sigma = min(max(left * left * left, LEAST_SIGMA), LARGEST_SIGMA)
    second_order_target(
        self.pairs, 1 - 2 * self.sigma, self.sigma * self.mu, self.inverse_product, d.p, d.q, d.b
    )
    return solve_direction(self, d, self.refining)


cdef inline double mean_step(const Direction* d) noexcept nogil:
    return (min(d.primal_limit, 1) + min(d.dual_limit, 1)) / 2


cdef inline double hoped_for(double limit) noexcept nogil:
    return min(HOPED_GROWTH * limit + HOPED_GAIN, 1)


cdef int correct_centrality(Embedding* self) except -1 nogil:
    """Gondzio's correctors: pull in the products that block a longer step."""
    cdef Direction* d = &self.direction
    cdef double target = self.sigma * self.mu, gain
    cdef int _
    for _ in range(self.max_correctors):
        if mean_step(d) >= LONG_ENOUGH:
            break
        centring_target(
            self.pairs, target / CENTRAL_BAND, target * CENTRAL_BAND, self.inverse_product,
            hoped_for(d.primal_limit), d.p, hoped_for(d.dual_limit), d.q, d.b, self.trial.b,
        )
        solve_direction(self, &self.trial, self.refining)
        gain = mean_step(&self.trial) - mean_step(d)
        if gain > 0:
            self.direction, self.trial = self.trial, self.direction
        if not gain > LEAST_GAIN:
            break
    return 0


cdef (double, double) choose_steps(Embedding* self, Progress* progress) noexcept nogil:
    """The step rule's α, for the part that blocks. The other part goes as far, relatively."""
    cdef const Direction* d = &self.direction
    cdef double limit = min(d.primal_limit, d.dual_limit)
    # One pair among thousands hardly counts in φ, whose minimiser would leave it on its bound.
    cdef double margin = min(MARGIN_SHARE * (1 - min(limit, 1) * (1 - self.sigma)), LARGEST_MARGIN)
    progress.eta = ETA_SHARE * self.sigma * self.mu
    progress.merit = Merit(
        d.p, 2 * self.pairs, -d.shrink * self.pairs * self.mu / progress.eta,
        min(1, (1 - margin) * limit), self.run.fraction,
    )
    progress.step = self.run.step_rule(&progress.merit)
    cdef double alpha = progress.step.alpha
    cdef double share = min(alpha / limit, LARGEST_SHARE)
    cdef double longer = max(alpha, min(share * max(d.primal_limit, d.dual_limit), 1))
    if d.primal_limit > d.dual_limit:
        return longer, alpha
    return alpha, longer


cdef void take_step(Embedding* self, Progress* progress) noexcept nogil:
    cdef Direction* d = &self.direction
    cdef double alpha, beta
    alpha, beta = choose_steps(self, progress)
    cdef double primal_rescale = 1 / (1 + alpha * d.p[self.pairs - 1])
    cdef double dual_rescale = 1 / (1 + beta * d.p[self.pairs - 1])
    axpy(self.run.form.variables, d.theta, self.base.move, d.solution.move, d.solution.move)
    shift(&self.point, alpha * primal_rescale, beta * dual_rescale, d.solution.move)
    advance(self.pairs, alpha, d.p, primal_rescale, self.point.s)
    advance(self.pairs, beta, d.q, dual_rescale, self.point.z)


cdef bint is_diverging(const Embedding* self) noexcept nogil:
    """τ is vanishing: κ has overtaken it, and y or x is growing without bound."""
    cdef const Iterate* point = &self.point
    return point.z[self.pairs - 1] > 1 and max(point.primal_size, point.dual_size) > DIVERGING


cdef int find_certificate(Embedding* self) noexcept nogil:
    cdef Run* run = self.run
    cdef Iterate* point = &self.point
    if not is_diverging(self):
        return UNDECIDED
    if point.dual_objective > 0 and point.dual_size > DIVERGING:
        if run.verifier.verify_farkas(run.verifier.context, point.dual + run.form.A.cols):
            return INFEASIBLE
    if point.objective < 0 and point.primal_size > DIVERGING:
        if run.verifier.verify_ray(run.verifier.context, point.primal):
            return UNBOUNDED
    return UNDECIDED
