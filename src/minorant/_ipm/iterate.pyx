"""A primal-dual point with its residuals."""

from libc.math cimport INFINITY, fabs

from minorant._base.arena cimport doubles, zeros
from minorant._base.ending cimport INFEASIBLE, UNBOUNDED, UNDECIDED
from minorant._base.precision cimport ROUNDING
from minorant._ipm.run cimport Progress, Run, propose
from minorant._kernels.vector cimport axpy, copy, dot, find_residuals, largest_size
from minorant._linalg.form cimport Form, from_sides, to_sides
from minorant._linalg.matrix cimport multiply, multiply_transposed

# The gap is relative to the objective plus this, so that a small optimum keeps its digits.
cdef const double OBJECTIVE_FLOOR = 1e-3


cdef int new_iterate(Iterate* self, Run* run) except -1 nogil:
    cdef const Form* form = run.form
    self.form, self.cost = form, form.cost
    self.primal = zeros(run.arena, form.variables)
    self.dual = zeros(run.arena, form.variables)
    self.residual = zeros(run.arena, form.variables)
    self.s = doubles(run.arena, form.sides + 1)
    self.z = doubles(run.arena, form.sides + 1)
    self.side_residual = zeros(run.arena, form.sides)
    return 0


cdef void copy_iterate(const Iterate* source, Iterate* out) noexcept nogil:
    copy(source.form.A.cols, source.primal, out.primal)
    copy(source.form.variables, source.dual, out.dual)
    copy(source.form.sides, source.s, out.s)
    copy(source.form.sides, source.z, out.z)


cdef void find_slacks(Iterate* self) noexcept nogil:
    cdef const Form* form = self.form
    multiply(&form.A, self.primal, self.primal + form.A.cols)
    to_sides(form, self.primal, self.s)
    axpy(form.sides, -1, form.bound, self.s, self.s)


cdef inline double side_residuals(
    Iterate* self, int side, int variable, int count, double sign
) noexcept nogil:
    return find_residuals(
        count, sign, self.primal + variable, self.form.bound + side, self.s + side,
        ROUNDING, self.side_residual + side,
    )


cdef void measure(Iterate* self) noexcept nogil:
    """A far bound or a huge cost leaves rounding errors of its own size, which are dropped."""
    cdef const Form* form = self.form
    cdef int cols = form.A.cols, sides = form.sides, first = form.variables - form.equalities
    cdef const double* targets = form.bound + sides
    multiply(&form.A, self.primal, self.primal + cols)
    self.primal_error = side_residuals(self, 0, form.first_lower, form.lowers, 1)
    if form.uppers:
        self.primal_error = max(
            self.primal_error, side_residuals(self, form.lowers, form.first_upper, form.uppers, -1)
        )

    from_sides(form, self.z, -1, self.dual)
    multiply_transposed(&form.A, self.dual + cols, self.residual)
    self.dual_error = find_residuals(
        cols, 1, self.cost, self.residual, self.dual, ROUNDING, self.residual
    )

    self.objective = dot(cols, self.cost, self.primal)
    self.dual_objective = dot(sides, form.bound, self.z)
    self.complementarity = dot(sides, self.s, self.z)
    self.primal_size = 1 + largest_size(cols, self.primal)
    self.dual_size = 1 + largest_size(form.A.rows, self.dual + cols)
    if form.equalities:
        axpy(form.equalities, -1, targets, self.primal + first, self.residual + first)
        self.dual_objective += dot(form.equalities, targets, self.dual + first)
        self.primal_error = max(
            self.primal_error, largest_size(form.equalities, self.residual + first)
        )


cdef void add_residuals(Iterate* self, double multiple, const Iterate* other) noexcept nogil:
    axpy(self.form.sides, multiple, other.side_residual, self.side_residual, self.side_residual)
    axpy(self.form.variables, multiple, other.residual, self.residual, self.residual)


cdef double objective_size(const Iterate* self) noexcept nogil:
    return fabs(self.objective + self.form.offset) + OBJECTIVE_FLOOR


cdef double describe(const Iterate* self, Progress* progress) noexcept nogil:
    cdef double size = objective_size(self)
    progress.x, progress.y = self.primal, self.dual + self.form.A.cols
    progress.gap = max(fabs(self.objective - self.dual_objective), self.complementarity) / size
    progress.primal_residual = self.primal_error / self.primal_size
    progress.dual_residual = self.dual_error / self.dual_size
    if not progress.gap < INFINITY:  # NaN anywhere reaches the gap
        return INFINITY
    return max(progress.gap, progress.primal_residual, progress.dual_residual)


cdef void shift(
    Iterate* self, double primal_step, double dual_step, const double* move
) noexcept nogil:
    cdef int first = self.form.variables - self.form.equalities
    axpy(self.form.A.cols, primal_step, move, self.primal, self.primal)
    axpy(self.form.equalities, dual_step, move + first, self.dual + first, self.dual + first)


cdef double submit(const Iterate* self, Run* run, bint exact) noexcept nogil:
    return propose(run, self.primal, self.dual, exact)


cdef int find_certificate(const Iterate* self, Run* run) noexcept nogil:
    if self.dual_objective > 0 and self.dual_size > DIVERGING:
        if run.verifier.verify_farkas(run.verifier.context, self.dual + run.form.A.cols):
            return INFEASIBLE
    if self.objective < 0 and self.primal_size > DIVERGING:
        if run.verifier.verify_ray(run.verifier.context, self.primal):
            return UNBOUNDED
    return UNDECIDED
