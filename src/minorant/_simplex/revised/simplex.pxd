# The state of the revised simplex method, and the steps that the primal method, the dual method
# and crossover share. It minimises cost·v subject to Mv = 0 and lower <= v <= upper, where v holds
# the structural variables and then the logical ones. A logical's dual is its row's.

from libc.math cimport INFINITY, fabs
from libc.stdint cimport uint64_t

from minorant._base.arena cimport Arena
from minorant._base.status cimport AT_LOWER, AT_UPPER, AT_ZERO
from minorant._base.watch cimport Watch
from minorant._linalg.lu.factors cimport LU
from minorant._linalg.lu.storage cimport Packed
from minorant._linalg.matrix cimport Matrix
from minorant._simplex.revised.candidates cimport Candidates
from minorant._simplex.revised.split_matrix cimport SplitMatrix

cdef extern from *:
    # Of values and of duals, in a problem scaled to typical data of 1. Refinement goes beyond it.
    const double TOLERANCE "1e-8"
    # Relative to 1 + |cost| or 1 + |bound|: well above that, and too small to change many optima.
    const double PERTURBATION "5e-7"
    # A variable is not sent to a bound this far away unless it must be: the digits would go.
    const double FAR "1e7"
    # The least pivot falls at most to this share of the usual one.
    const double FINEST_RESOLUTION "1e-9"

cdef struct Vectors:  # per variable
    double* cost
    double* lower
    double* upper

cdef enum Phase:
    BETWEEN_PHASES
    DUAL_PHASE_ONE
    DUAL_PHASE_TWO
    PRIMAL_PHASE

cdef struct Spell:  # of factorisations, over which progress is judged
    int factorisations
    long long pivots  # these three at its start
    int infeasible
    double objective

cdef struct Course:  # of a run, so that it can go on after a pause
    Phase phase
    int phases  # begun so far
    int patience  # degenerate pivots until the next perturbation
    bint is_perturbed
    double objective  # of the dual method, if there is a cutoff
    Spell spell
    bint has_stalled

cdef struct Limits:
    Watch* watch
    long long pivots  # the count at which to stop
    double longest_run  # of pivots; a longer one is taken to be wandering
    double work  # the `lu.total_work` at which to give up
    double review  # that at which it does so too, and sets `work` to 0, if it is not on course
    double pause  # and that at which to give STOPPED, after which the run can be resumed
    double cutoff  # the dual method gives CUTOFF once its objective is above this
    void* context
    # At each factorisation, hears of the pivots made and the infeasibilities left. Or NULL.
    int (*report)(void* context, const char* phase, long long pivots, int left) except -1 nogil

cdef struct Breakpoint:  # of a ratio test: a step of gap/rate closes the gap
    int index
    double gap, rate

cdef struct Trail:  # of the bases of one run, for Brent's detection of a cycle
    uint64_t here, marked  # hashes of the present basis, and of the one after 2ᵏ exchanges
    long long length
    int returns  # to that one

cdef struct Simplex:
    int rows, variables
    SplitMatrix M
    LU lu
    Limits limits
    Vectors given  # the caller fills these
    Vectors working  # perturbed and shifted
    bint costs_shifted, bounds_shifted
    signed char* status
    int* basic  # per position
    bint is_cold  # no pivot was made since `set_basis` took all the logicals
    bint is_factored  # the LU is that of `basic`
    double* value  # of the nonbasic variables; `spread_values` adds the others
    double* direction  # in which a nonbasic variable can move: 1, −1, or 0 if in neither or both
    double* dual
    double* basic_value  # these three per position
    double* basic_lower
    double* basic_upper
    double* edge_weights  # per position: ‖its row of B⁻¹‖², for dual steepest edge
    double* devex_weights  # per variable, for the primal method
    bint* is_reference
    Candidates candidates
    Breakpoint* breakpoints
    Packed rho  # the leaving row of B⁻¹
    Packed row, column  # the pivot row and column
    Packed extra  # room for one more solution
    double* scattered  # per position; zero between pivots
    double pivot_tolerance, threshold  # the least pivot; the LU's relative one
    uint64_t seed
    long long pivots
    Course course
    int repairs  # of a singular basis, in this run
    Trail trail
    int entering  # of the ray, after UNBOUNDED
    double ray_sign  # of `column` in that ray, or of `rho` in the multipliers after INFEASIBLE

