"""Projection onto the optimal face.

Of each pair (s, z) the member that is vanishing is set to zero. That leaves small residuals, and
the last Newton system removes them: its weights z/s already tell the two kinds of pair apart, so
the correction falls almost wholly on the members that stay. A few such sweeps reach rounding level.
"""

from libc.math cimport INFINITY

from minorant._kernels.arena cimport zeros
from minorant._kernels.pairs cimport close_pairs
from minorant._methods.equations cimport Equations, new_response, respond
from minorant._methods.form cimport Form
from minorant._methods.iterate cimport Iterate, copy_iterate, measure, new_iterate, shift, submit
from minorant._methods.run cimport Run

include "../thresholds.pxi"


cdef int new_face(Face* self, Run* run) except -1 nogil:
    new_iterate(&self.point, run)
    new_response(&self.response, run)
    self.no_change = zeros(run.arena, run.form.sides)
    return 0


cdef void put_on_bounds(Iterate* point) noexcept nogil:
    cdef const Form* form = point.form
    cdef int k
    for k in range(form.A.cols - form.first_lower):
        if point.s[k] == 0:
            point.primal[form.first_lower + k] = form.bound[k]
    for k in range(form.lowers, form.lowers + form.A.cols - form.first_upper):
        if point.s[k] == 0:
            point.primal[form.first_upper + k - form.lowers] = -form.bound[k]


cdef bint finish_on_face(
    Face* self, Run* run, Equations* equations, const Iterate* start, double limit
) except -1 nogil:
    cdef Iterate* point = &self.point
    cdef const double* change = self.no_change
    cdef double before, error = INFINITY
    cdef int _
    copy_iterate(start, point)
    for _ in range(MAX_SWEEPS):
        close_pairs(run.form.sides, change, equations.s, equations.z, point.s, point.z)
        put_on_bounds(point)
        measure(point)
        before = error
        error = max(point.primal_error / point.primal_size, point.dual_error / point.dual_size)
        if error <= FACE_EXACT or not error < SWEEP_GAIN * before:
            break
        respond(equations, self.no_change, point, False, self.response)
        shift(point, 1, 1, self.response.move)
        change = self.response.a
    return error <= limit and submit(point, run, True) <= limit
