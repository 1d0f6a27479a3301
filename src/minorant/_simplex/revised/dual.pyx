"""The dual simplex method, with steepest-edge pricing (Forrest and Goldfarb, 1992) and with cost
shifting and perturbation against degeneracy (Koberstein, 2005).
"""

from libc.math cimport INFINITY, fabs

from minorant._base.ending cimport CUTOFF, INFEASIBLE, OPTIMAL, STOPPED, UNDECIDED
from minorant._base.status cimport AT_LOWER, AT_UPPER, BASIC
from minorant._kernels.vector cimport dot
from minorant._linalg.lu.solves cimport add_by_rows, ftran
from minorant._linalg.lu.storage cimport Packed, clear, scatter
from minorant._simplex.revised.candidates cimport (
    Candidates, best_candidate, clear_candidates, set_infeasibility,
)
from minorant._simplex.revised.ratio_tests cimport dual_ratio_test
from minorant._simplex.revised.rays cimport refine_rho
from minorant._simplex.revised.simplex cimport (
    DUAL_PHASE_TWO, FAR, PERTURBATION, TOLERANCE, Breakpoint, Course, Simplex, check_limits,
    compute_column, compute_duals, compute_rho, compute_row, compute_values, draw, drop_entry,
    dual_infeasibility, entry_of, exchange, is_refactor_due, judge_progress, pivots_agree, place,
    primal_infeasibility, refactor, report_phase, update_duals, working_objective,
)
from minorant._simplex.revised.split_matrix cimport column_of

cdef enum:
    # Perturbing costs a clean-up, so it waits for this many degenerate pivots. It is repeated after
    # this many in a row.
    FIRST_PATIENCE = 20
    LATER_PATIENCE = 200
    # For one pivot. In a new basis every weight may be wrong, and each takes a solve to mend.
    MOST_PRICINGS = 4

# A row is priced again if its kept weight was below this share of the true one.
cdef const double WEIGHT_ERROR = 0.25
cdef const double LEAST_WEIGHT = 1e-4

cdef struct DualPivot:
    int position
    double sign  # 1 if the leaving variable is above its upper bound, −1 if below its lower one
    Breakpoint entering
    int flips
    double element


cdef void begin_dual(Simplex* self) noexcept nogil:
    self.course.patience, self.course.is_perturbed = FIRST_PATIENCE, False
    start(self, False)


cdef int dual_simplex(Simplex* self, const char* phase) except -1 nogil:
    cdef DualPivot pivot
    cdef Course* course = &self.course
    cdef int ending
    while self.lu.total_work < self.limits.pause:
        if is_refactor_due(self):
            renew(self, phase)
        if not choose_leaving(self, &pivot):
            return OPTIMAL
        if course.objective > self.limits.cutoff and course.phase == DUAL_PHASE_TWO:
            return CUTOFF
        ending = check_limits(self)
        if ending != UNDECIDED:
            return ending
        if not choose_entering(self, &pivot):
            if self.lu.updates == 0:
                refine_rho(self, pivot.position)
                self.ray_sign = -pivot.sign
                return INFEASIBLE
            renew(self, phase)
            continue
        take_step(self, &pivot)
        if pivot.entering.gap <= TOLERANCE:
            course.patience -= 1
        elif course.is_perturbed:
            course.patience = LATER_PATIENCE
        if course.patience == 0:
            perturb_costs(self)
            course.patience, course.is_perturbed = LATER_PATIENCE, True
    return STOPPED


cdef int renew(Simplex* self, const char* phase) except -1 nogil:
    refactor(self)
    compute_duals(self)
    start(self, True)
    judge_progress(self)
    return report_phase(self, phase)


cdef void start(Simplex* self, bint values_are_stale) noexcept nogil:
    """Make the duals feasible, by flips or else by shifts, and list the infeasible rows."""
    cdef int k
    if flip_for_duals(self) or values_are_stale:
        compute_values(self)
    for k in range(self.variables):
        if dual_infeasibility(self, k) > TOLERANCE:
            shift_cost(self, k, self.direction[k] * draw(self) * PERTURBATION - self.dual[k])
    if self.limits.cutoff < INFINITY:
        self.course.objective = working_objective(self)
    clear_candidates(&self.candidates, self.rows, self.edge_weights)
    for k in range(self.rows):
        set_infeasibility(&self.candidates, k, primal_infeasibility(self, k), TOLERANCE)


cdef bint flip_for_duals(Simplex* self) noexcept nogil:
    cdef int q
    cdef bint moved = False
    for q in range(self.variables):
        if dual_infeasibility(self, q) > TOLERANCE and self.status[q] != BASIC:
            if self.working.upper[q] - self.working.lower[q] < FAR:
                place(self, q, AT_LOWER if self.dual[q] > 0 else AT_UPPER)
                moved = True
    return moved


cdef inline void shift_cost(Simplex* self, int variable, double change) noexcept nogil:
    self.working.cost[variable] += change
    self.dual[variable] += change
    self.course.objective += change * self.value[variable]
    self.costs_shifted = True


