"""An early ending for dense problems whose optimal face is a single vertex.

After a few iterations the weights z/s name nearly the right vertex, which is the exact optimum of
a problem shifted to the iterate's s and z. Shifting it back, as t goes from 1 to 0, takes one pivot
each time a slack or a dual meets a bound.
"""

from libc.math cimport INFINITY

from minorant._kernels.arena cimport doubles
from minorant._kernels.tableau cimport Peak, largest_ratio
from minorant._kernels.vector cimport axpy, fill, smallest
from minorant._kernels.watch cimport expired
from minorant._methods.basis cimport Basis, Side, flip, load_rates, new_basis, pivot
from minorant._methods.form cimport Form
from minorant._methods.guess cimport guess_vertex, new_guess
from minorant._methods.iterate cimport Iterate
from minorant._methods.run cimport Run, propose

include "../thresholds.pxi"

cdef struct Event:  # a value meets a bound
    Track* track
    Py_ssize_t entry
    bint far  # the bound is the one that it is not measured from
    double urgency  # the larger, the sooner; 0 if it never happens


cdef bint has_cheap_pivots(const Form* form) noexcept nogil:
    cdef Py_ssize_t count = form.A.lines.count, length = form.A.lines.length
    return (
        not form.A.is_sparse and 0 < count * length <= TABLEAU_ENTRIES
        and length <= TABLEAU_ASPECT * (count + VECTOR_LINES)
    )


cdef int new_track(Track* self, Side* side, bint boxed, Run* run) except -1 nogil:
    self.side, self.boxed = side, boxed
    self.exempt = doubles(run.arena, side.count)
    self.room = doubles(run.arena, side.count)
    self.headroom = doubles(run.arena, side.count) if boxed else NULL
    return 0


cdef int new_vertex(Vertex* self, Run* run) except -1 nogil:
    self.run = run
    new_basis(&self.basis, run.form, run.arena)
    new_guess(&self.guess, &self.basis, run.watch, run.arena)
    new_track(&self.slacks, self.basis.slacks, run.form.uppers > 0, run)
    return new_track(&self.duals, self.basis.duals, False, run)


cdef bint finish_at_vertex(Vertex* self, const Iterate* start, double limit) except -1 nogil:
    return (
        guess_vertex(&self.guess, start)
        and start_track(&self.slacks, &self.basis)
        and start_track(&self.duals, &self.basis)
        and follow_path(self)
        and smallest(self.duals.side.count, self.duals.room) > UNIQUE_DUAL  # else others tie
        and submit(&self.basis, self.run) <= limit
    )


cdef bint start_track(Track* self, const Basis* basis) noexcept nogil:
    """False if the guess leaves a free column on a bound, or an equality off it."""
    cdef Side* side = self.side
    cdef int k
    cdef double share
    for k in range(side.count):
        share = side.share[side.quantity[k]]
        if share == 0:
            return False
        self.exempt[k] = INFINITY if share == INFINITY else 0
        side.slope[k] = 0 if share == INFINITY else share - side.value[k]
        if share < INFINITY and not (self.boxed and basis.range[side.quantity[k]] < INFINITY):
            side.slope[k] = max(side.slope[k], LEAST_SLOPE * share)
    return True


cdef inline Event sooner(Event event, Track* track, bint far, Peak peak) noexcept nogil:
    return Event(track, peak.index, far, peak.value) if peak.value > event.urgency else event


cdef Event first_crossing(Track* self, const Basis* basis, Event event) noexcept nogil:
    """As t falls. The urgency is the t at which it happens."""
    cdef const Side* side = self.side
    cdef int k, n = side.count
    axpy(n, 1, self.exempt, side.value, self.room)
    event = sooner(
        event, self, False, largest_ratio(n, -1, self.room, VERTEX_ZERO, side.slope, 0, side.slope)
    )
    if not self.boxed:
        return event
    for k in range(n):
        self.headroom[k] = basis.range[side.quantity[k]] - side.value[k]
    return sooner(
        event, self, True,
        largest_ratio(n, -1, self.headroom, VERTEX_ZERO, side.slope, 0, side.slope),
    )


cdef Event first_block(Track* self, double t) noexcept nogil:
    """As the values move at their rates. The urgency is the inverse of the step."""
    cdef const Side* side = self.side
    cdef Event event = sooner(Event(self, 0, False, 0), self, False, largest_ratio(
        side.count, side.falls, side.rates, LEAST_TABLEAU_PIVOT, self.room, t, side.slope
    ))
    if not self.boxed:
        return event
    return sooner(event, self, True, largest_ratio(
        side.count, -side.falls, side.rates, LEAST_TABLEAU_PIVOT, self.headroom, -t, side.slope
    ))


cdef bint resolve(Vertex* self, Event crossing) noexcept nogil:
    """Hold the value at its bound, and let its partner rise until something blocks that."""
    cdef Basis* basis = &self.basis
    cdef Side* side = crossing.track.side
    cdef bint is_dual = crossing.track == &self.duals
    if crossing.far:
        flip(basis, side, crossing.entry)
    load_rates(basis, side, crossing.entry)
    cdef Event block = first_block(&self.slacks if is_dual else &self.duals, crossing.urgency)
    if is_dual and block.urgency < 1 / basis.range[side.quantity[crossing.entry]]:
        flip(basis, side, crossing.entry)
        return True
    if block.urgency == 0:
        return False
    if block.far:
        flip(basis, block.track.side, block.entry)
        block.track.side.rates[block.entry] *= -1
    load_rates(basis, block.track.side, block.entry)
    if side == &basis.short:
        pivot(basis, crossing.entry, block.entry)
    else:
        pivot(basis, block.entry, crossing.entry)
    return True


cdef bint follow_path(Vertex* self) except -1 nogil:
    cdef Event crossing
    cdef int moves, spare = min(self.basis.long.count, SPARE_PIVOTS)
    for moves in range(1, PIVOTS_PER_LINE * self.basis.short.count + spare):
        crossing = first_crossing(&self.slacks, &self.basis, Event(NULL, 0, False, 0))
        crossing = first_crossing(&self.duals, &self.basis, crossing)
        if crossing.urgency == 0:
            return True
        if not resolve(self, crossing):
            return False
        if moves % DEFERRED_PIVOTS == 0 and expired(self.run.watch):
            return False
    return False


cdef double submit(Basis* basis, Run* run) noexcept nogil:
    """The shares have served, and lend their memory."""
    cdef const Side* slacks = basis.slacks
    cdef const Side* duals = basis.duals
    cdef double* primal = basis.bound
    cdef double* dual = duals.share
    cdef int k, q
    fill(run.form.quantities, 0, dual)
    for k in range(slacks.count):
        q = slacks.quantity[k]
        primal[q] += basis.sign[q] * slacks.value[k]
    for k in range(duals.count):
        q = duals.quantity[k]
        dual[q] = basis.sign[q] * duals.value[k]
    return propose(run, primal, dual, True)
