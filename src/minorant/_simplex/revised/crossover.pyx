"""Crossover from an interior point to a basis (Megiddo, 1991; Bixby and Saltzman, 1994).

A crash basis takes as many as it can of the variables that lie between their bounds. Dual pushes
then take the duals of the other basic variables to zero, and primal pushes take the remaining
superbasic variables to a bound. Each push is at most one pivot, and keeps an optimal point optimal.
"""

from libc.math cimport INFINITY, fabs

from minorant._base.ending cimport UNDECIDED
from minorant._base.status cimport AT_LOWER, AT_UPPER, AT_ZERO, BASIC
from minorant._simplex.revised.primal cimport move_along_column
from minorant._simplex.revised.ratio_tests cimport dual_ratio_test, primal_ratio_test
from minorant._simplex.revised.simplex cimport (
    FAR, TOLERANCE, Breakpoint, Simplex, Trail, check_limits, compute_column, compute_rho,
    compute_row, entry_of, exchange, is_refactor_due, place, prepare_to_enter, prepare_to_leave,
    refactor, report_phase, restore_bounds, restore_costs, set_basis, spread_values, update_duals,
)

# The crash leaves a column with a smaller pivot to the pushes, whose ratio test chooses better.
cdef const double CRASH_PIVOT = 1e-3
# A push ignores smaller entries. The simplex method mends the little that this costs.
cdef const double PUSH_PIVOT = 1e-6
# A value this near its bound is on it, and a dual this small is zero.
cdef const double ZERO = 1e-11


cdef int cross_over(Simplex* self) except -1 nogil:
    cdef double tolerance = self.pivot_tolerance
    self.repairs, self.trail, self.course.has_stalled = 0, Trail(0, 0, 0, 0), False
    restore_costs(self)
    restore_bounds(self)
    crash(self)
    self.pivot_tolerance = PUSH_PIVOT
    cdef int ending = push_duals(self)
    if ending == UNDECIDED:
        ending = push_values(self, FAR)
    self.pivot_tolerance = tolerance
    return ending


cdef int push_off_zero(Simplex* self) except -1 nogil:
    return push_values(self, INFINITY)


cdef int classify(Simplex* self, int q) noexcept nogil:
    """Of the distance to a bound and the dual on it, make the smaller zero."""
    cdef double lower = self.working.lower[q], upper = self.working.upper[q]
    cdef double value = self.value[q], dual = self.dual[q]
    cdef int side = AT_LOWER if value - lower <= upper - value else AT_UPPER
    cdef double distance = value - lower if side == AT_LOWER else upper - value
    if lower < upper and (1 - side) * dual < max(distance, ZERO):
        dual = 0
    self.dual[q] = dual if fabs(dual) > ZERO else 0
    if lower < upper and dual == 0 and distance > ZERO * (1 + fabs(value)):
        return BASIC
    self.value[q] = lower if side == AT_LOWER else upper
    return side


cdef int crash(Simplex* self) except -1 nogil:
    """Until the pushes end, a variable that is AT_ZERO may be anywhere between its bounds."""
    cdef signed char* wanted = <signed char*>self.devex_weights  # which pricing sets afresh
    cdef int q
    for q in range(self.variables):
        wanted[q] = classify(self, q)
    set_basis(self, wanted, CRASH_PIVOT)
    if self.lu.L_rows.used > self.rows:  # much of it is fill in rows that logicals have then taken
        refactor(self)
    arrange_point(self)
    return 0


cdef inline void rest(Simplex* self, int q) noexcept nogil:
    """Make a variable nonbasic where it is."""
    if self.value[q] <= self.working.lower[q] or self.working.lower[q] == self.working.upper[q]:
        place(self, q, AT_LOWER)
    elif self.value[q] >= self.working.upper[q]:
        place(self, q, AT_UPPER)
    else:
        self.status[q], self.direction[q] = AT_ZERO, 0


cdef void arrange_point(Simplex* self) noexcept nogil:
    cdef int k, q
    for q in range(self.variables):
        if self.status[q] != BASIC:
            rest(self, q)
    for k in range(self.rows):
        q = self.basic[k]
        self.basic_lower[k], self.basic_upper[k] = self.working.lower[q], self.working.upper[q]
        self.basic_value[k], self.direction[q] = self.value[q], 0


cdef int prepare_push(Simplex* self, const char* phase) except -1 nogil:
    """The point is kept, not solved for: a basis on the way may be too ill-conditioned for that."""
    cdef int repairs = self.repairs
    if is_refactor_due(self):
        spread_values(self)
        refactor(self)
        if self.repairs > repairs:
            arrange_point(self)
        report_phase(self, phase)
    return check_limits(self)


cdef int push_duals(Simplex* self) except -1 nogil:
    cdef int position, ending
    for position in range(self.rows):
        if self.dual[self.basic[position]] != 0:
            ending = prepare_push(self, "dual push")
            if ending != UNDECIDED:
                return ending
            push_dual(self, position)
    return UNDECIDED


cdef int push_dual(Simplex* self, int position) except -1 nogil:
    cdef int flips, leaving = self.basic[position]
    cdef double dual = self.dual[leaving], sign = 1 if dual > 0 else -1, step = fabs(dual)
    compute_rho(self, position)
    compute_row(self)
    cdef Breakpoint entering = dual_ratio_test(self, sign, 0, &flips)
    cdef double element = 0
    if entering.index >= 0 and entering.gap < step * entering.rate - TOLERANCE:
        element = prepare_to_enter(self, entering.index)
    if fabs(element) < PUSH_PIVOT / 2:
        update_duals(self, dual)
        self.dual[leaving] = 0
        return 0
    step = max(entering.gap, 0) / entering.rate
    update_duals(self, sign * step)
    self.dual[leaving] -= sign * step
    self.value[leaving] = self.basic_value[position]
    self.basic_value[position] = self.value[entering.index]
    rest(self, leaving)
    return exchange(self, position, entering.index, element)


cdef int push_values(Simplex* self, double far) except -1 nogil:
    """To the nearer bound, or to zero if both are this far from it."""
    cdef int q, ending
    cdef double lower, upper, value
    for q in range(self.variables):
        if self.status[q] != AT_ZERO:
            continue
        lower, upper, value = self.working.lower[q], self.working.upper[q], self.value[q]
        if lower <= -far and upper >= far:
            lower = upper = 0
        elif lower <= -far or upper >= far > lower:
            lower = upper = upper if lower <= -far else lower
        if value != lower:
            ending = prepare_push(self, "primal push")
            if ending != UNDECIDED:
                return ending
            if self.status[q] == AT_ZERO:
                push_value(self, q, lower if value - lower <= upper - value else upper)
    return UNDECIDED


cdef int push_value(Simplex* self, int q, double target) except -1 nogil:
    cdef double distance = fabs(target - self.value[q])
    cdef double sign = 1 if target > self.value[q] else -1
    compute_column(self, q)
    cdef Breakpoint leaving = primal_ratio_test(self, sign, distance)
    if leaving.index < 0:
        move_along_column(self, q, sign * distance)
        self.value[q] = target
        rest(self, q)
        return 0
    cdef double element = entry_of(self.column, leaving.index)
    move_along_column(self, q, sign * max(leaving.gap, 0) / leaving.rate)
    self.basic_value[leaving.index] = self.value[q]
    place(self, self.basic[leaving.index], AT_LOWER if sign * element > 0 else AT_UPPER)
    prepare_to_leave(self, leaving.index)
    return exchange(self, leaving.index, q, element)
