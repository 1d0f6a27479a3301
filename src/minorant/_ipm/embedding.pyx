"""Directions and steps in the homogeneous self-dual embedding.

The iterate is rescaled to τ = 1 after every step. A direction is then fixed by one target b over
the pairs. Let a be the response to b with the residuals left alone, and e − 1 the response to the
residuals with b = −2. Then

    p = Δs/s = a + θe − ρ,    q = Δz/z = b − p − 2ρ,    θ = Σ sz·e(b − 2a) / Σ sz·e²,

and a unit step shrinks the residuals and the gap by ρ = Σ sz·b / Σ sz. Neither c nor the bounds
appear, so a huge cost or a far bound cancels nothing.

Any θ = ρ leaves τ alone, which is the step of the plain infeasible method. It keeps the residuals
in proportion to μ, whereas a growing τ lets μ run ahead of them. So from a generous start, held
steps follow nearly the central path of the LP itself, which is shorter than a perturbed one.
"""

from libc.math cimport INFINITY, log2

from minorant._base.arena cimport doubles
from minorant._ipm.iterate cimport DIVERGING, Iterate, new_iterate, shift
from minorant._ipm.kkt cimport (
    factor_kkt, limit_regularisation, new_kkt, new_kkt_solution, proximal_product, review_accuracy,
    solve_kkt, solve_kkt_pair,
)
from minorant._ipm.run cimport Progress, Run
from minorant._ipm.steps.merit cimport Merit
from minorant._kernels.pairs cimport (
    WEIGHTS, advance, centring_target, complete_direction, couplings, least_of_sums, multiply_pairs,
    product_after, second_order_target,
)
from minorant._kernels.vector cimport axpy, fill, weighted_dot

# Mehrotra's σ stays where η is positive. Where steps are short, the correctors do the centring.
cdef const double LEAST_SIGMA = 1e-6
cdef const double LARGEST_SIGMA = 0.1
# η = this·σμ. At η = σμ the barrier holds the steps back.
cdef const double ETA_SHARE = 0.1
# A step stops short of the boundary by this share of the gap that it leaves, up to a limit.
cdef const double MARGIN_SHARE = 0.1
cdef const double LARGEST_MARGIN = 0.02
# The part that does not block goes at most this share of the way to its own boundary.
cdef const double LARGEST_SHARE = 0.995
# One corrector, and one more each time the solves that a factorisation costs double from here.
cdef const double SOLVES_PER_CORRECTOR = 2
cdef const int MAX_CORRECTORS = 5
# A corrector hopes for this longer step, and moves products to between these multiples of σμ.
cdef const double HOPED_GROWTH = 1.5
cdef const double HOPED_GAIN = 0.5
cdef const double LEAST_PRODUCT = 0.67
cdef const double LARGEST_PRODUCT = 2
# A step α applies only α of a corrector, so weights above 1 can pay.
cdef const double LEAST_WEIGHT = 0.125
cdef const double LARGEST_WEIGHT = 2
# No more are tried once the step is this long, or the last gained this little.
cdef const double LONG_ENOUGH = 0.9
cdef const double LEAST_GAIN = 0.01


cdef int new_direction(Direction* d, Run* run) except -1 nogil:
    new_kkt_solution(&d.solution, run)
    d.primal.change, d.dual.change = d.solution.a, d.solution.a + run.form.sides + 1
    d.primal.move, d.dual.move = d.solution.move, d.solution.move + run.form.A.cols
    return 0


cdef int new_embedding(Embedding* self, Run* run) except -1 nogil:
    self.run = run
    self.pairs = run.form.sides + 1
    new_iterate(&self.point, run)
    new_kkt(&self.kkt, run)
    new_kkt_solution(&self.base, run)
    new_direction(&self.direction, run)
    new_direction(&self.corrector, run)
    self.b = doubles(run.arena, self.pairs)
    self.product = doubles(run.arena, self.pairs)
    self.inverse_product = doubles(run.arena, self.pairs)
    self.refining = self.caps_tau = self.holds_tau = False
    self.max_correctors = worthwhile_correctors(run)
    return 0


cdef int worthwhile_correctors(const Run* run) noexcept nogil:
    cdef double solves = run.system.effort.factor / (run.system.effort.solve + 1)
    return min(1 + <int>log2(1 + solves / SOLVES_PER_CORRECTOR), MAX_CORRECTORS)


