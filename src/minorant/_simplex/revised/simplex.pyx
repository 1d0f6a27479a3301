"""The revised simplex method's basis, with its values and duals."""

from libc.math cimport INFINITY, fabs
from libc.stdint cimport uint64_t
from libc.string cimport memset

from minorant._base.arena cimport Arena, doubles, ints, take, take_zeroed, zeros
from minorant._base.ending cimport INACCURATE, ITERATION_LIMIT, TIME_LIMIT, UNDECIDED
from minorant._base.precision cimport SOLVE_ROUNDING
from minorant._base.status cimport AT_ZERO, BASIC
from minorant._base.watch cimport Watch, expired
from minorant._kernels.vector cimport copy, dot, fill
from minorant._linalg.lu.factors cimport factorise, new_lu
from minorant._linalg.lu.solves cimport (
    add_at_position, add_by_rows, btran, find_partial_row, find_spike, ftran, pivot_of_update,
    update,
)
from minorant._linalg.lu.storage cimport Packed, new_packed, scatter
from minorant._linalg.matrix cimport Matrix
from minorant._simplex.revised.candidates cimport new_candidates
from minorant._simplex.revised.split_matrix cimport (
    add_rows, column_of, make_basic, make_nonbasic, new_split_matrix, price,
)

cdef enum:
    PIVOTS_PER_POLL = 16
    REVIEWED_PIVOTS = 10  # fewer tell nothing of their cost
    MOST_REPAIRS = 50  # a basis that keeps turning singular is going in circles
    SPELL = 30  # factorisations
    FEW_PIVOTS = 3  # to each of them: the updates are then too inaccurate to be used
    MOST_RETURNS = 3  # to one basis: a perturbation or a flip may yet lead elsewhere from it

# A smaller entry of the tableau is as likely to be rounding error as not.
cdef const double PIVOT_TOLERANCE = 1e-9
# Beside that: an entry that solves drop, and a pivot that makes the basis singular.
cdef const double NEGLIGIBLE_SHARE = 1e-5
cdef const double SINGULAR_SHARE = 1e-2
# The LU's threshold: the usual compromise with fill, and one for a basis that has given trouble.
cdef const double THRESHOLD = 0.1
cdef const double SAFE_THRESHOLD = 0.5
# The work of a pivot besides its solves, per entry of the pivot row and of the pivot column.
cdef const double ENTRY_WORK = 5


cdef int new_vectors(Vectors* self, Py_ssize_t size, Arena* arena) except -1 nogil:
    self[0] = Vectors(doubles(arena, size), doubles(arena, size), doubles(arena, size))
    return 0


cdef bint new_simplex(
    Simplex* self, const Matrix* A, const double* unit, Arena* arena, Watch* watch
) except -1 nogil:
    cdef int rows = A.rows, variables = A.cols + A.rows
    memset(self, 0, sizeof(Simplex))
    self.rows, self.variables, self.threshold = rows, variables, THRESHOLD
    if not new_split_matrix(&self.M, A, unit, arena, watch):
        return False
    new_lu(&self.lu, rows, variables, arena)
    new_vectors(&self.given, variables, arena)
    new_vectors(&self.working, variables, arena)
    self.status = <signed char*>take_zeroed(arena, variables)
    self.basic = ints(arena, variables)
    self.value, self.direction = doubles(arena, variables), doubles(arena, variables)
    self.dual, self.devex_weights = doubles(arena, variables), doubles(arena, variables)
    self.is_reference = <bint*>take(arena, variables * sizeof(bint))
    self.basic_value, self.edge_weights = doubles(arena, rows), doubles(arena, rows)
    self.basic_lower, self.basic_upper = doubles(arena, rows), doubles(arena, rows)
    self.scattered = zeros(arena, rows)
    new_candidates(&self.candidates, variables, arena)
    self.breakpoints = <Breakpoint*>take(arena, (<size_t>variables + 1) * sizeof(Breakpoint))
    new_packed(&self.rho, rows, arena)
    new_packed(&self.row, variables, arena)
    new_packed(&self.column, rows, arena)
    new_packed(&self.extra, rows, arena)
    set_resolution(self, 1)
    return True


cdef void set_resolution(Simplex* self, double factor) noexcept nogil:
    self.pivot_tolerance = factor * PIVOT_TOLERANCE
    self.lu.negligible = NEGLIGIBLE_SHARE * self.pivot_tolerance