cdef void perturb_costs(Simplex* self) noexcept nogil:
    """Only those of nonbasic variables, and away from their breakpoints, so nothing is solved."""
    cdef int q
    cdef double size
    for q in range(self.variables):
        if self.direction[q] != 0:
            size = PERTURBATION * (1 + min(fabs(self.given.cost[q]), fabs(self.dual[q]) + 1))
            shift_cost(self, q, self.direction[q] * draw(self) * size)


cdef bint choose_leaving(Simplex* self, DualPivot* pivot) noexcept nogil:
    """The row of B⁻¹ gives the true weight, so kept weights may start as guesses."""
    cdef int _, position = -1
    cdef double kept
    for _ in range(MOST_PRICINGS):
        position = best_candidate(&self.candidates, &self.lu.total_work)
        if position < 0:
            return False
        compute_rho(self, position)
        kept = self.edge_weights[position]
        self.edge_weights[position] = max(
            dot(self.rho.count, self.rho.values, self.rho.values), LEAST_WEIGHT
        )
        if not kept < WEIGHT_ERROR * self.edge_weights[position]:
            break
    pivot.position = position
    pivot.sign = 1 if self.basic_value[position] > self.basic_upper[position] else -1
    return True


cdef bint choose_entering(Simplex* self, DualPivot* pivot) noexcept nogil:
    """False if there is none, or if the updated factors have become too inaccurate to tell."""
    cdef double slope = primal_infeasibility(self, pivot.position), by_row
    compute_row(self)
    while True:
        pivot.entering = dual_ratio_test(self, pivot.sign, slope, &pivot.flips)
        if pivot.entering.index < 0:
            return False
        compute_column(self, pivot.entering.index)
        by_row = entry_of(self.row, pivot.entering.index)
        pivot.element = entry_of(self.column, pivot.position)
        if pivots_agree(self, by_row, pivot.element):
            return True
        if self.lu.updates:
            return False
        drop_entry(self.row, pivot.entering.index)  # it is rounding error


cdef void flip_bounds(Simplex* self, int count) noexcept nogil:
    cdef int k, q
    cdef double before
    for k in range(count):
        q = self.breakpoints[k].index
        before = self.value[q]
        place(self, q, AT_UPPER if self.status[q] == AT_LOWER else AT_LOWER)
        self.course.objective += self.dual[q] * (self.value[q] - before)
        add_by_rows(&self.lu, column_of(&self.M, q), before - self.value[q])
    ftran(&self.lu, &self.extra, False)
    for k in range(self.extra.count):
        q = self.extra.index[k]
        self.basic_value[q] += self.extra.values[k]
        set_infeasibility(&self.candidates, q, primal_infeasibility(self, q), TOLERANCE)


cdef void update_rows(Simplex* self, const DualPivot* pivot, double step) noexcept nogil:
    """Values fall by step·column. With r = column/element and τ = B⁻¹ρ, a weight w becomes
    w − 2rτ + r²‖ρ‖²."""
    cdef Packed column = self.column
    cdef Candidates candidates = self.candidates
    cdef double* tau = self.scattered
    cdef double* weights = self.edge_weights
    cdef double ratio, leaving_weight = weights[pivot.position], inverse = 1 / pivot.element
    cdef int k, i
    add_by_rows(&self.lu, self.rho, 1)
    ftran(&self.lu, &self.extra, False)
    scatter(self.extra, tau)
    for k in range(column.count):
        i, ratio = column.index[k], column.values[k] * inverse
        weights[i] = max(weights[i] + ratio * (ratio * leaving_weight - 2 * tau[i]), LEAST_WEIGHT)
        self.basic_value[i] -= step * column.values[k]
        set_infeasibility(&candidates, i, primal_infeasibility(self, i), TOLERANCE)
    clear(self.extra, tau)
    weights[pivot.position] = max(leaving_weight * inverse * inverse, LEAST_WEIGHT)
    self.candidates = candidates


cdef int take_step(Simplex* self, const DualPivot* pivot) except -1 nogil:
    cdef int position = pivot.position, entering = pivot.entering.index
    cdef int leaving = self.basic[position]
    cdef double outside = self.basic_value[position]
    if pivot.entering.gap < 0:  # a step backwards would make other duals infeasible
        shift_cost(self, entering, -self.dual[entering])
    self.dual[leaving] = -self.dual[entering] / pivot.element
    update_duals(self, -self.dual[leaving])
    if pivot.flips:
        flip_bounds(self, pivot.flips)
    place(self, leaving, AT_UPPER if pivot.sign > 0 else AT_LOWER)
    self.course.objective += self.dual[leaving] * (self.value[leaving] - outside)
    cdef double step = (self.basic_value[position] - self.value[leaving]) / pivot.element
    update_rows(self, pivot, step)
    self.basic_value[position] = self.value[entering] + step
    exchange(self, position, entering, pivot.element)
    set_infeasibility(&self.candidates, position, primal_infeasibility(self, position), TOLERANCE)
    return 0