cdef int factor_embedding(Embedding* self) except -1 nogil:
    self.mu = multiply_pairs(
        self.pairs, self.point.s, self.point.z, self.product, self.inverse_product
    ) / self.pairs
    return factor_kkt(&self.kkt, &self.point, self.mu, self.mu)


cdef int predict(Embedding* self, bint checked) except -1 nogil:
    """The response to the residuals, and the affine direction, which aims at μ = 0."""
    cdef int n = self.pairs
    cdef double* e = self.base.a
    cdef double* b = self.corrector.primal.change  # idle until the correctors
    fill(n, -2, b)
    fill(n, 1, self.b)
    solve_kkt_pair(
        &self.kkt, b, &self.point, checked or self.refining, self.base, self.b,
        self.direction.solution,
    )
    self.refining = self.run.system.corrections > 0
    review_accuracy(&self.kkt)
    e[n - 1] = 0
    axpy(n, -0.5, b, e, e)
    # The regularised variables count as pairs, or inconsistent equalities would never move τ.
    self.base_norm = weighted_dot(n, self.product, e, e)
    self.base_norm += proximal_product(&self.kkt, self.base.move, self.base.move)
    couple(self, &self.direction)
    self.holds_tau = self.caps_tau and self.direction.primal.theta > self.direction.primal.shrink
    if self.holds_tau:
        hold_tau(&self.direction, 1)
    complete(self, &self.direction)
    return 0


cdef inline double step_to_boundary(double least) noexcept nogil:
    return -1 / least if least < 0 else INFINITY


cdef void couple(const Embedding* self, Direction* d) noexcept nogil:
    """θ and ρ, from the response to b."""
    cdef int n = self.pairs
    cdef double with_gap, with_tau
    d.primal.change[n - 1] = 0
    with_gap, with_tau = couplings(n, self.product, self.base.a, self.b, d.primal.change)
    with_tau -= 2 * proximal_product(&self.kkt, self.base.move, d.solution.move)
    d.primal.shrink = d.dual.shrink = with_gap / (n * self.mu)
    d.primal.theta = d.dual.theta = with_tau / self.base_norm


cdef inline void hold_tau(Direction* d, double shrink) noexcept nogil:
    d.primal.shrink = d.dual.shrink = d.primal.theta = d.dual.theta = shrink


cdef void complete(Embedding* self, Direction* d) noexcept nogil:
    cdef int n = self.pairs
    cdef double* p = d.primal.change
    cdef double least_p, least_q
    p[n - 1] = 0
    least_p, least_q = complete_direction(
        n, d.primal.theta, d.primal.shrink, self.base.a, self.b, p, d.dual.change
    )
    d.primal.tau = d.dual.tau = p[n - 1]
    d.primal.limit = step_to_boundary(least_p)
    d.dual.limit = step_to_boundary(min(least_q, d.dual.tau))


cdef int solve_direction(Embedding* self, Direction* d, double held_shrink) except -1 nogil:
    solve_kkt(&self.kkt, self.b, NULL, self.refining, d.solution)
    if self.holds_tau:
        hold_tau(d, held_shrink)
    else:
        couple(self, d)
    complete(self, d)
    return 0


cdef inline double longest_step(const Part* part) noexcept nogil:
    return min(part.limit, 1)


cdef int correct(Embedding* self) except -1 nogil:
    """Mehrotra's corrector: aim at σμ, and allow for the predictor's second-order term."""
    cdef const Part* primal = &self.direction.primal
    cdef const Part* dual = &self.direction.dual
    cdef double left = product_after(
        self.pairs, self.product, longest_step(primal), primal.change, longest_step(dual),
        dual.change,
    ) / (self.pairs * self.mu)
    self.sigma = min(max(left * left * left, LEAST_SIGMA), LARGEST_SIGMA)
    second_order_target(
        self.pairs, 1 - 2 * self.sigma, self.sigma * self.mu, self.inverse_product, primal.change,
        dual.change, self.b,
    )
    return solve_direction(self, &self.direction, 1 - self.sigma)


cdef inline double mean_step(const Direction* d) noexcept nogil:
    return (longest_step(&d.primal) + longest_step(&d.dual)) / 2


cdef inline double hoped_for(const Part* part) noexcept nogil:
    return min(HOPED_GROWTH * part.limit + HOPED_GAIN, 1)


