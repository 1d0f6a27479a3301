"""The KKT system of an iterate, reduced to the back ends' system and expanded again.

A side with the relative step a = Δs/s changes its dual by z(b − a). So it adds the weight z/s to
its variable and zb to its right-hand side. A row's equation is divided by its weight.
"""

from minorant._ipm.iterate cimport Iterate
from minorant._ipm.run cimport Run
from minorant._kernels.arena cimport doubles, zeros
from minorant._kernels.form cimport Form, from_sides
from minorant._kernels.pairs cimport row_coefficients, weigh_pairs
from minorant._kernels.vector cimport (
    axpy, capped_total, reciprocal, scale, times, times_plus, two_products, weighted_dot,
)
from minorant._linalg.system cimport factor, refine, solve

# A free column or an equality weighs this much of a typical side. It is both the relative error
# that this leaves in a step, and the inverse of what it costs in conditioning.
cdef const double REGULARISATION = 1e-5
# Keeps the typical side away from zero where all of them vanish.
cdef const double LEAST_PEER = 0.01
# A solve may leave this share of the residuals that it removes.
cdef const double RESIDUAL_ALLOWANCE = 0.01


cdef int new_kkt(KKT* self, Run* run) except -1 nogil:
    cdef int sides = run.form.sides
    self.form, self.system = run.form, run.system
    self.regularisation = REGULARISATION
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
    const KKT* self, int n, const double* values, const double* peers, double mu, double* D
) noexcept nogil:
    """A side at distance s weighs μ/s². A free column gets the weight of a very distant one, and an
    equality the same in the dual. Distant means far beyond its own value and its peers'."""
    if n == 0:
        return
    cdef int q, sides = self.form.sides
    cdef double typical = (capped_total(sides, peers, 1) + LEAST_PEER) / (sides + 1)
    for q in range(n):
        D[q] = self.regularisation * mu / (typical * typical + values[q] * values[q])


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
    regularise(self, form.first_lower, at.primal, at.s, mu, D)
    regularise(self, form.equalities, at.dual + first, at.z, mu, D + first)
    set_coefficients(self, 0, form.first_lower, form.lowers, 1)
    if form.uppers:
        set_coefficients(self, form.lowers, form.first_upper, form.uppers, -1)
    self.system.col_allowance = max(RESIDUAL_ALLOWANCE * at.dual_error, allowance)
    self.system.row_allowance = max(RESIDUAL_ALLOWANCE * at.primal_error, allowance)
    return factor(self.system)


cdef int solve_kkt(
    KKT* self, const double* b, const Iterate* residuals, bint refined, KKTSolution out
) except -1 nogil:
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
    if residuals != NULL:
        axpy(form.variables, -1, residuals.residual, rhs, self.work)
        rhs = self.work

    solve(self.system, rhs, out.move)
    if refined:
        refine(self.system, rhs, out.move)

    two_products(lowers, self.from_rhs, rhs + lower, self.from_move, out.move + lower, out.a)
    if form.uppers:
        two_products(
            form.uppers, self.from_rhs + lowers, rhs + upper, self.from_move + lowers,
            out.move + upper, out.a + lowers,
        )
    if residuals != NULL:
        times_plus(form.sides, residuals.side_residual, self.inverse_s, out.a, out.a)
    return 0


cdef double proximal_product(
    const KKT* self, const double* u, const double* v
) noexcept nogil:
    cdef int free = self.form.first_lower, equalities = self.form.equalities
    cdef int first = self.form.variables - equalities
    cdef const double* D = self.system.D
    cdef double product = weighted_dot(free, D, u, v) if free else 0
    if equalities:
        product += weighted_dot(equalities, D + first, u + first, v + first)
    return product
