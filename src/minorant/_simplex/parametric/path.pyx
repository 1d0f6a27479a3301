"""Crossover for dense problems, by the parametric self-dual simplex method (Dantzig, 1963).

After a few iterations the weights z/s name nearly the right vertex, which is the exact optimum of
a problem shifted to the iterate's s and z. Shifting it back, as t goes from 1 to 0, takes one pivot
each time a slack or a dual meets a bound.
"""

from libc.math cimport INFINITY
from libc.string cimport memset

from minorant._base.arena cimport Arena, doubles
from minorant._base.status cimport AT_LOWER, AT_UPPER, BASIC
from minorant._base.watch cimport Watch, expired
from minorant._kernels.pivoting cimport Peak, largest_ratio
from minorant._kernels.vector cimport axpy, fill
from minorant._linalg.form cimport Form
from minorant._simplex.parametric.crash cimport crash_tableau, new_crash
from minorant._simplex.parametric.tableau cimport (
    DEFERRED_PIVOTS, LEAST_TABLEAU_PIVOT, Border, Tableau, flip, load_alpha, new_tableau, pivot,
)

# More pivots than this cost more than the iterations that they save.
cdef const int PIVOTS_PER_LINE = 3
cdef const int SPARE_PIVOTS = 400
# Every value rises with t by at least this share of the iterate's, so that it has one zero.
cdef const double LEAST_SLOPE = 0.1
# A value above minus this is zero.
cdef const double VERTEX_ZERO = 1e-12

cdef struct Event:  # a value meets a bound
    Track* track
    Py_ssize_t entry
    bint is_opposite  # the bound is the one that it is not measured from
    double nearness  # the larger, the sooner; 0 if it never happens


cdef int new_track(Track* self, Border* border, bint boxed, Arena* arena) except -1 nogil:
    self.border, self.boxed = border, boxed
    self.exempt = doubles(arena, border.count)
    self.room = doubles(arena, border.count)
    self.headroom = doubles(arena, border.count) if boxed else NULL
    return 0


cdef int new_parametric(
    Parametric* self, const Form* form, Arena* arena, Watch* watch
) except -1 nogil:
    self.watch = watch
    new_tableau(&self.tableau, form, arena)
    new_crash(&self.crash, &self.tableau, watch, arena)
    # The crash sets these two afresh, and nothing reads them once the vertex is found.
    self.primal, self.dual = self.tableau.bound, self.tableau.duals.interior
    new_track(&self.slacks, self.tableau.slacks, form.uppers > 0, arena)
    return new_track(&self.duals, self.tableau.duals, False, arena)


cdef bint find_vertex(Parametric* self, const double* s, const double* z) except -1 nogil:
    self.pivots = 0
    if not (
        crash_tableau(&self.crash, s, z)
        and start_track(&self.slacks, &self.tableau)
        and start_track(&self.duals, &self.tableau)
        and parametric_simplex(self)
    ):
        return False
    read_vertex(self)
    return True


cdef bint start_track(Track* self, const Tableau* tableau) noexcept nogil:
    """False if the crash leaves a free column on a bound, or an equality off it."""
    cdef Border* border = self.border
    cdef int k
    cdef double interior
    cdef bint is_boxed
    for k in range(border.count):
        interior = border.interior[border.variable[k]]
        if interior == 0:
            return False
        self.exempt[k] = INFINITY if interior == INFINITY else 0
        border.slope[k] = 0 if interior == INFINITY else interior - border.value[k]
        is_boxed = self.boxed and tableau.range[border.variable[k]] < INFINITY
        if interior < INFINITY and not is_boxed:
            border.slope[k] = max(border.slope[k], LEAST_SLOPE * interior)
    return True


cdef inline Event sooner(Event event, Track* track, bint far, Peak peak) noexcept nogil:
    return Event(track, peak.index, far, peak.value) if peak.value > event.nearness else event


