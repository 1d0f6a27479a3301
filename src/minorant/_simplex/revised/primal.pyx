"""The primal simplex method, with Devex pricing (Harris, 1973) and shifted bounds."""

from libc.math cimport INFINITY, fabs

from minorant._base.ending cimport OPTIMAL, STOPPED, UNBOUNDED, UNDECIDED
from minorant._base.status cimport AT_LOWER, AT_UPPER, BASIC
from minorant._kernels.vector cimport fill
from minorant._linalg.lu.storage cimport Packed
from minorant._simplex.revised.candidates cimport (
    Candidates, best_candidate, clear_candidates, relist, set_infeasibility,
)
from minorant._simplex.revised.ratio_tests cimport primal_ratio_test
from minorant._simplex.revised.rays cimport refine_column
from minorant._simplex.revised.simplex cimport (
    FAR, PERTURBATION, TOLERANCE, Breakpoint, Course, Simplex, check_limits, compute_column,
    compute_duals, compute_rho, compute_row, compute_values, draw, drop_entry, dual_infeasibility,
    entry_of, exchange, is_refactor_due, judge_progress, pivots_agree, place, primal_infeasibility,
    refactor, report_phase,
)

cdef enum:
    PATIENCE = 30  # degenerate pivots in a row before the bounds are perturbed

# Devex starts a new reference framework when a kept weight is this many times the true one.
cdef const double WEIGHT_ERROR = 10

cdef struct PrimalPivot:
    int entering
    double sign  # of its move
    Breakpoint leaving  # none if the entering variable meets its own bound first
    double element


cdef void begin_primal(Simplex* self) noexcept nogil:
    self.course.patience = PATIENCE
    start(self)


cdef int primal_simplex(Simplex* self) except -1 nogil:
    cdef PrimalPivot pivot
    cdef Course* course = &self.course
    cdef int ending
    while self.lu.total_work < self.limits.pause:
        if is_refactor_due(self) and not renew(self):
            return OPTIMAL
        pivot.entering = best_candidate(&self.candidates, &self.lu.total_work)
        if pivot.entering < 0:
            return OPTIMAL
        ending = check_limits(self)
        if ending != UNDECIDED:
            return ending
        if not choose_leaving(self, &pivot):
            if self.lu.updates == 0:
                refine_column(self, pivot.entering)
                self.entering, self.ray_sign = pivot.entering, pivot.sign
                return UNBOUNDED
            if not renew(self):
                return OPTIMAL
        elif pivot.leaving.index < 0:
            flip_bound(self, &pivot)
        else:
            take_step(self, &pivot)
            course.patience = course.patience - 1 if pivot.leaving.gap <= TOLERANCE else PATIENCE
        if course.patience == 0:
            perturb_bounds(self)
            course.patience = PATIENCE
    return STOPPED


cdef bint renew(Simplex* self) except -1 nogil:
    """False if the fresh values are so infeasible that shifts would make it another LP."""
    cdef int k
    refactor(self)
    compute_values(self)
    for k in range(self.rows):
        if primal_infeasibility(self, k) > FAR:
            return False
    compute_duals(self)
    start(self)
    judge_progress(self)
    report_phase(self, "primal simplex")
    return True


cdef void start(Simplex* self) noexcept nogil:
    """Make the values feasible by shifts, and list the attractive columns."""
    cdef int k
    for k in range(self.rows):
        if self.basic_value[k] < self.basic_lower[k] - TOLERANCE:
            shift_bound(self, k, AT_LOWER, draw(self) * PERTURBATION)
        elif self.basic_value[k] > self.basic_upper[k] + TOLERANCE:
            shift_bound(self, k, AT_UPPER, draw(self) * PERTURBATION)
    reset_framework(self)
    clear_candidates(&self.candidates, self.variables, self.devex_weights)
    for k in range(self.variables):
        set_infeasibility(&self.candidates, k, dual_infeasibility(self, k), TOLERANCE)


cdef void reset_framework(Simplex* self) noexcept nogil:
    cdef int q
    fill(self.variables, 1, self.devex_weights)
    for q in range(self.variables):
        self.is_reference[q] = self.status[q] != BASIC


cdef void shift_bound(Simplex* self, int position, int side, double room) noexcept nogil:
    """Leave this much room, relatively, between a basic value and one of its bounds."""
    cdef double value = self.basic_value[position]
    cdef int q = self.basic[position]
    room *= 1 + fabs(value)
    if side == AT_LOWER:
        self.basic_lower[position] = self.working.lower[q] = value - room
    else:
        self.basic_upper[position] = self.working.upper[q] = value + room
    self.bounds_shifted = True


