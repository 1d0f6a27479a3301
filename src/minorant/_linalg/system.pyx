"""Iterative refinement, by generalised conjugate residuals (Eisenstat, Elman and Schultz, 1983).

A raised pivot spoils the factor in one direction only. Plain refinement crawls along it; keeping
the corrections orthogonal removes one such direction a step.
"""

from libc.math cimport INFINITY, fabs, sqrt

from minorant._base.arena cimport Arena, doubles
from minorant._base.precision cimport SOLVE_ROUNDING
from minorant._base.watch cimport Watch
from minorant._kernels.vector cimport axpy, dot, largest_size, scale, times, times_plus
from minorant._linalg.backend cimport Backend, Structure
from minorant._linalg.conjugate cimport new_conjugate, set_diagonal, solve_iteratively
from minorant._linalg.matrix cimport multiply, multiply_transposed, nonzeros

# Refinement ends when a step leaves this share of the squared error.
cdef const double REFINEMENT_STALL = 0.9
# Each correction is kept, in two vectors.
cdef const int MAX_REFINEMENTS = 8
# The cycles of a conjugate-gradient step, per entry and per variable.
cdef const double STEP_ENTRY_CYCLES = 3
cdef const double STEP_VARIABLE_CYCLES = 6
# They are tried if a factorisation costs this many steps, which is what easy equations need.
cdef const double FEWEST_STEPS = 500
# They stop at this relative residual, and refinement asks for more where it is needed.
cdef const double ROUGH_REDUCTION = 1e-6


cdef int analyse_system(
    System* self, Backend backend, const Structure* structure, Arena* arena, Watch* watch
) except -1 nogil:
    self.A = structure.A
    self.backend = backend
    self.watch = watch
    self.size = <Py_ssize_t>self.A.cols + self.A.rows
    self.state = backend.setup(structure, &self.effort, arena, watch)
    return 0


cdef inline double steps_per_factor(const System* self) noexcept nogil:
    return self.effort.factor / (
        STEP_ENTRY_CYCLES * nonzeros(self.A) + STEP_VARIABLE_CYCLES * self.size
    )


cdef int allocate_system(System* self, bint may_iterate, Arena* arena) except -1 nogil:
    self.arena = arena
    self.is_iterating = may_iterate and FEWEST_STEPS < steps_per_factor(self) < INFINITY
    if self.is_iterating:
        new_conjugate(&self.conjugate, self.A, arena)
        self.conjugate.reduction = ROUGH_REDUCTION
    elif self.backend.allocate != NULL:
        self.backend.allocate(self.state, arena, self.watch)
    self.D = doubles(arena, self.size)
    self.weights = doubles(arena, self.size)
    self.error = doubles(arena, self.size)
    self.history = doubles(arena, 2 * MAX_REFINEMENTS * self.size)
    self.rough = False
    self.col_excess = self.row_excess = self.corrections = 0
    return 0


cdef int factor(System* self) except -1 nogil:
    if self.is_iterating:
        set_diagonal(&self.conjugate, self.D)
        self.conjugate.steps_left = steps_per_factor(self)
        return 0
    if self.rough and self.backend.factor_roughly != NULL:
        if self.backend.factor_roughly(self.state, self.D, self.watch):
            return 0
    return self.backend.factor(self.state, self.D, self.watch)


cdef int solve(System* self, const double* rhs, double* out) except -1 nogil:
    if self.is_iterating:
        if solve_iteratively(&self.conjugate, rhs, out, self.watch):
            return 0
        self.is_iterating = False  # the equations only get harder
        self.backend.allocate(self.state, self.arena, self.watch)
        if self.watch.expired:
            return 0
        factor(self)
    return self.backend.solve(self.state, rhs, out, self.watch)


cdef int solve_pair(
    System* self, const double* rhs, double* out, const double* other_rhs, double* other_out
) except -1 nogil:
    if self.backend.solve_pair != NULL and not self.is_iterating:
        return self.backend.solve_pair(self.state, [rhs, other_rhs], [out, other_out], self.watch)
    solve(self, rhs, out)
    return solve(self, other_rhs, other_out)


cdef void apply(const System* self, const double* d, double* out) noexcept nogil:
    cdef int cols = self.A.cols
    multiply_transposed(self.A, d + cols, out)
    scale(cols, -1, out, out)
    multiply(self.A, d, out + cols)
    times_plus(self.size, self.D, d, out, out)


cdef void weigh_errors(System* self, const double* rhs) noexcept nogil:
    cdef Py_ssize_t q
    for q in range(self.A.cols):
        self.weights[q] = 1 / (self.col_allowance + SOLVE_ROUNDING * fabs(rhs[q]))
    for q in range(self.A.cols, self.size):
        self.weights[q] = 1 / (self.row_allowance + SOLVE_ROUNDING * fabs(rhs[q]))


cdef int refine(System* self, const double* rhs, double* out) except -1 nogil:
    cdef Py_ssize_t n = self.size, k, earlier, q
    cdef double* correction
    cdef double* image  # of the correction, weighted
    cdef double overlap, length, before, after
    apply(self, out, self.error)
    axpy(n, -1, self.error, rhs, self.error)
    self.col_excess = self.row_excess = self.corrections = 0
    if (
        largest_size(self.A.cols, self.error) <= self.col_allowance
        and largest_size(self.A.rows, self.error + self.A.cols) <= self.row_allowance
    ):
        return 0
    weigh_errors(self, rhs)
    times(n, self.weights, self.error, self.error)
    self.col_excess = largest_size(self.A.cols, self.error)
    self.row_excess = largest_size(self.A.rows, self.error + self.A.cols)
    self.corrections = MAX_REFINEMENTS
    after = dot(n, self.error, self.error)
    for k in range(MAX_REFINEMENTS):
        if largest_size(n, self.error) <= 1:
            self.corrections = k
            break
        correction = self.history + 2 * k * n
        image = correction + n
        for q in range(n):
            image[q] = self.error[q] / self.weights[q]
        solve(self, image, correction)
        apply(self, correction, image)
        times(n, self.weights, image, image)
        for earlier in range(k):
            overlap = dot(n, image, self.history + (2 * earlier + 1) * n)
            axpy(2 * n, -overlap, self.history + 2 * earlier * n, correction, correction)
        length = sqrt(dot(n, image, image))
        if not length > 0:
            break
        scale(2 * n, 1 / length, correction, correction)
        overlap = dot(n, image, self.error)
        axpy(n, -overlap, image, self.error, self.error)
        before, after = after, dot(n, self.error, self.error)
        if not after < REFINEMENT_STALL * before:
            break
        axpy(n, overlap, correction, out, out)
    return 0
