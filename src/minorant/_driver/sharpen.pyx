"""The last digits of a certificate, by conjugate gradients on a least-squares problem.

With B = A or Aᵀ, V = diag(v) and W the inverse sizes of the chosen equations, it minimises
‖WBV(e + u)‖ and takes v∘(e + u). So zeros stay zero, and no sign changes.
"""

from libc.math cimport fabs

from minorant._kernels.matrix cimport (
    Matrix, multiply, multiply_sizes, multiply_sizes_transposed, multiply_transposed,
)
from minorant._kernels.vector cimport axpy, dot, fill, largest_size, times

# Sharpening holds the equations below this share of their terms, lest it push one of them over.
cdef const double NEARLY_VANISHING = 1e-7
# It stops here: nearer to rounding, it would follow the noise in dependent equations.
cdef const double SHARP_ENOUGH = 2e-14
# Its steps cost two products each, and have four digits to gain.
cdef const int SHARPENING_STEPS = 200


cdef inline void product(
    const Matrix* A, bint transposed, const double* v, double* out
) noexcept nogil:
    if transposed:
        multiply_transposed(A, v, out)
    else:
        multiply(A, v, out)


cdef void sharpen(const Matrix* A, bint transposed, double* v, double* work) noexcept nogil:
    cdef Py_ssize_t i, _, n = A.rows if transposed else A.cols, m = A.rows + A.cols - n
    cdef double* u = work
    cdef double* direction = u + n
    cdef double* gradient = direction + n
    cdef double* weights = gradient + n
    cdef double* residual = weights + m
    cdef double* image = residual + m
    cdef double length, previous, square = 1
    product(A, transposed, v, residual)
    if transposed:
        multiply_sizes_transposed(A, v, weights)
    else:
        multiply_sizes(A, v, weights)
    for i in range(m):
        weights[i] = 1 / weights[i] if fabs(residual[i]) < NEARLY_VANISHING * weights[i] else 0
    times(m, weights, residual, residual)
    fill(2 * n, 0, u)
    for _ in range(SHARPENING_STEPS):
        times(m, weights, residual, image)
        product(A, not transposed, image, gradient)
        times(n, v, gradient, gradient)
        previous, square = square, dot(n, gradient, gradient)
        if largest_size(m, residual) <= SHARP_ENOUGH or not square > 0:
            break
        axpy(n, square / previous, direction, gradient, direction)
        times(n, v, direction, gradient)
        product(A, transposed, gradient, image)
        times(m, weights, image, image)
        length = square / dot(m, image, image)
        axpy(n, -length, direction, u, u)
        axpy(m, -length, image, residual, residual)
    for i in range(n):
        v[i] *= max(1 + u[i], 0)