cdef void adopt_basic(Simplex* self) noexcept nogil:
    """Bring the statuses and the matrix into line with `basic`."""
    cdef int position, q
    memset(self.is_reference, 0, self.variables * sizeof(bint))
    for position in range(self.rows):
        self.is_reference[self.basic[position]] = True
    for q in range(self.variables):
        if self.is_reference[q] and self.status[q] != BASIC:
            make_basic(&self.M, q)
            self.status[q] = BASIC
        elif self.status[q] == BASIC and not self.is_reference[q]:
            make_nonbasic(&self.M, q)
            self.status[q] = AT_ZERO  # `place` finds it a bound
    fill(self.rows, 1, self.edge_weights)


cdef int set_basis(Simplex* self, const signed char* status, double least_pivot) except -1 nogil:
    cdef int q, count = 0
    for q in range(0 if status == NULL else self.variables):
        self.basic[count] = q
        count += status[q] == BASIC
    self.is_factored, self.is_cold = False, status == NULL
    factorise(
        &self.lu, &self.M.columns, self.basic, count, self.threshold,
        max(least_pivot, SINGULAR_SHARE * self.pivot_tolerance), self.limits.watch,
    )
    adopt_basic(self)
    for q in range(self.variables):
        if self.status[q] != BASIC:
            self.status[q] = AT_ZERO if status == NULL or status[q] == BASIC else status[q]
    self.is_factored = True
    return 0


cdef bint set_exact_basis(Simplex* self, const signed char* status) except -1 nogil:
    cdef int q
    set_resolution(self, FINEST_RESOLUTION)
    set_basis(self, status, 0)
    set_resolution(self, 1)
    for q in range(self.variables):
        if (status[q] == BASIC) != (self.status[q] == BASIC):
            return False
    return True


cdef int refactor(Simplex* self) except -1 nogil:
    self.is_factored = False
    if factorise(
        &self.lu, &self.M.columns, self.basic, self.rows, self.threshold,
        SINGULAR_SHARE * self.pivot_tolerance, self.limits.watch,
    ):
        adopt_basic(self)
        self.threshold = SAFE_THRESHOLD
        self.repairs += 1
    self.is_factored = True
    return 0


cdef void restore_costs(Simplex* self) noexcept nogil:
    copy(self.variables, self.given.cost, self.working.cost)
    self.costs_shifted = False


cdef void restore_bounds(Simplex* self) noexcept nogil:
    copy(self.variables, self.given.lower, self.working.lower)
    copy(self.variables, self.given.upper, self.working.upper)
    self.bounds_shifted = False


cdef void compute_values(Simplex* self) noexcept nogil:
    cdef int k, q
    for q in range(self.variables):
        if self.status[q] == BASIC:
            self.direction[q] = 0
        else:
            place(self, q, self.status[q])
            if self.value[q] != 0:
                add_by_rows(&self.lu, column_of(&self.M, q), -self.value[q])
    ftran(&self.lu, &self.extra, False)
    for k in range(self.rows):
        q = self.basic[k]
        self.basic_lower[k], self.basic_upper[k] = self.working.lower[q], self.working.upper[q]
        self.basic_value[k] = 0
    scatter(self.extra, self.basic_value)


cdef void compute_duals(Simplex* self) noexcept nogil:
    cdef int position, q
    copy(self.variables, self.working.cost, self.dual)
    for position in range(self.rows):
        q = self.basic[position]
        if self.dual[q] != 0:
            add_at_position(&self.lu, position, self.dual[q])
            self.dual[q] = 0
    btran(&self.lu, &self.extra, False)
    add_rows(&self.M, self.extra, -1, self.dual)


cdef void spread_values(Simplex* self) noexcept nogil:
    cdef int position
    for position in range(self.rows):
        self.value[self.basic[position]] = self.basic_value[position]


cdef double working_objective(Simplex* self) noexcept nogil:
    spread_values(self)
    return dot(self.variables, self.working.cost, self.value)


cdef void compute_rho(Simplex* self, int position) noexcept nogil:
    add_at_position(&self.lu, position, 1)
    btran(&self.lu, &self.rho, True)


cdef void compute_row(Simplex* self) noexcept nogil:
    self.lu.total_work += price(&self.M, self.rho, self.lu.negligible, &self.row)