cdef bint new_simplex(
    Simplex* self, const Matrix* A, const double* unit, Arena* arena, Watch* watch
) except -1 nogil
# Trust smaller pivots and entries, by this factor. 1 restores the usual ones.
cdef void set_resolution(Simplex* self, double factor) noexcept nogil
# Take the basis from statuses, and repair it: a column whose pivot is below `least_pivot` is left
# out, and logicals fill the gaps. `given` must be set. NULL is the basis of all logicals.
cdef int set_basis(Simplex* self, const signed char* status, double least_pivot) except -1 nogil
# The same, with any pivot that a solve may have trusted. False if it needed a repair.
cdef bint set_exact_basis(Simplex* self, const signed char* status) except -1 nogil
cdef int refactor(Simplex* self) except -1 nogil
cdef void restore_costs(Simplex* self) noexcept nogil
cdef void restore_bounds(Simplex* self) noexcept nogil
# Put the nonbasic variables on their working bounds, and solve for the basic ones.
cdef void compute_values(Simplex* self) noexcept nogil
cdef void compute_duals(Simplex* self) noexcept nogil
cdef void spread_values(Simplex* self) noexcept nogil
cdef double working_objective(Simplex* self) noexcept nogil
cdef void compute_rho(Simplex* self, int position) noexcept nogil
cdef void compute_row(Simplex* self) noexcept nogil  # from `rho`
cdef void compute_column(Simplex* self, int variable) noexcept nogil
# What `exchange` needs of `compute_rho` and `compute_column`. The second gives the pivot.
cdef void prepare_to_leave(Simplex* self, int position) noexcept nogil
cdef double prepare_to_enter(Simplex* self, int variable) noexcept nogil
# The duals move by −step·row.
cdef void update_duals(Simplex* self, double step) noexcept nogil
# Change the basis, after `compute_rho` and `compute_column`. The caller has set the leaving
# variable's status and the value at its position.
cdef int exchange(Simplex* self, int position, int entering, double pivot) except -1 nogil
cdef int check_limits(Simplex* self) except -1 nogil  # gives an Ending
# Whether a whole spell has left as many infeasibilities, and either the objective where it was or
# hardly a pivot behind it.
cdef bint shows_stall(Spell before, Spell after) noexcept nogil
# After a factorisation in a phase, with fresh values and duals. `check_limits` ends a stalled run.
cdef void judge_progress(Simplex* self) noexcept nogil
cdef int report_phase(Simplex* self, const char* phase) except -1 nogil


cdef inline bint is_refactor_due(const Simplex* self) noexcept nogil:
    """Once updates have cost as much as a factorisation, the mean cost of a pivot is least."""
    return self.lu.updates == self.lu.max_updates or self.lu.drag > self.lu.factor_work or (
        self.lu.R_rows.used > self.lu.most_entries
    )


cdef inline bint is_out_of_work(const Simplex* self) noexcept nogil:
    return self.lu.total_work >= self.limits.work


cdef inline bint pivots_agree(const Simplex* self, double by_row, double by_column) noexcept nogil:
    """The same entry of the tableau, from the two solves. A difference shows lost digits. Fresh
    factors are the best that can be had, so with them one digit will do."""
    return fabs(by_row - by_column) <= (1e-7 if self.lu.updates else 0.1) * fabs(by_column)


cdef inline double entry_of(Packed vector, int index) noexcept nogil:
    cdef int k
    for k in range(vector.count):
        if vector.index[k] == index:
            return vector.values[k]
    return 0


cdef inline void drop_entry(Packed vector, int index) noexcept nogil:
    cdef int k
    for k in range(vector.count):
        if vector.index[k] == index:
            vector.values[k] = 0


cdef inline int resting_status(double lower, double upper) noexcept nogil:
    if lower > -FAR:
        return AT_LOWER
    return AT_UPPER if upper < FAR else AT_ZERO


cdef inline void place(Simplex* self, int variable, int status) noexcept nogil:
    """Make a variable nonbasic there, or where it can rest if that bound is missing."""
    cdef double lower = self.working.lower[variable], upper = self.working.upper[variable]
    if status == AT_ZERO or fabs(upper if status == AT_UPPER else lower) == INFINITY:
        status = resting_status(lower, upper)
    self.status[variable] = status
    self.value[variable] = lower if status == AT_LOWER else upper if status == AT_UPPER else 0
    self.direction[variable] = 1 - status if lower < upper and status != AT_ZERO else 0


cdef inline double dual_infeasibility(const Simplex* self, int variable) noexcept nogil:
    if self.status[variable] == AT_ZERO:
        return fabs(self.dual[variable])
    return -self.direction[variable] * self.dual[variable]


cdef inline double primal_infeasibility(const Simplex* self, int position) noexcept nogil:
    cdef double value = self.basic_value[position]
    return max(self.basic_lower[position] - value, value - self.basic_upper[position])


cdef inline double draw(Simplex* self) noexcept nogil:
    """In [1, 2), by a linear congruential generator with Knuth's constants."""
    self.seed = self.seed * 6364136223846793005ULL + 1442695040888963407ULL
    return 1 + <double>(self.seed >> 11) * 2.0**-53
