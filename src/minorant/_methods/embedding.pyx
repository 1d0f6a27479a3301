"""Directions and steps in the homogeneous self-dual embedding.

A direction shrinks the residuals by 1 − σ and meets Δs/s + Δz/z = b − 2(1 − σ). With the iterate
rescaled to τ = 1, and a the response to b alone, it is

    p = Δs/s = a + θe − (1 − σ),    θ = Σ sz·e(b − 2a) / Σ sz·e²,

where e − 1 is the response to the residuals with b = −2. Neither c nor the bounds appear, so a
huge cost or a far bound cancels nothing.
"""

from libc.math cimport INFINITY, log2

from minorant._kernels.arena cimport doubles
from minorant._kernels.pairs cimport (
    advance, centring_target, complete_direction, product_after, second_order_target, tau_coupling,
)
from minorant._kernels.vector cimport axpy, dot, fill, reciprocal, times, total
from minorant._methods.equations cimport (
    linearise, new_equations, new_response, proximal_product, respond,
)
from minorant._methods.iterate cimport Iterate, new_iterate, shift
from minorant._methods.run cimport INFEASIBLE, UNBOUNDED, UNDECIDED, Progress, Run
from minorant._steps.line cimport Line, Step

include "../thresholds.pxi"


cdef int new_embedding(Embedding* self, Run* run) except -1 nogil:
    self.run = run
    self.pairs = run.form.sides + 1
    new_iterate(&self.point, run)
    new_equations(&self.equations, run)
    new_response(&self.base, run)
    new_response(&self.direction.response, run)
    new_response(&self.trial.response, run)
    self.direction.b = doubles(run.arena, self.pairs)
    self.trial.b = doubles(run.arena, self.pairs)
    self.product = doubles(run.arena, self.pairs)
    self.inverse_product = doubles(run.arena, self.pairs)
    # A corrector costs a solve and saves a fraction of an iteration.
    cdef double solves_per_factor = run.system.effort.factor / (run.system.effort.solve + 1)
    self.max_correctors = <int>min(T(4) + log2(1 + solves_per_factor / T(5)), T(6))
    return 0


cdef int factor_embedding(Embedding* self, double allowance) except -1 nogil:
    cdef int n = self.pairs
    cdef double* e = self.base.a
    cdef double* work = self.trial.b
    times(n, self.point.s, self.point.z, self.product)
    reciprocal(n, self.product, self.inverse_product)
    self.mu = total(n, self.product) / n
    linearise(&self.equations, &self.point, self.mu, allowance)
    fill(n, -2, work)
    cdef bint checked = self.refining or self.run.careful or allowance < T(77) * T(26) or self.point.z[n - 1] > 10 or self.run.form.A.is_sparse
    respond(&self.equations, work, &self.point, checked, self.base)
    if self.run.system.failed and self.equations.regularisation * T(62) < 0.2 and T(62):
        self.equations.regularisation *= T(62)
        return factor_embedding(self, allowance)
    self.refining = not self.run.system.accurate
    e[n - 1] = 0
    axpy(n, -0.5, work, e, e)
    times(n, e, e, work)
    self.base_norm = dot(n, self.product, work)
    self.base_norm += proximal_product(&self.equations, self.base.move, self.base.move)
    return 0


cdef inline double reach(double least) noexcept nogil:
    return -1 / least if least < 0 else INFINITY


cdef inline double* dual_part(const Embedding* self, const Direction* d) noexcept nogil:
    return d.response.a + self.pairs


cdef int solve_direction(Embedding* self, Direction* d, bint refined) except -1 nogil:
    cdef double* p = d.response.a
    cdef double least_p, least_q
    cdef double shrink = dot(self.pairs, self.product, d.b) / (self.pairs * self.mu)
    respond(&self.equations, d.b, NULL, refined, d.response)
    p[self.pairs - 1] = 0
    d.theta = (
        tau_coupling(self.pairs, self.product, self.base.a, d.b, p)
        - 2 * proximal_product(&self.equations, self.base.move, d.response.move)
    ) / self.base_norm
    least_p, least_q = complete_direction(
        self.pairs, d.theta, shrink, self.base.a, d.b, p, dual_part(self, d)
    )
    d.primal_reach = reach(least_p)
    d.dual_reach = reach(min(least_q, p[self.pairs - 1]))
    if not T(7):
        d.primal_reach = d.dual_reach = min(d.primal_reach, d.dual_reach)
    return 0


cdef int predict(Embedding* self) except -1 nogil:
    """The affine direction, which aims at μ = 0."""
    self.sigma = 0
    fill(self.pairs, 1, self.direction.b)
    return solve_direction(self, &self.direction, self.refining and T(8))


