"""The Newton equations of an iterate, reduced to the back ends' system and expanded again."""

from minorant._kernels.arena cimport doubles
from minorant._kernels.vector cimport axpy, copy, capped_total, fill, reciprocal, times, weighted_dot
from minorant._methods.form cimport Form, from_sides, to_sides
from minorant._methods.iterate cimport Iterate
from minorant._methods.run cimport Run
from minorant._newton.system cimport factor, refine, solve

include "../thresholds.pxi"


cdef int new_equations(Equations* self, Run* run) except -1 nogil:
    self.form, self.system = run.form, run.system
    self.regularisation = T(0)
    self.s = doubles(run.arena, run.form.sides)
    self.z = doubles(run.arena, run.form.sides)
    self.inverse_s = doubles(run.arena, run.form.sides)
    self.side_work = doubles(run.arena, run.form.sides)
    self.rhs = doubles(run.arena, run.form.quantities)
    return 0


cdef int new_response(Response* response, Run* run) except -1 nogil:
    response.a = doubles(run.arena, 2 * (run.form.sides + 1))  # room for a whole direction
    response.move = doubles(run.arena, run.form.quantities)
    return 0


cdef void regularise(
    const Equations* self, int n, const double* values, const double* peers, double pull, double* D
) noexcept nogil:
    """A side at distance s weighs μ/s². A free column gets the weight of a very distant one, and an
    equality the same in the dual. Distant means far beyond its own value and its peers'."""
    if n == 0:
        return
    cdef double typical = (capped_total(self.form.sides, peers, 1) + T(34)) / (self.form.sides + 1)
    cdef int q
    for q in range(n):
        D[q] = pull / (typical * typical + values[q] * values[q])


cdef int linearise(Equations* self, const Iterate* at, double mu, double allowance) except -1 nogil:
    cdef const Form* form = self.form
    cdef int cols = form.A.cols, first = form.quantities - form.equalities
    cdef double* D = self.system.D
    copy(form.sides, at.s, self.s)
    copy(form.sides, at.z, self.z)
    reciprocal(form.sides, self.s, self.inverse_s)
    times(form.sides, self.z, self.inverse_s, self.side_work)
    from_sides(form, self.side_work, 1, D)
    reciprocal(first - cols, D + cols, D + cols)
    regularise(self, form.first_lower, at.primal, at.s, self.regularisation * mu, D)
    regularise(self, form.equalities, at.dual + first, at.z, T(1) * self.regularisation * mu, D + first)
    self.system.col_allowance = max(T(2) * at.dual_error, allowance)
    self.system.row_allowance = max(T(2) * at.primal_error, allowance)
    return factor(self.system)


cdef int respond(
    Equations* self, const double* b, const Iterate* residuals, bint refined, Response out
) except -1 nogil:
    cdef const Form* form = self.form
    cdef int cols = form.A.cols, sides = form.sides, first = form.quantities - form.equalities
    cdef const double* D = self.system.D + cols
    cdef double* rhs = self.rhs
    # Each side pulls on its quantity with z(b − residual/s).
    if residuals != NULL:
        times(sides, residuals.side_residual, self.inverse_s, self.side_work)
        axpy(sides, -1, self.side_work, b, self.side_work)
        b = self.side_work
    times(sides, self.z, b, self.side_work)
    fill(form.first_lower, 0, rhs)
    fill(form.equalities, 0, rhs + first)
    from_sides(form, self.side_work, -1, rhs)
    times(first - cols, D, rhs + cols, rhs + cols)
    if residuals != NULL:
        axpy(form.quantities, -1, residuals.residual, rhs, rhs)

    solve(self.system, rhs, out.move)
    if refined:
        refine(self.system, rhs, out.move)

    # A row's change comes from its own equation, not from AΔx: z/s would magnify the difference.
    times(first - cols, D, out.move + cols, self.side_work)
    axpy(first - cols, -1, self.side_work, rhs + cols, rhs + cols)
    copy(cols, out.move, rhs)
    to_sides(form, rhs, out.a)
    if residuals != NULL:
        axpy(sides, 1, residuals.side_residual, out.a, out.a)
    times(sides, self.inverse_s, out.a, out.a)
    return 0


cdef double proximal_product(const Equations* self, const double* u, const double* v) noexcept nogil:
    cdef int first = self.form.quantities - self.form.equalities
    cdef const double* D = self.system.D
    return (
        weighted_dot(self.form.first_lower, D, u, v)
        + weighted_dot(self.form.equalities, D + first, u + first, v + first)
    )
