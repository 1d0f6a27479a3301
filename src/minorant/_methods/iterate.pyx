"""A primal-dual point with its residuals."""

from libc.math cimport INFINITY, fabs

from minorant._kernels.arena cimport doubles, zeros
from minorant._kernels.matrix cimport multiply, multiply_transposed
from minorant._kernels.vector cimport axpy, copy, dot, drop_noise, largest_size
from minorant._methods.form cimport Form, from_sides, to_sides
from minorant._methods.run cimport Progress, Run

include "../thresholds.pxi"


cdef int new_iterate(Iterate* self, Run* run) except -1 nogil:
    cdef const Form* form = run.form
    self.form, self.cost = form, form.cost
    self.primal = zeros(run.arena, form.quantities)
    self.dual = zeros(run.arena, form.quantities)
    self.residual = zeros(run.arena, form.quantities)
    self.s = doubles(run.arena, form.sides + 1)
    self.z = doubles(run.arena, form.sides + 1)
    self.side_residual = doubles(run.arena, form.sides)
    return 0


cdef void copy_iterate(const Iterate* source, Iterate* out) noexcept nogil:
    copy(source.form.A.cols, source.primal, out.primal)
    copy(source.form.quantities, source.dual, out.dual)
    copy(source.form.sides, source.s, out.s)
    copy(source.form.sides, source.z, out.z)


cdef inline void distances(Iterate* self, double* out) noexcept nogil:
    cdef const Form* form = self.form
    multiply(&form.A, self.primal, self.primal + form.A.cols)
    to_sides(form, self.primal, out)
    axpy(form.sides, -1, form.bound, out, out)


cdef void find_slacks(Iterate* self) noexcept nogil:
    distances(self, self.s)


cdef void measure(Iterate* self) noexcept nogil:
    cdef const Form* form = self.form
    cdef int cols = form.A.cols, sides = form.sides, first = form.quantities - form.equalities
    cdef const double* targets = form.bound + sides
    distances(self, self.side_residual)
    axpy(sides, -1, self.s, self.side_residual, self.side_residual)

    from_sides(form, self.z, -1, self.dual)
    multiply_transposed(&form.A, self.dual + cols, self.residual)
    axpy(cols, -1, self.residual, self.cost, self.residual)
    axpy(cols, -1, self.dual, self.residual, self.residual)

    self.objective = dot(cols, self.cost, self.primal)
    self.dual_objective = dot(sides, form.bound, self.z)
    self.complementarity = dot(sides, self.s, self.z)
    self.primal_size = 1 + largest_size(cols, self.primal)
    self.dual_size = 1 + largest_size(form.A.rows, self.dual + cols)

    # A far bound or a huge cost leaves rounding errors of its own size, which mean nothing.
    self.primal_error = drop_noise(sides, RESIDUAL_ROUNDING, self.s, self.side_residual)
    self.dual_error = drop_noise(cols, RESIDUAL_ROUNDING, self.dual, self.residual)
    if form.equalities:
        axpy(form.equalities, -1, targets, self.primal + first, self.residual + first)
        self.dual_objective += dot(form.equalities, targets, self.dual + first)
        self.primal_error = max(
            self.primal_error, largest_size(form.equalities, self.residual + first)
        )


cdef double describe(const Iterate* self, Progress* progress) noexcept nogil:
    cdef double size = fabs(self.objective + self.form.offset) + OBJECTIVE_FLOOR
    progress.x, progress.y = self.primal, self.dual + self.form.A.cols
    progress.objective = self.objective
    progress.gap = max(fabs(self.objective - self.dual_objective), self.complementarity) / size
    progress.primal_residual = self.primal_error / self.primal_size
    progress.dual_residual = self.dual_error / self.dual_size
    if not progress.gap < INFINITY:  # NaN anywhere reaches the gap
        return INFINITY
    return max(progress.gap, progress.primal_residual, progress.dual_residual)


cdef void shift(
    Iterate* self, double primal_step, double dual_step, const double* move
) noexcept nogil:
    cdef int first = self.form.quantities - self.form.equalities
    axpy(self.form.A.cols, primal_step, move, self.primal, self.primal)
    axpy(self.form.equalities, dual_step, move + first, self.dual + first, self.dual + first)


cdef double submit(const Iterate* self, Run* run, bint exact) noexcept nogil:
    cdef const double* y = self.dual + self.form.A.cols
    return run.referee.judge_point(run.referee.context, self.primal, y, exact)
