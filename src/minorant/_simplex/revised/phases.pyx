"""Which method runs when: dual phase 1, dual phase 2, and the primal method to clean up.

Each method shifts the data to keep its own kind of feasibility. When the shifts are removed, what
they hid is left for the other method, so neither needs a phase 1 to be correct.
"""

from libc.math cimport INFINITY
from libc.string cimport memset

from minorant._base.ending cimport INACCURATE, INFEASIBLE, OPTIMAL, STOPPED
from minorant._base.status cimport AT_ZERO, BASIC
from minorant._simplex.revised.dual cimport begin_dual, dual_simplex
from minorant._simplex.revised.primal cimport begin_primal, primal_simplex
from minorant._simplex.revised.simplex cimport (
    BETWEEN_PHASES, DUAL_PHASE_ONE, DUAL_PHASE_TWO, FAR, PRIMAL_PHASE, TOLERANCE, Course, Simplex,
    Trail, compute_duals, compute_values, dual_infeasibility, primal_infeasibility, refactor,
    restore_bounds, restore_costs,
)

cdef enum:
    MOST_PHASES = 12  # two or three are usual; more means that rounding errors feed each other

# In phase 1 a free variable has this much room, so that it enters early and stays.
cdef const double FREE_BOX = 1000
# Up to this dual infeasibility a shift disturbs less than phase 1 would.
cdef const double SMALL_SHIFT = 1e-4


cdef int run_phases(Simplex* self) except -1 nogil:
    self.repairs, self.trail = 0, Trail(0, 0, 0, 0)
    memset(&self.course, 0, sizeof(Course))
    if not self.is_factored:
        refactor(self)
    return resume_phases(self)


cdef int resume_phases(Simplex* self) except -1 nogil:
    cdef int ending = OPTIMAL
    cdef bint is_primal_feasible
    while True:
        if self.course.phase != BETWEEN_PHASES:
            ending = pivot_in_phase(self)
            if ending == STOPPED:
                return ending
        solve_basis(self)
        is_primal_feasible = worst_primal(self) <= TOLERANCE
        if ending != OPTIMAL or (is_primal_feasible and worst_dual(self, 0) <= TOLERANCE):
            return ending
        if self.course.phases == MOST_PHASES:
            return INACCURATE
        begin_phase(self, is_primal_feasible)


cdef void begin_phase(Simplex* self, bint is_primal_feasible) noexcept nogil:
    """From the logicals the dual method is the faster even if they are feasible: its edge weights
    are then exact, and it flips many bounds at a time."""
    cdef Course* course = &self.course
    course.phases += 1
    course.spell.factorisations = 0
    if is_primal_feasible and not (self.is_cold and course.phases == 1):
        course.phase = PRIMAL_PHASE
        begin_primal(self)
        return
    course.phase = DUAL_PHASE_TWO
    if course.phases == 1 and worst_dual(self, FAR) > SMALL_SHIFT:
        course.phase = DUAL_PHASE_ONE
        box_variables(self)
    begin_dual(self)


cdef int pivot_in_phase(Simplex* self) except -1 nogil:
    cdef int ending
    if self.course.phase == PRIMAL_PHASE:
        return primal_simplex(self)
    if self.course.phase == DUAL_PHASE_ONE:
        ending = dual_simplex(self, "dual phase 1")
        if ending == STOPPED:
            return ending
        unbox_variables(self)
        if ending != OPTIMAL and ending != INFEASIBLE:  # 0 is feasible: that was rounding error
            return ending
        self.course.phase = DUAL_PHASE_TWO
        begin_dual(self)
    return dual_simplex(self, "dual simplex")


cdef void solve_basis(Simplex* self) noexcept nogil:
    restore_costs(self)
    restore_bounds(self)
    compute_values(self)
    compute_duals(self)


cdef double worst_primal(const Simplex* self) noexcept nogil:
    cdef double amount, worst = 0
    cdef int position
    for position in range(self.rows):
        amount = primal_infeasibility(self, position)
        if amount != amount:
            return INFINITY
        worst = max(worst, amount)
    return worst


cdef double worst_dual(const Simplex* self, double least_range) noexcept nogil:
    cdef double worst = 0
    cdef int q
    for q in range(self.variables):
        if dual_infeasibility(self, q) > worst:
            if self.working.upper[q] - self.working.lower[q] >= least_range:
                worst = dual_infeasibility(self, q)
    return worst


cdef void box_variables(Simplex* self) noexcept nogil:
    """Phase 1 minimises the sum of the dual infeasibilities. That is the same LP with each bound at
    0, and with a box in place of each missing one (Fourer, 1994)."""
    cdef double* lower = self.working.lower
    cdef double* upper = self.working.upper
    cdef bint has_lower, has_upper
    cdef int q
    for q in range(self.variables):
        has_lower = lower[q] > -FAR
        has_upper = upper[q] - lower[q] < FAR if has_lower else upper[q] < FAR
        lower[q] = 0 if has_lower else -1 if has_upper else -FREE_BOX
        upper[q] = 0 if has_upper else 1 if has_lower else FREE_BOX
    compute_values(self)


cdef void unbox_variables(Simplex* self) noexcept nogil:
    cdef int q
    restore_bounds(self)
    for q in range(self.variables):
        if self.status[q] != BASIC and self.working.upper[q] - self.working.lower[q] >= FAR:
            self.status[q] = AT_ZERO  # which sends it to its resting place
    compute_values(self)