cdef Event next_breakpoint(Track* self, const Tableau* tableau, Event event) noexcept nogil:
    """As t falls. `nearness` is the t at which it happens."""
    cdef const Border* border = self.border
    cdef int k, n = border.count
    axpy(n, 1, self.exempt, border.value, self.room)
    event = sooner(
        event, self, False,
        largest_ratio(n, -1, self.room, VERTEX_ZERO, border.slope, 0, border.slope),
    )
    if not self.boxed:
        return event
    for k in range(n):
        self.headroom[k] = tableau.range[border.variable[k]] - border.value[k]
    return sooner(
        event, self, True,
        largest_ratio(n, -1, self.headroom, VERTEX_ZERO, border.slope, 0, border.slope),
    )


cdef Event ratio_test(Track* self, double t) noexcept nogil:
    """As the values move along `alpha`. `nearness` is the inverse of the step."""
    cdef const Border* border = self.border
    cdef Event event = sooner(Event(self, 0, False, 0), self, False, largest_ratio(
        border.count, border.falls, border.alpha, LEAST_TABLEAU_PIVOT, self.room, t, border.slope
    ))
    if not self.boxed:
        return event
    return sooner(event, self, True, largest_ratio(
        border.count, -border.falls, border.alpha, LEAST_TABLEAU_PIVOT, self.headroom, -t,
        border.slope,
    ))


cdef bint resolve(Parametric* self, Event breakpoint) noexcept nogil:
    """Hold the value at its bound, and let its complement rise until something blocks that."""
    cdef Tableau* tableau = &self.tableau
    cdef Border* border = breakpoint.track.border
    cdef bint is_dual = breakpoint.track == &self.duals
    if breakpoint.is_opposite:
        flip(tableau, border, breakpoint.entry)
    load_alpha(tableau, border, breakpoint.entry)
    cdef Event block = ratio_test(&self.slacks if is_dual else &self.duals, breakpoint.nearness)
    if is_dual and block.nearness < 1 / tableau.range[border.variable[breakpoint.entry]]:
        flip(tableau, border, breakpoint.entry)
        return True
    if block.nearness == 0:
        return False
    if block.is_opposite:
        flip(tableau, block.track.border, block.entry)
        block.track.border.alpha[block.entry] *= -1
    load_alpha(tableau, block.track.border, block.entry)
    if border == &tableau.short:
        pivot(tableau, breakpoint.entry, block.entry)
    else:
        pivot(tableau, block.entry, breakpoint.entry)
    return True


cdef bint parametric_simplex(Parametric* self) except -1 nogil:
    cdef Event breakpoint
    cdef int moves, spare = min(self.tableau.long.count, SPARE_PIVOTS)
    for moves in range(1, PIVOTS_PER_LINE * self.tableau.short.count + spare):
        breakpoint = next_breakpoint(&self.slacks, &self.tableau, Event(NULL, 0, False, 0))
        breakpoint = next_breakpoint(&self.duals, &self.tableau, breakpoint)
        if breakpoint.nearness == 0:
            return True
        if not resolve(self, breakpoint):
            return False
        self.pivots += 1
        if moves % DEFERRED_PIVOTS == 0 and expired(self.watch):
            return False
    return False


cdef void read_vertex(Parametric* self) noexcept nogil:
    cdef const Tableau* tableau = &self.tableau
    cdef const Border* slacks = tableau.slacks
    cdef const Border* duals = tableau.duals
    cdef int k, q
    fill(tableau.form.variables, 0, self.dual)
    for k in range(slacks.count):
        q = slacks.variable[k]
        self.primal[q] += tableau.sign[q] * slacks.value[k]
    for k in range(duals.count):
        q = duals.variable[k]
        self.dual[q] = tableau.sign[q] * duals.value[k]


cdef void read_statuses(const Parametric* self, signed char* status) noexcept nogil:
    cdef const Tableau* tableau = &self.tableau
    cdef int k, q, first_equality = tableau.form.variables - tableau.form.equalities
    memset(status, BASIC, tableau.form.variables)
    for k in range(tableau.duals.count):
        q = tableau.duals.variable[k]
        status[q] = AT_LOWER if tableau.sign[q] > 0 else AT_UPPER
        if q >= first_equality and self.dual[q] < 0:
            status[q] = AT_UPPER
