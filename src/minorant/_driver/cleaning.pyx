"""Making a certificate out of a method's candidate, which is one plus a vanishing remainder.

An equation that sees only the remainder is far from holding, beside its own terms, so the entries
that it touches are zeroed. A diverging interior point then has about half the digits, and a
projection finds the rest.
"""

from libc.math cimport INFINITY, fabs

from minorant._base.precision cimport NOISE
from minorant._kernels.vector cimport all_finite, axpy, dot, fill, largest_size, times
from minorant._linalg.matrix cimport (
    LP, Matrix, multiply, multiply_sizes, multiply_sizes_transposed, multiply_transposed,
)
from minorant._verify.allowance cimport Checker
from minorant._verify.certificates cimport Audit, audit_farkas, audit_ray, nearly_holds

cdef enum:
    MOST_CLEANINGS = 12  # a remainder that survives them is too large to be one
    SURE_PROJECTIONS = 3  # a further one needs the last to have mended a quarter of the leaks
    PROJECTION_STEPS = 200  # each costs two products, and there are five digits to gain

# A leak below this share of its terms is left to the projection.
cdef const double SMALL_LEAK = 1e-7
# That holds all the equations within this multiple of the worst leak, lest it push one over ...
cdef const double HELD_MULTIPLE = 100
# ... and stops here. Nearer to rounding, it would follow the noise in dependent equations.
cdef const double SHARP_ENOUGH = 4e-16

cdef struct Aim:  # of a projection
    double worst_leak
    # The equations may have no common zero. So every other projection aims those sums that may
    # have one sign to that side, and the next one mends those that may have none.
    bint is_one_sided


cdef Audit clean_certificate(
    Checker* checker, bint is_farkas, double* v, double* work
) noexcept nogil:
    cdef const Matrix* A = &checker.lp.A
    cdef Py_ssize_t _, n = A.rows if is_farkas else A.cols
    cdef Audit audit = Audit(0, 0, 1, INFINITY, 0)
    cdef Py_ssize_t leaks_before, projections = 0
    drop_wrong_signs(checker.lp, is_farkas, v)
    for _ in range(MOST_CLEANINGS):
        if not normalise(n, v):
            return Audit(0, 0, 1, INFINITY, 0)
        leaks_before = audit.leaks
        audit = audit_farkas(checker, v) if is_farkas else audit_ray(checker, v)
        if audit.leaks == 0 or not nearly_holds(audit):
            break
        if projections >= SURE_PROJECTIONS and 4 * audit.leaks > 3 * leaks_before:
            break
        if audit.worst_leak <= SMALL_LEAK:
            if projections:
                drop_remainder(A, is_farkas, v, work)
            project(checker.lp, is_farkas, Aim(audit.worst_leak, projections % 2), v, work)
            projections += 1
        else:
            drop_leaking(A, is_farkas, checker.sums, v, work)
    return audit


cdef void drop_wrong_signs(const LP* lp, bint is_farkas, double* v) noexcept nogil:
    """A multiplier needs the bound that it picks, and a ray needs there to be none."""
    cdef const double* lower = lp.lower + (lp.A.cols if is_farkas else 0)
    cdef const double* upper = lp.upper + (lp.A.cols if is_farkas else 0)
    cdef Py_ssize_t k
    for k in range(lp.A.rows if is_farkas else lp.A.cols):
        if (fabs(lower[k] if (v[k] > 0) == is_farkas else upper[k]) == INFINITY) == is_farkas:
            v[k] = 0


cdef bint normalise(Py_ssize_t n, double* v) noexcept nogil:
    cdef double largest = largest_size(n, v)
    cdef Py_ssize_t k
    if largest == 0 or not all_finite(n, v):
        return False
    for k in range(n):
        v[k] = v[k] / largest + 0.0
    return True


cdef void drop_leaking(
    const Matrix* A, bint transposed, double* leaks, double* v, double* touched
) noexcept nogil:
    cdef Py_ssize_t k
    for k in range(A.cols if transposed else A.rows):
        leaks[k] = leaks[k] > SMALL_LEAK
    product_of_sizes(A, not transposed, leaks, touched)
    for k in range(A.rows if transposed else A.cols):
        if touched[k] > 0:
            v[k] = 0


cdef void drop_remainder(const Matrix* A, bint transposed, double* v, double* work) noexcept nogil:
    """An entry with no real share in any sum. A projection only scales it, and that by little."""
    cdef Py_ssize_t k, n = A.rows if transposed else A.cols
    cdef double* shares = work
    cdef double* weights = work + n
    product_of_sizes(A, transposed, v, weights)
    for k in range(A.rows + A.cols - n):
        weights[k] = 1 / weights[k] if weights[k] > 0 else 0
    product_of_sizes(A, not transposed, weights, shares)
    for k in range(n):
        if 0 < fabs(v[k]) * shares[k] < NOISE:
            v[k] = 0


cdef inline void product_of_sizes(
    const Matrix* A, bint transposed, const double* v, double* out
) noexcept nogil:
    if transposed:
        multiply_sizes_transposed(A, v, out)
    else:
        multiply_sizes(A, v, out)


cdef inline void product(
    const Matrix* A, bint transposed, const double* v, double* out
) noexcept nogil:
    if transposed:
        multiply_transposed(A, v, out)
    else:
        multiply(A, v, out)


cdef inline void take_aim(
    const LP* lp, bint is_farkas, Py_ssize_t k, Aim aim, double* sum, double* terms
) noexcept nogil:
    """Turn a sum into its relative distance from its aim, and its terms into its weight."""
    cdef Py_ssize_t q = k if is_farkas else lp.A.cols + k
    cdef bint has_lower = lp.lower[q] > -INFINITY, has_upper = lp.upper[q] < INFINITY
    cdef bint may_rise = has_upper if is_farkas else not has_upper
    cdef bint may_fall = has_lower if is_farkas else not has_lower
    cdef bint is_near = fabs(sum[0]) < HELD_MULTIPLE * aim.worst_leak * terms[0]
    cdef bint is_held = is_near and not (may_rise and may_fall)
    cdef double side = may_rise - may_fall
    terms[0] = 1 / terms[0] if is_held else 0
    sum[0] *= terms[0]
    if is_held and aim.is_one_sided:
        sum[0] -= side * max(side * sum[0], aim.worst_leak)


cdef void project(
    const LP* lp, bint transposed, Aim aim, double* v, double* work
) noexcept nogil:
    """With B = A or Aᵀ, V = diag(v) and W the inverse terms of the chosen equations, minimise
    ‖WBV(e + u) − aims‖ by conjugate gradients, and take v∘(e + u). No zero or sign changes."""
    cdef const Matrix* A = &lp.A
    cdef Py_ssize_t i, _, n = A.rows if transposed else A.cols, m = A.rows + A.cols - n
    cdef double* u = work
    cdef double* direction = u + n
    cdef double* gradient = direction + n
    cdef double* weights = gradient + n
    cdef double* residual = weights + m
    cdef double* image = residual + m
    cdef double length, previous, square = 1
    product(A, transposed, v, residual)
    product_of_sizes(A, transposed, v, weights)
    for i in range(m):
        take_aim(lp, transposed, i, aim, residual + i, weights + i)
    fill(2 * n, 0, u)
    for _ in range(PROJECTION_STEPS):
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
