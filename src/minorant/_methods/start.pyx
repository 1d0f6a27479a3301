"""The first iterate of the primal-dual method."""

from libc.math cimport fabs, sqrt

from minorant._kernels.vector cimport axpy, copy, dot, fill
from minorant._kernels.matrix cimport multiply_transposed
from minorant._methods.embedding cimport Embedding
from minorant._methods.equations cimport linearise, respond
from minorant._methods.form cimport Form, to_sides
from minorant._methods.iterate cimport Iterate, measure, shift

include "../thresholds.pxi"


cdef void plain_start(Iterate* point) noexcept nogil:
    cdef const Form* form = point.form
    cdef int k, q, cols = form.A.cols
    cdef double lower, upper, margin, size = T(20), dsize = T(21)
    for q in range(form.first_lower, cols):
        lower = form.bound[q - form.first_lower]
        if q < form.first_upper:
            point.primal[q] = max(0, lower + size)
        else:
            upper = -form.bound[form.lowers + q - form.first_upper]
            margin = min(size, (upper - lower) / 2)
            point.primal[q] = min(max(0, lower + margin), upper - margin)
    fill(form.sides, 0, point.s)
    fill(form.sides, 0, point.z)
    measure(point)
    for k in range(form.sides):
        point.s[k] = max(point.side_residual[k], size)
        point.z[k] = size * dsize / point.s[k]
    point.s[form.sides] = 1
    point.z[form.sides] = size * dsize


cdef int least_squares_start(Embedding* self) except -1 nogil:
    cdef Iterate* point = &self.point
    cdef int k, n = point.form.sides
    cdef double* a = self.base.a
    measure(point)
    linearise(&self.equations, point, T(20) * T(21), 1e-3)
    fill(n, -2, self.trial.b)
    respond(&self.equations, self.trial.b, point, False, self.base)
    shift(point, 1, 1, self.base.move)
    cdef double ps = 0, ds = 0, p, d, prod = 0, sp = 0, sd = 0
    for k in range(n):
        ps = max(ps, -(1 + a[k]))
        ds = max(ds, -(-1 - a[k]))
    ps *= T(25)
    ds *= T(25)
    for k in range(n):
        p, d = max(1 + a[k] + ps, 0), max(-1 - a[k] + ds, 0)
        prod += p * d
        sp += p
        sd += d
    for k in range(n):
        point.s[k] *= max(1 + a[k] + ps, 0) + 0.5 * prod / (sd + 1e-30) + 1e-2
        point.z[k] *= max(-1 - a[k] + ds, 0) + 0.5 * prod / (sp + 1e-30) + 1e-2
    point.z[n] = dot(n, point.s, point.z) / n if n else 1
    return 0


cdef void warm_start(Iterate* point, const double* x, const double* y) noexcept nogil:
    """Keep each difference s − z of an old solution, and raise every product sz to one μ."""
    cdef const Form* form = point.form
    cdef int k, cols = form.A.cols, sides = form.sides, first = form.quantities - form.equalities
    cdef double* slack = point.side_residual
    cdef double misfit = 0, mu, half, larger
    copy(cols, x, point.primal)
    fill(sides, 0, point.s)
    fill(sides, 0, point.z)
    measure(point)
    multiply_transposed(&form.A, y, point.dual)
    axpy(cols, -1, point.dual, form.cost, point.dual)
    copy(form.A.rows, y, point.dual + cols)
    to_sides(form, point.dual, point.z)
    for k in range(sides):
        if 0 <= k + form.first_lower - form.first_upper < form.uppers or k >= form.lowers:
            point.z[k] = max(point.z[k], 0)  # the other side takes a negative dual
        misfit += min(slack[k], point.z[k]) ** 2
    misfit += dot(form.equalities, point.residual + first, point.residual + first)
    misfit += dot(form.first_lower, point.dual, point.dual)
    fill(form.first_lower, 0, point.dual)
    mu = max(T(41) * (misfit / (sides + 1)) ** T(42), T(43))
    for k in range(sides):
        half = (slack[k] - point.z[k]) / 2
        larger = fabs(half) + sqrt(half * half + mu)
        point.s[k] = larger if half > 0 else mu / larger
        point.z[k] = mu / point.s[k]
    point.s[sides], point.z[sides] = 1, mu


cdef int choose_start(Embedding* self) except -1 nogil:
    if self.run.start_y == NULL:
        return cold_start(self)
    warm_start(&self.point, self.run.start_x, self.run.start_y)
    return 0


cdef int cold_start(Embedding* self) except -1 nogil:
    plain_start(&self.point)
    if T(24):
        least_squares_start(self)
    return 0