cdef void perturb_bounds(Simplex* self) noexcept nogil:
    """Only those that basic variables sit on, so nothing is solved. A fixed variable is left to
    leave the basis, which it does once only."""
    cdef int k
    for k in range(self.rows):
        if self.basic_lower[k] < self.basic_upper[k]:
            if self.basic_value[k] - self.basic_lower[k] <= TOLERANCE:
                shift_bound(self, k, AT_LOWER, draw(self) * PERTURBATION)
            if self.basic_upper[k] - self.basic_value[k] <= TOLERANCE:
                shift_bound(self, k, AT_UPPER, draw(self) * PERTURBATION)


cdef inline double own_room(const Simplex* self, const PrimalPivot* pivot) noexcept nogil:
    cdef int q = pivot.entering
    cdef double bound = self.working.upper[q] if pivot.sign > 0 else self.working.lower[q]
    return fabs(bound - self.value[q])


cdef bint choose_leaving(Simplex* self, PrimalPivot* pivot) noexcept nogil:
    """False if nothing blocks, or if the updated factors have become too inaccurate to tell."""
    cdef double by_row
    pivot.sign = 1 if self.dual[pivot.entering] < 0 else -1
    compute_column(self, pivot.entering)
    while True:
        pivot.leaving = primal_ratio_test(self, pivot.sign, own_room(self, pivot))
        if pivot.leaving.index < 0:
            return own_room(self, pivot) < INFINITY
        compute_rho(self, pivot.leaving.index)
        compute_row(self)
        by_row = entry_of(self.row, pivot.entering)
        pivot.element = entry_of(self.column, pivot.leaving.index)
        if pivots_agree(self, by_row, pivot.element):
            return True
        if self.lu.updates:
            return False
        drop_entry(self.column, pivot.leaving.index)  # it is rounding error


cdef void move_along_column(Simplex* self, int variable, double step) noexcept nogil:
    cdef Packed column = self.column
    cdef int k
    self.value[variable] += step
    for k in range(column.count if step != 0 else 0):
        self.basic_value[column.index[k]] -= step * column.values[k]


cdef void flip_bound(Simplex* self, const PrimalPivot* pivot) noexcept nogil:
    move_along_column(self, pivot.entering, pivot.sign * own_room(self, pivot))
    place(self, pivot.entering, AT_UPPER if pivot.sign > 0 else AT_LOWER)
    set_infeasibility(&self.candidates, pivot.entering, 0, TOLERANCE)
    self.pivots += 1


cdef double reference_weight(Simplex* self, int entering) noexcept nogil:
    """The square of the entering edge's length, in the variables of the framework."""
    cdef Packed column = self.column
    cdef double weight = self.is_reference[entering]
    cdef int k
    for k in range(column.count):
        weight += self.is_reference[self.basic[column.index[k]]] * column.values[k] ** 2
    return max(weight, 1)


cdef void update_columns(Simplex* self, double step, double weight) noexcept nogil:
    """Duals fall by step·row, and a weight rises to row²·weight."""
    cdef Packed row = self.row
    cdef Candidates candidates = self.candidates
    cdef int k, q
    for k in range(row.count):
        q = row.index[k]
        self.dual[q] -= step * row.values[k]
        self.devex_weights[q] = max(self.devex_weights[q], weight * row.values[k] ** 2)
        set_infeasibility(&candidates, q, dual_infeasibility(self, q), TOLERANCE)
    self.candidates = candidates


cdef int take_step(Simplex* self, const PrimalPivot* pivot) except -1 nogil:
    cdef int position = pivot.leaving.index, entering = pivot.entering
    cdef int leaving = self.basic[position]
    cdef int side = AT_LOWER if pivot.sign * pivot.element > 0 else AT_UPPER
    cdef double weight = reference_weight(self, entering)
    cdef bint has_drifted = self.devex_weights[entering] > WEIGHT_ERROR * weight
    if pivot.leaving.gap < 0 and self.basic_lower[position] < self.basic_upper[position]:
        shift_bound(self, position, side, 0)  # a step backwards would make other values infeasible
    move_along_column(self, entering, pivot.sign * max(pivot.leaving.gap, 0) / pivot.leaving.rate)
    self.basic_value[position] = self.value[entering]
    self.dual[leaving] = -self.dual[entering] / pivot.element
    weight /= pivot.element * pivot.element
    update_columns(self, -self.dual[leaving], weight)
    place(self, leaving, side)
    exchange(self, position, entering, pivot.element)
    self.devex_weights[leaving] = max(weight, 1)
    set_infeasibility(&self.candidates, entering, 0, TOLERANCE)
    set_infeasibility(&self.candidates, leaving, 0, TOLERANCE)
    if has_drifted:
        reset_framework(self)
        relist(&self.candidates, &self.lu.total_work)
    return 0
