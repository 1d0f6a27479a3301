"""The first iterate: from nothing, from a least-squares fit, or from an old optimum."""

from libc.math cimport fabs, sqrt

from minorant._ipm.iterate cimport Iterate, find_slacks, measure, shift
from minorant._ipm.kkt cimport KKT, KKTSolution, factor_kkt, solve_kkt
from minorant._kernels.vector cimport axpy, copy, dot, fill, reciprocal, times_plus
from minorant._linalg.form cimport Form, to_sides
from minorant._linalg.matrix cimport multiply_transposed

# A fit that leaves all the slacks or all the duals at zero tells nothing of their size.
cdef const double LEAST_FITTED_SIZE = 0.01
# A slack that starts too small grows only slowly, while one too large shrinks at once.
cdef const double SLACK_ROOM = 3
# A far side's product starts at no more than this multiple of the least.
cdef const double PRODUCT_SPREAD = 10
# A warm start's μ is this share of its misfit: enough room to change the active set.
cdef const double WARM_CENTRING = 0.1
cdef const double LEAST_WARM_MU = 1e-8


cdef void cold_start(Iterate* point) noexcept nogil:
    """The x nearest to 0 that is one unit inside its bounds. A far side starts with a tiny dual."""
    cdef const Form* form = point.form
    cdef int k, q
    cdef double lower, upper, margin
    for q in range(form.first_lower, form.A.cols):
        lower = form.bound[q - form.first_lower]
        if q < form.first_upper:
            point.primal[q] = max(0, lower + 1)
        else:
            upper = -form.bound[form.lowers + q - form.first_upper]
            margin = min(1, (upper - lower) / 2)
            point.primal[q] = min(max(0, lower + margin), upper - margin)
    find_slacks(point)
    for k in range(form.sides):
        point.s[k] = max(point.s[k], 1)
    point.s[form.sides] = 1
    reciprocal(form.sides + 1, point.s, point.z)


cdef int fit(Iterate* point, KKT* kkt, KKTSolution work) except -1 nogil:
    """Remove the primal residuals with the least s, and the dual ones with the least change of z.
    Both norms are weighted by the iterate, so a far bound does not pull. Signs are ignored."""
    cdef const Form* form = point.form
    cdef int k, sides = form.sides
    cdef double* b = work.a + sides + 1
    measure(point)
    factor_kkt(kkt, point, 1, 1)
    fill(form.A.cols, 0, point.residual)
    fill(sides, -1, b)
    solve_kkt(kkt, b, point, False, work)
    shift(point, 1, 0, work.move)
    times_plus(sides, work.a, point.s, point.s, point.s)

    measure(point)
    fill(sides, 0, point.side_residual)
    fill(form.A.rows, 0, point.residual + form.A.cols)
    fill(sides, 0, b)
    solve_kkt(kkt, b, point, False, work)
    shift(point, 0, 1, work.move)
    for k in range(sides):
        point.z[k] *= 1 - work.a[k]
    return 0


cdef double fitted_size(int n, const double* values, const double* inverse_units) noexcept nogil:
    cdef double squares = 0
    cdef int k
    for k in range(n):
        squares += (values[k] * inverse_units[k]) ** 2
    return max(sqrt(squares / n), LEAST_FITTED_SIZE)


cdef int fitted_start(Iterate* point, KKT* kkt, KKTSolution work, double room) except -1 nogil:
    """After Mehrotra (1992): a least-squares fit, with s and z raised to their typical sizes."""
    cdef int k, sides = point.form.sides
    cold_start(point)
    if sides == 0:
        return 0
    fit(point, kkt, work)
    cdef double slack = SLACK_ROOM * room * fitted_size(sides, point.s, kkt.inverse_s)
    cdef double dual = sqrt(room) * fitted_size(sides, point.z, kkt.s)
    cdef double largest_product = PRODUCT_SPREAD * slack * dual
    for k in range(sides):
        point.s[k], point.z[k] = max(fabs(point.s[k]), slack), max(fabs(point.z[k]), dual)
        if point.s[k] * dual > point.z[k] * slack:
            point.z[k] = min(point.z[k], largest_product / point.s[k])
    point.z[sides] = dot(sides, point.s, point.z) / sides
    return 0


cdef void warm_start(Iterate* point, const double* x, const double* y) noexcept nogil:
    """Keep each difference s − z of an old optimum. The worse that fits, the larger μ."""
    cdef const Form* form = point.form
    cdef int k, cols = form.A.cols, sides = form.sides, boxed = form.first_upper - form.first_lower
    cdef double misfit, half, larger
    copy(cols, x, point.primal)
    find_slacks(point)
    multiply_transposed(&form.A, y, point.dual)
    axpy(cols, -1, point.dual, form.cost, point.dual)
    copy(form.A.rows, y, point.dual + cols)
    to_sides(form, point.dual, point.z)
    misfit = dot(form.first_lower, point.dual, point.dual)
    fill(form.first_lower, 0, point.dual)
    for k in range(boxed, boxed + form.uppers):
        point.z[k] = max(point.z[k], 0)  # a negative dual belongs to the other side
    for k in range(form.lowers, sides):
        point.z[k] = max(point.z[k], 0)
    for k in range(sides):
        misfit += min(point.s[k], point.z[k]) ** 2
    for k in range(form.equalities):
        misfit += (point.primal[form.variables - form.equalities + k] - form.bound[sides + k]) ** 2

    cdef double mu = max(WARM_CENTRING * sqrt(misfit / (sides + 1)), LEAST_WARM_MU)
    for k in range(sides):
        half = (point.s[k] - point.z[k]) / 2
        larger = fabs(half) + sqrt(half * half + mu)
        point.s[k] = larger if half > 0 else mu / larger
        point.z[k] = mu / point.s[k]
    point.s[sides], point.z[sides] = 1, mu
