"""The KKT system of an iterate, reduced to the back ends' system and expanded again.

A side with the relative step a = Δs/s changes its dual by z(b − a). So it adds the weight z/s to
its variable and zb to its right-hand side. A row's equation is divided by its weight.

A variable far inside its bounds has almost no weight. Its inverse then swamps the other terms of
the normal equations, as the internal loops of a metabolic network swamp its trace fluxes. Where
solves lose accuracy, a proximal term (Altman and Gondzio, 1999) puts a floor under the weights.
"""

from minorant._base.arena cimport doubles, zeros
from minorant._ipm.iterate cimport Iterate
from minorant._ipm.run cimport Run
from minorant._kernels.pairs cimport row_coefficients, weigh_pairs
from minorant._kernels.vector cimport (
    axpy, capped_total, fill, largest_size, reciprocal, scale, smallest, times, times_plus,
    two_products, weighted_dot,
)
from minorant._linalg.form cimport Form, from_sides
from minorant._linalg.system cimport factor, refine, solve, solve_pair

# A free column or an equality weighs this much of a typical side. It is both the relative error
# that this leaves in a step, and the inverse of what it costs in conditioning.
cdef const double REGULARISATION = 1e-5
# A column this far inside its bounds is as light, and needs that as much.
cdef const double FAR = 300
# Keeps the typical side away from zero where all of them vanish.
cdef const double LEAST_PEER = 0.01
# A solve may leave this share of the residuals that it removes.
cdef const double RESIDUAL_ALLOWANCE = 0.01
# A solve that needs this many corrections calls for a proximal term. Fewer are cheaper than it is.
cdef const int HARD_SOLVE = 3
# A solve's error is inverse to the least weight. That rises by this times the excess, to a limit.
cdef const double PROXIMAL_MARGIN = 100
cdef const double PROXIMAL_GROWTH = 1e6
# The residual that a proximal term leaves may be worth this share of the gap.
cdef const double PROXIMAL_HARM = 0.1
# It falls on a few variables, and the verifier allows each of them little. So it must be less in
# the end, unless far bounds leave the solves no digits without it.
cdef const double LATE_PROXIMAL_HARM = 1e-4
# However short the last move was, rounding can make the next this share of the iterate.
cdef const double LEAST_MOVE = 1e-8


cdef int new_kkt(KKT* self, Run* run) except -1 nogil:
    cdef int sides = run.form.sides
    self.form, self.system = run.form, run.system
    self.regularisation = REGULARISATION
    self.is_late = False
    self.cols = self.rows = Proximal(0, 0)
    self.has_far_bounds = smallest(run.form.A.cols - run.form.first_lower, run.form.bound) < -FAR
    self.R = doubles(run.arena, run.form.variables)
    self.s = doubles(run.arena, sides)
    self.z = doubles(run.arena, sides)
    self.inverse_s = doubles(run.arena, sides)
    self.to_rhs = doubles(run.arena, sides)
    self.from_rhs = zeros(run.arena, sides)
    self.from_move = doubles(run.arena, sides)
    self.rhs = zeros(run.arena, run.form.variables)
    self.work = doubles(run.arena, run.form.variables)
    return 0


cdef int new_kkt_solution(KKTSolution* solution, Run* run) except -1 nogil:
    solution.a = doubles(run.arena, 2 * (run.form.sides + 1))  # room for a whole direction
    solution.move = doubles(run.arena, run.form.variables)
    return 0


cdef void regularise(
    const KKT* self, int first, int n, const double* values, const double* peers, double mu,
    double proximal,
) noexcept nogil:
    """A side at distance s weighs μ/s². A free column gets the weight of a very distant one, and an
    equality the same in the dual. Distant means far beyond its own value and its peers'."""
    if n == 0:
        return
    cdef int q, sides = self.form.sides
    cdef double* R = self.R
    cdef double typical = (capped_total(sides, peers, 1) + LEAST_PEER) / (sides + 1)
    for q in range(first, first + n):
        R[q] = proximal + self.regularisation * mu / (typical * typical + values[q] * values[q])
    axpy(n, 1, R + first, self.system.D + first, self.system.D + first)


cdef void regularise_all(KKT* self, const Iterate* at, double mu) noexcept nogil:
    cdef const Form* form = self.form
    cdef int cols = form.A.cols if self.has_far_bounds or self.cols.weight > 0 else form.first_lower
    cdef int rows = form.A.rows if self.rows.weight > 0 else form.equalities
    self.regularised_cols, self.regularised_rows = cols, rows
    fill(form.first_lower, 0, self.system.D)
    fill(form.equalities, 0, self.system.D + form.variables - form.equalities)
    regularise(self, 0, cols, at.primal, at.s, mu, self.cols.weight)
    regularise(self, form.variables - rows, rows, at.dual, at.z, mu, self.rows.weight)


cdef void set_coefficients(
    KKT* self, int side, int variable, int count, double sign
) noexcept nogil:
    """For a run of sides: those of columns, then those of rows.

    A row's change is rhs − DΔy by its own equation. Taken from AΔx, z/s would magnify its error.
    """
    cdef int on_columns = self.form.A.cols - variable, row = side + on_columns
    if on_columns:
        scale(on_columns, sign, self.z + side, self.to_rhs + side)
        scale(on_columns, sign, self.inverse_s + side, self.from_move + side)
    row_coefficients(
        count - on_columns, sign, self.system.D + self.form.A.cols, self.z + row,
        self.inverse_s + row, self.to_rhs + row, self.from_rhs + row, self.from_move + row,
    )


