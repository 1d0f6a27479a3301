"""Conjugate gradients (Hestenes and Stiefel, 1952), by products with A alone.

It solves the normal equations of the smaller axis, M = D_short + B W Bᵀ, scaled by M's diagonal.
Rounding soon destroys the orthogonality that the method rests on, so each residual is
orthogonalised against the earlier ones if they all fit in memory.
"""

from libc.math cimport INFINITY, sqrt

from minorant._base.arena cimport Arena, doubles
from minorant._base.watch cimport Watch, expired
from minorant._kernels.products cimport Lines, combine_lines, dot_lines
from minorant._kernels.vector cimport axpy, dot, fill, reciprocal, scale, times, times_plus
from minorant._linalg.matrix cimport Compressed, Matrix, multiply, multiply_transposed, nonzeros

# Conjugate gradients stop at this relative residual, or after this many steps per unknown.
cdef const double REDUCTION = 1e-10
cdef const int STEPS_PER_UNKNOWN = 4
# Their earlier residuals may always take this many entries, which is 8 MiB.
cdef const int BASIS_ENTRIES = 1048576
# This share of its diagonal keeps M definite after rounding.
cdef const double SHIFT = 1e-15


cdef int new_conjugate(Conjugate* self, const Matrix* A, Arena* arena) except -1 nogil:
    self.A, self.reduction, self.steps_left = A, REDUCTION, INFINITY
    self.tall = A.rows > A.cols
    self.count, self.length = min(A.rows, A.cols), max(A.rows, A.cols)
    self.weights = doubles(arena, self.length)
    self.long_work = doubles(arena, self.length)
    self.scaling = doubles(arena, self.count)
    self.residual = doubles(arena, self.count)
    self.direction = doubles(arena, self.count)
    self.image = doubles(arena, self.count)
    self.short_work = doubles(arena, self.count)
    # Only a complete basis pays. With no more entries than A, it at most doubles a step's cost.
    cdef Py_ssize_t room = max(nonzeros(self.A), <Py_ssize_t>BASIS_ENTRIES)
    self.basis_room = self.count if self.count * self.count <= room else 0
    self.basis = doubles(arena, self.basis_room * self.count)
    return 0


cdef inline void to_short(const Conjugate* self, const double* v, double* out) noexcept nogil:
    if self.tall:
        multiply_transposed(self.A, v, out)
    else:
        multiply(self.A, v, out)


cdef inline void to_long(const Conjugate* self, const double* v, double* out) noexcept nogil:
    if self.tall:
        multiply(self.A, v, out)
    else:
        multiply_transposed(self.A, v, out)


cdef double weighted_square(Conjugate* self, Py_ssize_t i) noexcept nogil:
    """Entry i of the diagonal of B W Bᵀ."""
    cdef const Compressed* lines = &self.A.csc if self.tall else &self.A.csr
    cdef const double* line
    cdef double total = 0
    cdef Py_ssize_t p
    if self.A.is_sparse:
        for p in range(lines.start[i], lines.start[i + 1]):
            total += lines.values[p] ** 2 * self.weights[lines.index[p]]
        return total
    line = self.A.lines.values + i * self.A.lines.stride
    times(self.length, line, self.weights, self.long_work)
    return dot(self.length, line, self.long_work)


cdef void set_diagonal(Conjugate* self, const double* D) noexcept nogil:
    cdef Py_ssize_t i
    self.short_diagonal = D if self.tall else D + self.A.cols
    reciprocal(self.length, D + self.A.cols if self.tall else D, self.weights)
    for i in range(self.count):
        self.scaling[i] = 1 / sqrt(self.short_diagonal[i] + weighted_square(self, i))


cdef void apply_scaled(Conjugate* self, const double* v, double* out) noexcept nogil:
    times(self.count, self.scaling, v, self.short_work)
    to_long(self, self.short_work, self.long_work)
    times(self.length, self.weights, self.long_work, self.long_work)
    to_short(self, self.long_work, out)
    times_plus(self.count, self.short_diagonal, self.short_work, out, out)
    times(self.count, self.scaling, out, out)
    axpy(self.count, SHIFT, v, out, out)


cdef bint iterate(Conjugate* self, double* x, Watch* watch) except -1 nogil:
    """Solve the scaled equations for the right-hand side in `residual`."""
    cdef Py_ssize_t n = self.count, step
    cdef Lines basis = Lines(self.basis, 0, n, n)
    cdef double square = dot(n, self.residual, self.residual), previous, length
    cdef double goal = self.reduction * self.reduction * square
    fill(n, 0, x)
    scale(n, 1, self.residual, self.direction)
    for step in range(n if self.basis_room else STEPS_PER_UNKNOWN * n):
        if not square > goal or expired(watch):
            return True
        if self.steps_left <= 0:
            return False
        self.steps_left -= 1
        if self.basis_room:
            scale(n, 1 / sqrt(square), self.residual, self.basis + step * n)
            basis.count += 1
        apply_scaled(self, self.direction, self.image)
        length = square / dot(n, self.direction, self.image)
        axpy(n, length, self.direction, x, x)
        axpy(n, -length, self.image, self.residual, self.residual)
        if self.basis_room:
            dot_lines(basis, self.residual, self.short_work, False)
            combine_lines(basis, self.short_work, self.image, False)
            axpy(n, -1, self.image, self.residual, self.residual)
        previous, square = square, dot(n, self.residual, self.residual)
        axpy(n, square / previous, self.direction, self.residual, self.direction)
    return False


cdef bint solve_iteratively(
    Conjugate* self, const double* rhs, double* out, Watch* watch
) except -1 nogil:
    cdef Py_ssize_t short_start = 0 if self.tall else self.A.cols
    cdef Py_ssize_t long_start = self.A.cols if self.tall else 0
    cdef double sign = 1 if self.tall else -1
    times(self.length, self.weights, rhs + long_start, self.long_work)
    to_short(self, self.long_work, self.residual)
    axpy(self.count, sign, self.residual, rhs + short_start, self.residual)
    times(self.count, self.scaling, self.residual, self.residual)
    cdef bint converged = iterate(self, out + short_start, watch)
    times(self.count, self.scaling, out + short_start, out + short_start)
    to_long(self, out + short_start, self.long_work)
    axpy(self.length, -sign, self.long_work, rhs + long_start, self.long_work)
    times(self.length, self.weights, self.long_work, out + long_start)
    return converged
