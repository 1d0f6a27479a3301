"""The sparse back end: eliminate some lines beforehand, and factor what remains."""

from libc.math cimport INFINITY

from minorant._base.arena cimport Arena, require_room, take_zeroed
from minorant._base.pool cimport start_threads
from minorant._base.watch cimport Watch
from minorant._kernels.substitutions cimport solve_supernodes
from minorant._kernels.supernodes cimport Factor, factor_supernodes
from minorant._kernels.vector cimport fill
from minorant._linalg.backend cimport Backend, Effort, Structure
from minorant._linalg.sparse.plan cimport FactorPlan, choose_plan
from minorant._linalg.sparse.reduction cimport Reduced, new_reduced
from minorant._linalg.sparse.schedule cimport schedule_supernodes
from minorant._linalg.sparse.storage cimport new_factor
from minorant._linalg.sparse.sweeps cimport expand_solution, reduce_rhs, set_diagonal
from minorant._linalg.sparse.symbolic cimport Outline, iteration_cycles

# Each pivot is raised by a share of the magnitudes summed into it. Too little lets the rounding
# errors of dependent rows grow; too much costs degenerate problems their last digits.
cdef const double LEAST_SHIFT = 5e-16
cdef const double SHIFT_GROWTH = 4
cdef const double LARGEST_SHIFT = 2e-14  # it grows no further once past this
# A pivot of the wrong sign, and beyond this share, shows that those errors have grown.
cdef const double PIVOT_NOISE = 1e-12

cdef struct Sparse:
    Py_ssize_t variables
    FactorPlan plan
    Reduced reduced
    Factor L
    bint is_allocated, is_factored  # false if the watch cut the work short


cdef void* setup(
    const Structure* structure, Effort* effort, Arena* arena, Watch* watch
) except NULL nogil:
    cdef Sparse* self = <Sparse*>take_zeroed(arena, sizeof(Sparse))
    self.variables = <Py_ssize_t>structure.A.cols + structure.A.rows
    self.L.schedule.pool = structure.A.pool
    self.L.shift, self.L.noise = LEAST_SHIFT, PIVOT_NOISE
    choose_plan(structure, &self.plan, arena, watch)
    effort[0] = self.plan.effort
    return self


cdef int hopeless() except -1 with gil:
    raise MemoryError(
        "the sparse factorisation fills in beyond this machine's memory, or beyond 32-bit indices; "
        "method='simplex' needs none"
    )


cdef int allocate(void* state, Arena* arena, Watch* watch) except -1 nogil:
    cdef Sparse* self = <Sparse*>state
    cdef FactorPlan* plan = &self.plan
    if watch.expired:
        return 0
    if plan.outline.size < INFINITY:
        require_room(arena, plan.outline.size, "the sparse factorisation")
    if plan.effort.factor == INFINITY:
        hopeless()
    self.L.schedule.threads = start_threads(self.L.schedule.pool, iteration_cycles(plan.effort))
    schedule_supernodes(&plan.outline, &self.L.schedule, arena)
    new_factor(&plan.outline, &self.L, arena, watch)
    if not watch.expired:
        new_reduced(&plan.split, &plan.outline.order, &self.L, &self.reduced, arena, watch)
    self.is_allocated = not watch.expired
    return 0


cdef int factor(void* state, const double* D, Watch* watch) except -1 nogil:
    """If rounding errors grew, start again with a larger shift, and keep it: they would recur."""
    cdef Sparse* self = <Sparse*>state
    if not self.is_allocated:
        return 0
    set_diagonal(&self.reduced, &self.L, D)
    while True:
        self.is_factored = factor_supernodes(&self.L, &self.reduced.matrix, watch)
        if not (self.is_factored and self.L.has_grown and self.L.shift < LARGEST_SHIFT):
            return 0
        self.L.shift *= SHIFT_GROWTH


cdef int solve_sides(Sparse* self, int sides, const double** rhs, double** out) noexcept nogil:
    cdef int side
    if not self.is_factored:
        for side in range(sides):
            fill(self.variables, 0, out[side])
        return 0
    cdef double* x = self.L.scratch.vectors
    reduce_rhs(&self.reduced, &self.L, sides, rhs, x)
    solve_supernodes(&self.L, x, sides)
    expand_solution(&self.reduced, &self.L, sides, rhs, x, out)
    return 0


cdef int solve(void* state, const double* rhs, double* out, Watch* watch) except -1 nogil:
    return solve_sides(<Sparse*>state, 1, &rhs, &out)


cdef int solve_pair(void* state, const double** rhs, double** out, Watch* watch) except -1 nogil:
    return solve_sides(<Sparse*>state, 2, rhs, out)


cdef Backend sparse_backend() noexcept nogil:
    return Backend(setup, factor, solve, False, NULL, allocate, solve_pair)


cdef (double, double) factor_size(const void* state) noexcept nogil:
    cdef const Outline* outline = &(<const Sparse*>state).plan.outline
    cdef const int* start = outline.order.group_start
    cdef double length, entries = 0, products = 0
    cdef int s, k
    for s in range(outline.order.groups):
        for k in range(start[s + 1] - start[s]):
            length = outline.shapes[s].below + (0 if outline.shapes[s].is_bundle else k)
            entries, products = entries + length + 1, products + length * (length + 1) / 2
    return entries, products