cdef void compute_column(Simplex* self, int variable) noexcept nogil:
    add_by_rows(&self.lu, column_of(&self.M, variable), 1)
    ftran(&self.lu, &self.column, True)


cdef void prepare_to_leave(Simplex* self, int position) noexcept nogil:
    add_at_position(&self.lu, position, 1)
    find_partial_row(&self.lu)
    self.row.count = 0


cdef double prepare_to_enter(Simplex* self, int variable) noexcept nogil:
    add_by_rows(&self.lu, column_of(&self.M, variable), 1)
    find_spike(&self.lu)
    self.column.count = 0
    return pivot_of_update(&self.lu)


cdef void update_duals(Simplex* self, double step) noexcept nogil:
    cdef Py_ssize_t k
    cdef Packed row = self.row
    for k in range(row.count if step != 0 else 0):
        self.dual[row.index[k]] -= step * row.values[k]


cdef inline uint64_t hash_of(uint64_t variable) noexcept nogil:
    variable = (variable + 1) * 0x9e3779b97f4a7c15ULL
    return (variable ^ variable >> 29) * 0xbf58476d1ce4e5b9ULL


cdef inline void extend_trail(Trail* trail, int entering, int leaving) noexcept nogil:
    trail.here += hash_of(entering) - hash_of(leaving)
    trail.length += 1
    trail.returns += trail.here == trail.marked
    if trail.length & (trail.length - 1) == 0:
        trail.marked, trail.returns = trail.here, 0


cdef int exchange(Simplex* self, int position, int entering, double pivot) except -1 nogil:
    cdef int leaving = self.basic[position]
    make_basic(&self.M, entering)
    make_nonbasic(&self.M, leaving)
    self.basic[position], self.status[entering] = entering, BASIC
    self.direction[entering] = self.dual[entering] = 0
    self.basic_lower[position] = self.working.lower[entering]
    self.basic_upper[position] = self.working.upper[entering]
    self.pivots += 1
    extend_trail(&self.trail, entering, leaving)
    self.is_cold = False
    self.is_factored = False  # in case the update runs out of memory
    update(&self.lu, position, pivot)
    self.is_factored = True
    self.lu.total_work += ENTRY_WORK * (self.row.count + self.column.count)
    return 0


cdef void review(Simplex* self) noexcept nogil:
    """Each infeasibility is likely to take a pivot."""
    cdef double share_left = <double>self.candidates.infeasible / self.trail.length
    if self.lu.total_work * (1 + share_left) > self.limits.work:
        self.limits.work = 0
    self.limits.review = INFINITY


cdef int check_limits(Simplex* self) except -1 nogil:
    cdef Limits* limits = &self.limits
    if limits.watch.expired or (self.pivots % PIVOTS_PER_POLL == 0 and expired(limits.watch)):
        return TIME_LIMIT
    if self.pivots >= limits.pivots:
        return ITERATION_LIMIT
    if self.lu.total_work >= limits.review and self.trail.length >= REVIEWED_PIVOTS:
        review(self)
    if is_out_of_work(self) or self.trail.length > limits.longest_run:
        return INACCURATE
    if self.repairs > MOST_REPAIRS or self.trail.returns > MOST_RETURNS:
        return INACCURATE
    return INACCURATE if self.course.has_stalled else UNDECIDED


cdef bint shows_stall(Spell before, Spell after) noexcept nogil:
    cdef double change = fabs(after.objective - before.objective)
    return after.infeasible >= before.infeasible and (
        not change > SOLVE_ROUNDING * fabs(after.objective)
        or after.pivots - before.pivots < FEW_PIVOTS * SPELL
    )


cdef void judge_progress(Simplex* self) noexcept nogil:
    cdef Course* course = &self.course
    cdef Spell before = course.spell
    course.spell.factorisations += 1
    if before.factorisations % SPELL == 0:
        course.spell = Spell(1, self.pivots, self.candidates.infeasible, working_objective(self))
        course.has_stalled = before.factorisations > 0 and shows_stall(before, course.spell)


cdef int report_phase(Simplex* self, const char* phase) except -1 nogil:
    if self.limits.report != NULL:
        self.limits.report(self.limits.context, phase, self.pivots, self.candidates.infeasible)
    return 0