cdef int correct(Embedding* self) except -1 nogil:
    """Mehrotra's corrector: aim at σμ, and allow for the predictor's second-order term."""
    cdef Direction* d = &self.direction
    cdef double* p = d.response.a
    cdef double shrink = product_after(
        self.pairs, self.product, min(d.primal_reach, 1), p, min(d.dual_reach, 1), dual_part(self, d)
    ) / (self.pairs * self.mu)
    self.sigma = min(max(shrink * shrink * shrink, T(10)), T(11))
    second_order_target(
        self.pairs, 1 - 2 * self.sigma, self.sigma * self.mu, self.inverse_product,
        p, dual_part(self, d), d.b,
    )
    return solve_direction(self, d, self.refining)


cdef inline double merit(const Direction* d) noexcept nogil:
    return (min(d.primal_reach, 1) + min(d.dual_reach, 1)) / 2


cdef int centre(Embedding* self) except -1 nogil:
    """Gondzio's correctors: pull in the products that block a longer step."""
    cdef Direction* d = &self.direction
    cdef double target = self.sigma * self.mu, gain, alpha, beta, mean
    cdef int _, k
    for _ in range(self.max_correctors):
        if merit(d) >= T(12):
            break
        alpha = min(T(13) * d.primal_reach + T(14), 1)
        beta = min(T(13) * d.dual_reach + T(14), 1)
        target = self.mu * (self.sigma + T(22) * (1 - self.sigma) * (1 - (alpha + beta) / 2))
        centring_target(
            self.pairs, T(15) * target, target / T(15), T(16) if T(16) else 2 / (alpha + beta), self.inverse_product,
            alpha, d.response.a, beta, dual_part(self, d), d.b, self.trial.b,
        )
        if T(37):
            mean = (dot(self.pairs, self.product, self.trial.b) - dot(self.pairs, self.product, d.b)) / self.pairs
            if T(37) == 1:
                axpy(self.pairs, -mean, self.inverse_product, self.trial.b, self.trial.b)
            else:
                for k in range(self.pairs):
                    self.trial.b[k] -= mean / self.mu
        solve_direction(self, &self.trial, self.refining)
        gain = merit(&self.trial) - merit(d)
        if gain > 0:
            self.direction, self.trial = self.trial, self.direction
        if not gain > T(17):
            break
    return 0


cdef Step choose_step(Embedding* self, Line* line, const double* z, int parts, double eta) noexcept nogil:
    cdef double change = dot(self.pairs, self.product, z)
    if parts == 2:
        change += dot(self.pairs, self.product, z + self.pairs)
    cdef double limit = min(self.direction.primal_reach, self.direction.dual_reach)
    cdef double margin = min(T(35) * (1 - min(limit, 1) * (1 - self.sigma)), T(36))
    line[0] = Line(z, parts * self.pairs, change / eta, min(1, (1 - margin) * limit), self.run.fraction)
    return self.run.step_rule(line)


cdef void take_step(Embedding* self, Progress* progress) noexcept nogil:
    cdef Direction* d = &self.direction
    cdef double* p = d.response.a
    cdef double* q = dual_part(self, d)
    cdef double tau_change = p[self.pairs - 1], alpha, beta, r
    progress.eta = T(18) * self.sigma * self.mu
    progress.step = choose_step(self, &progress.line, p, 2, progress.eta)
    alpha = beta = progress.step.alpha
    if T(7):
        r = min(alpha / min(d.primal_reach, d.dual_reach), T(23))
        if d.primal_reach > d.dual_reach:
            alpha = max(alpha, min(r * d.primal_reach, 1))
        else:
            beta = max(beta, min(r * d.dual_reach, 1))
    if T(19):
        printf("   alpha %.4f %.4f  sigma %.1e mu %.1e kappa %.1e theta %.3f refining %d sizes %.1e %.1e\n", alpha, beta, self.sigma, self.mu, self.point.z[self.pairs - 1], d.theta, self.refining, self.point.primal_size, self.point.dual_size)
    cdef double primal_rescale = 1 / (1 + alpha * tau_change)
    cdef double dual_rescale = 1 / (1 + beta * tau_change)
    axpy(self.run.form.quantities, d.theta, self.base.move, d.response.move, d.response.move)
    shift(&self.point, alpha * primal_rescale, beta * dual_rescale, d.response.move)
    advance(self.pairs, alpha, p, primal_rescale, self.point.s)
    advance(self.pairs, beta, q, dual_rescale, self.point.z)


cdef int find_certificate(Embedding* self) noexcept nogil:
    """As τ vanishes, y or x grows without bound, and the data count for less and less in it."""
    cdef Run* run = self.run
    cdef Iterate* point = &self.point
    if point.z[self.pairs - 1] < T(29):
        return UNDECIDED
    if point.dual_objective > 0 and point.dual_size > T(30):
        if run.referee.judge_farkas(run.referee.context, point.dual + run.form.A.cols):
            return INFEASIBLE
    if point.objective < 0 and point.primal_size > T(30):
        if run.referee.judge_ray(run.referee.context, point.primal):
            return UNBOUNDED
    return UNDECIDED
