"""The first iterate of the primal-dual method. In both kinds, all the products sz are equal."""

from libc.math cimport fabs, sqrt

from minorant._ipm.iterate cimport Iterate, find_slacks
from minorant._kernels.form cimport Form, to_sides
from minorant._kernels.matrix cimport multiply_transposed
from minorant._kernels.vector cimport axpy, copy, dot, fill, reciprocal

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
