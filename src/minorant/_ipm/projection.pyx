"""Finite termination by projection onto the optimal face (Mehrotra and Ye, 1993).

Of each pair (s, z) the member that is vanishing is set to zero. That leaves small residuals, and
the last Newton system removes them: its weights z/s already tell the two kinds of pair apart, so
the correction falls almost wholly on the members that stay. A few such sweeps reach rounding level.
"""

from libc.math cimport INFINITY

from minorant._base.arena cimport zeros
from minorant._base.precision cimport ROUNDING
from minorant._ipm.iterate cimport Iterate, copy_iterate, measure, new_iterate, shift, submit
from minorant._ipm.kkt cimport KKT, new_kkt_solution, solve_kkt
from minorant._ipm.run cimport Run
from minorant._kernels.pairs cimport close_pairs
from minorant._linalg.form cimport Form

# Sweeps end at rounding level, or when one gains less than this: an iteration is then cheaper.
cdef const double SWEEP_GAIN = 0.3
cdef const int MAX_SWEEPS = 8


cdef int new_projection(Projection* self, Run* run) except -1 nogil:
    new_iterate(&self.point, run)
    new_kkt_solution(&self.solution, run)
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


cdef bint project_onto_face(
    Projection* self, Run* run, KKT* kkt, const Iterate* start, double limit
) except -1 nogil:
    cdef Iterate* point = &self.point
    cdef const double* change = self.no_change
    cdef double before, error = INFINITY
    cdef int _
    if start != point:
        copy_iterate(start, point)
    for _ in range(MAX_SWEEPS):
        close_pairs(run.form.sides, change, kkt.s, kkt.z, point.s, point.z)
        put_on_bounds(point)
        measure(point)
        before = error
        error = max(point.primal_error / point.primal_size, point.dual_error / point.dual_size)
        if error <= ROUNDING or not error < SWEEP_GAIN * before:
            break
        solve_kkt(kkt, self.no_change, point, False, self.solution)
        shift(point, 1, 1, self.solution.move)
        change = self.solution.a
    return error <= limit and submit(point, run, True) <= run.tol
