"""An early ending for dense problems whose optimal face is a single vertex.

After a few iterations the weights z/s name nearly the right vertex, which is the exact optimum of
a problem shifted to the iterate's s and z. Shifting it back, as t goes from 1 to 0, takes one pivot
each time a slack or a dual passes through zero.
"""

from libc.math cimport INFINITY

from minorant._kernels.arena cimport Mark, doubles, rewind, zeros
from minorant._kernels.cholesky cimport PADDING, round_up
from minorant._kernels.tableau cimport largest_ratio
from minorant._kernels.vector cimport axpy, smallest
from minorant._kernels.watch cimport expired
from minorant._methods.basis cimport Basis, Side, guess_basis, line, load_column, pivot
from minorant._methods.form cimport Form
from minorant._methods.iterate cimport Iterate
from minorant._methods.run cimport Run

include "../thresholds.pxi"

cdef struct Track:  # one side along the path: value + t·slope >= 0
    Side* side
    double* exempt  # ∞ where the value may have either sign, else 0
    double* room  # value + exempt
    double* work


cdef bint has_cheap_pivots(const Form* form) noexcept nogil:
    cdef Py_ssize_t count = form.A.lines.count, length = form.A.lines.length
    return (
        not form.A.is_sparse and 0 < count * length <= TABLEAU_ENTRIES
        and length <= TABLEAU_ASPECT * (count + 10)
    )


cdef bint finish_at_vertex(Run* run, const Iterate* start, double limit) except -1 nogil:
    cdef Mark mark = run.arena.top
    cdef Basis basis
    cdef Track short, long
    cdef Track* duals = &short if run.form.A.by_columns else &long
    cdef Track* slacks = &long if run.form.A.by_columns else &short
    cdef bint found = (
        guess_basis(&basis, run, start)
        and start_track(&short, &basis.short, run)
        and start_track(&long, &basis.long, run)
        and follow_path(&basis, &short, &long, run)
        and smallest(duals.side.count, duals.room) > UNIQUE_DUAL  # else other points tie with it
        and submit(&basis, slacks.side, duals.side, run) <= limit
    )
    rewind(run.arena, mark)
    return found


cdef bint start_track(Track* self, Side* side, Run* run) except -1 nogil:
    """False if the guess leaves a free column on a bound, or an equality off it."""
    cdef int k
    cdef double share
    self.side = side
    self.exempt = doubles(run.arena, side.count)
    self.room = doubles(run.arena, side.count)
    self.work = doubles(run.arena, round_up(side.count, PADDING))
    for k in range(side.count):
        share = side.share[side.quantity[k]]
        if share == 0:
            return False
        self.exempt[k] = INFINITY if share == INFINITY else 0
        side.slope[k] = 0 if share == INFINITY else max(share - side.value[k], LEAST_SLOPE * share)
    return True


cdef Py_ssize_t first_zero(Track* self, double* t) noexcept nogil:
    """The value that reaches zero first as t falls. t is 0 if none does."""
    cdef const Side* side = self.side
    axpy(side.count, 1, self.exempt, side.value, self.room)
    return largest_ratio(
        side.count, -1, self.room, VERTEX_ZERO, side.slope, 0, side.slope, self.work, t
    )


cdef Py_ssize_t blocking(Track* self, double sign, const double* rates, double t) noexcept nogil:
    """The value that falls to zero first at sign·rates, or −1."""
    cdef double ratio
    cdef Py_ssize_t found = largest_ratio(
        self.side.count, sign, rates, LEAST_TABLEAU_PIVOT, self.room, t, self.side.slope,
        self.work, &ratio,
    )
    return found if ratio > 0 else -1


cdef bint follow_path(Basis* basis, Track* short, Track* long, Run* run) except -1 nogil:
    cdef double* column = doubles(run.arena, basis.short.count)
    cdef Py_ssize_t i, k, _
    cdef double short_t, long_t
    for _ in range(<int>(PIVOTS_PER_LINE * basis.short.count) + SPARE_PIVOTS):
        i, k = first_zero(short, &short_t), first_zero(long, &long_t)
        if short_t == 0 and long_t == 0:
            return True
        if short_t > long_t:
            k = blocking(long, 1, line(basis, i), short_t)
        if k < 0:
            return False
        load_column(basis, k, column)
        if short_t <= long_t:
            i = blocking(short, -1, column, long_t)
        if i < 0 or expired(run.watch):
            return False
        pivot(basis, i, k, column)
    return False


cdef double submit(Basis* basis, const Side* slacks, const Side* duals, Run* run) except -1 nogil:
    cdef double* primal = basis.bound
    cdef double* dual = zeros(run.arena, run.form.quantities)
    cdef int k, q
    for k in range(slacks.count):
        q = slacks.quantity[k]
        primal[q] += basis.sign[q] * slacks.value[k]
    for k in range(duals.count):
        q = duals.quantity[k]
        dual[q] = basis.sign[q] * duals.value[k]
    return run.referee.judge_point(run.referee.context, primal, dual + run.form.A.cols, True)