cdef void add_corrector(Part* part, const Part* corrector, int pairs, int moves) noexcept nogil:
    """With the weight at which the longest step shrinks the residuals most, if any does better."""
    cdef double[WEIGHTS] weights, least
    cdef double limit, gain, weight = 0, best = longest_step(part) * part.shrink
    cdef int k
    for k in range(WEIGHTS):
        weights[k] = LEAST_WEIGHT + (LARGEST_WEIGHT - LEAST_WEIGHT) * k / (WEIGHTS - 1)
    least_of_sums(pairs, part.change, corrector.change, weights, least)
    for k in range(WEIGHTS):
        limit = step_to_boundary(min(least[k], part.tau + weights[k] * corrector.tau))
        gain = min(limit, 1) * (part.shrink + weights[k] * corrector.shrink)
        if gain >= best:
            best, weight, part.limit = gain, weights[k], limit
    if weight > 0:
        axpy(pairs, weight, corrector.change, part.change, part.change)
        axpy(moves, weight, corrector.move, part.move, part.move)
        part.theta += weight * corrector.theta
        part.tau += weight * corrector.tau
        part.shrink += weight * corrector.shrink


cdef int correct_centrality(Embedding* self) except -1 nogil:
    """Weighted correctors (Colombo and Gondzio, 2008): pull in the products that block a step."""
    cdef Direction* d = &self.direction
    cdef double target = self.sigma * self.mu, before
    cdef int _
    for _ in range(0 if self.run.system.is_iterating else self.max_correctors):
        before = mean_step(d)
        if before >= LONG_ENOUGH:
            break
        centring_target(
            self.pairs, LEAST_PRODUCT * target, LARGEST_PRODUCT * target, self.inverse_product,
            hoped_for(&d.primal), d.primal.change, hoped_for(&d.dual), d.dual.change, self.b,
        )
        solve_direction(self, &self.corrector, 0)
        add_corrector(&d.primal, &self.corrector.primal, self.pairs, self.run.form.A.cols)
        add_corrector(&d.dual, &self.corrector.dual, self.pairs, self.run.form.A.rows)
        if not mean_step(d) - before > LEAST_GAIN:
            break
    return 0


cdef (double, double) choose_steps(Embedding* self, Progress* progress) noexcept nogil:
    """The step rule's α, for the part that blocks. The other part goes as far, relatively."""
    cdef const Direction* d = &self.direction
    cdef double limit = min(d.primal.limit, d.dual.limit)
    cdef double shrink = (d.primal.shrink + d.dual.shrink) / 2
    # One pair among thousands hardly counts in φ, whose minimiser would leave it on its bound.
    cdef double margin = min(MARGIN_SHARE * (1 - min(limit, 1) * (1 - self.sigma)), LARGEST_MARGIN)
    progress.eta = ETA_SHARE * self.sigma * self.mu
    progress.merit = Merit(
        d.primal.change, 2 * self.pairs, -shrink * self.pairs * self.mu / progress.eta,
        min(1, (1 - margin) * limit), self.run.fraction,
    )
    progress.step = self.run.step_rule(&progress.merit)
    cdef double alpha = progress.step.alpha
    cdef double share = min(alpha / limit, LARGEST_SHARE)
    cdef double longer = max(alpha, min(share * max(d.primal.limit, d.dual.limit), 1))
    if d.primal.limit > d.dual.limit:
        return longer, alpha
    return alpha, longer


cdef void take_step(Embedding* self, Progress* progress) noexcept nogil:
    cdef const Part* primal = &self.direction.primal
    cdef const Part* dual = &self.direction.dual
    cdef int cols = self.run.form.A.cols, rows = self.run.form.A.rows
    cdef double alpha, beta
    alpha, beta = choose_steps(self, progress)
    cdef double primal_rescale = 1 / (1 + alpha * primal.tau)
    cdef double dual_rescale = 1 / (1 + beta * dual.tau)
    axpy(cols, primal.theta, self.base.move, primal.move, primal.move)
    axpy(rows, dual.theta, self.base.move + cols, dual.move, dual.move)
    limit_regularisation(&self.kkt, &self.point, self.direction.solution.move)
    shift(&self.point, alpha * primal_rescale, beta * dual_rescale, self.direction.solution.move)
    advance(self.pairs, alpha, primal.change, primal_rescale, self.point.s)
    advance(self.pairs, beta, dual.change, dual_rescale, self.point.z)


cdef bint is_diverging(const Embedding* self) noexcept nogil:
    """τ is vanishing: κ has overtaken it, and y or x is growing without bound."""
    cdef const Iterate* point = &self.point
    if self.holds_tau:
        return False
    return point.z[self.pairs - 1] > 1 and max(point.primal_size, point.dual_size) > DIVERGING
