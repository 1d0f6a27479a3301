"""Which method runs when: dual phase 1, dual phase 2, and the primal method to clean up.

Each method shifts the data to keep its own kind of feasibility. When the shifts are removed, what
they hid is left for the other method, so neither needs a phase 1 to be correct.
"""

from libc.math cimport INFINITY

from minorant._base.ending cimport INACCURATE, INFEASIBLE, OPTIMAL
from minorant._base.status cimport AT_ZERO, BASIC
from minorant._simplex.revised.dual cimport dual_simplex
from minorant._simplex.revised.primal cimport primal_simplex
from minorant._simplex.revised.simplex cimport (
    FAR, TOLERANCE, Simplex, Trail, compute_duals, compute_values, dual_infeasibility,
    primal_infeasibility, refactor, restore_bounds, restore_costs,
)

cdef enum:
    MOST_PHASES = 12  # two or three are usual; more means that rounding errors feed each other

# In phase 1 a free variable has this much room, so that it enters early and stays.
cdef const double FREE_BOX = 1000
# Up to this dual infeasibility a shift disturbs less than phase 1 would.
cdef const double SMALL_SHIFT = 1e-4


cdef int run_phases(Simplex* self) except -1 nogil:
    cdef int phase, ending = OPTIMAL
    cdef bint is_primal_feasible
    self.repairs, self.trail = 0, Trail(0, 0, 0, 0)
    if not self.is_factored:
        refactor(self)
    for phase in range(MOST_PHASES + 1):
        solve_basis(self)
        is_primal_feasible = worst_primal(self) <= TOLERANCE
        if ending != OPTIMAL or (is_primal_feasible and worst_dual(self, 0) <= TOLERANCE):
            return ending
        if phase == MOST_PHASES:
            break
        if is_primal_feasible:
            ending = primal_simplex(self)
            continue
        if phase == 0 and worst_dual(self, FAR) > SMALL_SHIFT:
            ending = dual_phase_one(self)
        if ending == OPTIMAL:
            ending = dual_simplex(self, "dual simplex")
    return INACCURATE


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


cdef int dual_phase_one(Simplex* self) except -1 nogil:
    """Minimise the sum of the dual infeasibilities. That is the same LP with each bound at 0, and
    with a box in place of each missing one (Fourer, 1994)."""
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
    cdef int ending = dual_simplex(self, "dual phase 1")
    restore_bounds(self)
    for q in range(self.variables):
        if self.status[q] != BASIC and upper[q] - lower[q] >= FAR:
            self.status[q] = AT_ZERO  # which sends it to its resting place
    compute_values(self)
    return OPTIMAL if ending == INFEASIBLE else ending  # 0 is feasible: that was rounding error