cdef int factor_kkt(KKT* self, const Iterate* at, double mu, double allowance) except -1 nogil:
    cdef const Form* form = self.form
    cdef int cols = form.A.cols, first = form.variables - form.equalities
    cdef double* D = self.system.D
    weigh_pairs(form.sides, at.s, at.z, self.s, self.z, self.inverse_s, self.to_rhs)
    from_sides(form, self.to_rhs, 1, D)
    reciprocal(first - cols, D + cols, D + cols)
    set_coefficients(self, 0, form.first_lower, form.lowers, 1)
    if form.uppers:
        set_coefficients(self, form.lowers, form.first_upper, form.uppers, -1)
    regularise_all(self, at, mu)
    self.system.col_allowance = max(RESIDUAL_ALLOWANCE * at.dual_error, allowance / at.primal_size)
    self.system.row_allowance = max(RESIDUAL_ALLOWANCE * at.primal_error, allowance / at.dual_size)
    return factor(self.system)


cdef const double* reduce_kkt(
    KKT* self, const double* b, const Iterate* residuals, KKTSolution out
) noexcept nogil:
    """The back end's right-hand side: `work` with residuals, and `rhs` without."""
    cdef const Form* form = self.form
    cdef int lowers = form.lowers, lower = form.first_lower, upper = form.first_upper
    cdef double* rhs = self.rhs  # stays zero where there is no side
    if residuals != NULL:  # they take the place of part of the step
        times(form.sides, residuals.side_residual, self.inverse_s, out.a)
        axpy(form.sides, -1, out.a, b, out.a)
        b = out.a
    times(lowers, self.to_rhs, b, rhs + lower)
    if form.uppers:
        times_plus(form.uppers, self.to_rhs + lowers, b + lowers, rhs + upper, rhs + upper)
    if residuals == NULL:
        return rhs
    axpy(form.variables, -1, residuals.residual, rhs, self.work)
    return self.work


cdef void expand_kkt(
    KKT* self, const double* rhs, const Iterate* residuals, KKTSolution out
) noexcept nogil:
    cdef const Form* form = self.form
    cdef int lowers = form.lowers, lower = form.first_lower, upper = form.first_upper
    two_products(lowers, self.from_rhs, rhs + lower, self.from_move, out.move + lower, out.a)
    if form.uppers:
        two_products(
            form.uppers, self.from_rhs + lowers, rhs + upper, self.from_move + lowers,
            out.move + upper, out.a + lowers,
        )
    if residuals != NULL:
        times_plus(form.sides, residuals.side_residual, self.inverse_s, out.a, out.a)


cdef int solve_kkt(
    KKT* self, const double* b, const Iterate* residuals, bint refined, KKTSolution out
) except -1 nogil:
    cdef const double* rhs = reduce_kkt(self, b, residuals, out)
    solve(self.system, rhs, out.move)
    if refined:
        refine(self.system, rhs, out.move)
    expand_kkt(self, rhs, residuals, out)
    return 0


cdef int solve_kkt_pair(
    KKT* self, const double* b, const Iterate* residuals, bint refined, KKTSolution out,
    const double* other_b, KKTSolution other_out,
) except -1 nogil:
    cdef const double* rhs = reduce_kkt(self, b, residuals, out)
    cdef const double* other_rhs = reduce_kkt(self, other_b, NULL, other_out)
    solve_pair(self.system, rhs, out.move, other_rhs, other_out.move)
    if refined:
        refine(self.system, rhs, out.move)
    expand_kkt(self, rhs, residuals, out)
    expand_kkt(self, other_rhs, NULL, other_out)
    return 0


cdef double proximal_product(
    const KKT* self, const double* u, const double* v
) noexcept nogil:
    cdef int cols = self.regularised_cols, rows = self.regularised_rows
    cdef int first = self.form.variables - rows
    cdef double product = weighted_dot(cols, self.R, u, v) if cols else 0
    if rows:
        product += weighted_dot(rows, self.R + first, u + first, v + first)
    return product


cdef inline void ask_for(Proximal* term, double excess, int n, const double* D) noexcept nogil:
    if excess > 1:
        term.needed = max(
            term.needed, smallest(n, D) * min(PROXIMAL_MARGIN * excess, PROXIMAL_GROWTH)
        )


cdef void review_accuracy(KKT* self) noexcept nogil:
    """Light columns spoil the rows' equations, and light rows the columns'."""
    cdef const System* system = self.system
    cdef int cols = self.form.A.cols
    if system.corrections >= HARD_SOLVE:
        ask_for(&self.cols, system.row_excess, cols, system.D)
        ask_for(&self.rows, system.col_excess, self.form.A.rows, system.D + cols)


cdef inline void limit(
    Proximal* term, double harm, double size, int n, const double* move
) noexcept nogil:
    if term.needed > 0:
        term.weight = min(term.needed, harm / size / max(largest_size(n, move), LEAST_MOVE * size))


cdef void limit_regularisation(KKT* self, const Iterate* at, const double* move) noexcept nogil:
    """A weight ρ on the columns leaves the dual residual ρΔx, which adds ρxᵀΔx to the gap."""
    cdef int cols = self.form.A.cols
    cdef bint is_sparing = self.is_late and not self.has_far_bounds
    cdef double harm = (LATE_PROXIMAL_HARM if is_sparing else PROXIMAL_HARM) * at.complementarity
    limit(&self.cols, harm, at.primal_size, cols, move)
    limit(&self.rows, harm, at.dual_size, self.form.A.rows, move + cols)
