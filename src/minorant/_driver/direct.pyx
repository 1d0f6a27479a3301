"""The plan of a solve:

    presolve -> interior point, or simplex -> postsolve -> verify
    not verified, or a vertex is wanted: crossover -> simplex -> refine -> verify
"""

from libc.math cimport INFINITY

from minorant._base.arena cimport Mark, rewind, take
from minorant._base.ending cimport INACCURATE, TIME_LIMIT, UNDECIDED, is_cut_short
from minorant._driver.incumbent cimport Incumbent, is_settled
from minorant._driver.interior cimport InteriorStage, prepare_interior, run_interior
from minorant._driver.job cimport (
    ALWAYS, BARRIER, NEVER, SIMPLEX, Job, allows_pivots_alone, log_stage,
)
from minorant._driver.negligible cimport scale_without_negligible
from minorant._driver.pivots cimport LastBasis, attach, detach, find_basis, run_simplex
from minorant._driver.reduced cimport ReducedLP, reduce_lp
from minorant._driver.refinement cimport pivot_to_verdict
from minorant._linalg.matrix cimport LP, nonzeros
from minorant._simplex.revised.scaled cimport ScaledSimplex, new_scaled_simplex
from minorant._simplex.revised.simplex cimport Budget
from minorant._transform.big_m cimport relax_big_m
from minorant._transform.scaling cimport find_scaling
from minorant._verify.optimality cimport Point, is_optimal

# Presolve runs on a matrix with this share of zeros, or with up to this many entries. On one with
# up to this many, it runs if a rule can plainly apply.
cdef const double PRESOLVE_ZEROS = 0.5
cdef const double PRESOLVE_ALWAYS = 16
cdef const double PRESOLVE_SMALL = 1e4
# The simplex method goes first where the interior point would take this much work per entry and
# variable. It gets this share of that work, and up to the next while it makes progress.
cdef const double COSTLY_WORK = 1500
cdef const double FIRST_TRIAL = 0.005
cdef const double LONGEST_TRIAL = 0.5
# The first share is at most this per entry and variable: conjugate gradients may spare the factor.
cdef const double BLIND_WORK = 1000
# With fewer than this share of the rows left, crossover before postsolve repays a second basis.
# Pivots that only seek a margin for a verified optimum get this much work, beyond that so far.
cdef const double MARGIN_WORK = 1e8

cdef struct Solve:
    Job* job
    Incumbent* incumbent
    LP lp  # without its dust
    bint with_presolve
    LastBasis vertex


cdef int solve_directly(Incumbent* incumbent) except -1 nogil:
    cdef Solve self
    cdef Job* job = incumbent.job
    cdef int ending = UNDECIDED
    self.job, self.incumbent, self.vertex.is_found = job, incumbent, False
    scale_lp(incumbent, &self.lp)
    # A start would not survive presolve's substitutions, and is worth more than they are.
    self.with_presolve = (
        job.settings.presolve and job.start_x == NULL and is_worth_presolving(&incumbent.lp)
    )
    if job.start_basis == NULL and (job.settings.method != SIMPLEX or self.with_presolve):
        ending = first_stage(&self)
    if needs_pivots(&self, ending):
        ending = last_stage(&self)
    if needs_pivots(&self, ending) and restore_dust(&self):
        ending = last_stage(&self)
    return ending


cdef int scale_lp(Incumbent* incumbent, LP* out) except -1 nogil:
    """In a matrix with few zeros, dust connects nothing that other entries don't."""
    cdef Job* job = incumbent.job
    incumbent.lp.A.counted = nonzeros(&incumbent.lp.A)
    out[0] = incumbent.lp
    if out.A.is_sparse or is_worth_presolving(out):
        return scale_without_negligible(&incumbent.checker, out, &incumbent.scaling, job.arena, job.watch)
    return find_scaling(out, NULL, &incumbent.scaling, job.arena, job.watch)


cdef bint restore_dust(Solve* self) except -1 nogil:
    """If there was any, and nothing could be verified without it."""
    cdef Incumbent* incumbent = self.incumbent
    if nonzeros(&self.lp.A) == nonzeros(&incumbent.lp.A):
        return False
    if is_optimal(&incumbent.answer.point, self.job.settings.tol):
        return False
    log_stage(self.job, "dust", "the smallest entries are put back", 0, 0, 0)
    self.lp = incumbent.lp
    find_scaling(&self.lp, NULL, &incumbent.scaling, self.job.arena, self.job.watch)
    return True


cdef int first_stage(Solve* self) except -1 nogil:
    """The last stage puts stand-ins back, and mends a poor warm start. If there is to be none, the
    method must run on the LP as it is."""
    cdef Job* job = self.job
    cdef LP relaxed = self.lp
    cdef Py_ssize_t variables = <Py_ssize_t>relaxed.A.cols + relaxed.A.rows
    cdef int ending
    if job.settings.method != BARRIER:
        relax_big_m(&relaxed, self.incumbent.scaling, job.arena)
    self.vertex.hint = <signed char*>take(job.arena, variables)
    ending = solve_reduced(self, &relaxed)
    if job.settings.crossover == NEVER and (relaxed.lower != self.lp.lower or job.start_y != NULL):
        if not (is_settled(self.incumbent) or is_cut_short(ending)):
            job.start_x = job.start_y = NULL
            ending = solve_reduced(self, &self.lp)
    return ending


cdef int solve_reduced(Solve* self, const LP* lp) except -1 nogil:
    cdef Mark mark = self.job.arena.top
    cdef ReducedLP reduced
    cdef int ending = UNDECIDED
    cdef double work
    if reduce_lp(&reduced, self.incumbent, lp, self.with_presolve):
        if self.job.settings.method == SIMPLEX:
            ending = run_simplex(&reduced, False, Budget(INFINITY, INFINITY), &self.vertex)
        else:
            ending = run_cheaper_method(self, &reduced)
        if needs_pivots(self, ending) and not self.vertex.is_found:
            if reduced.is_presolved:
                work = pivot_budget(self)
                ending = run_simplex(&reduced, True, Budget(work, work), &self.vertex)
    rewind(self.job.arena, mark)
    return ending


cdef int run_cheaper_method(Solve* self, ReducedLP* reduced) except -1 nogil:
    cdef Job* job = self.job
    cdef Mark mark = job.arena.top
    cdef InteriorStage interior
    cdef double work = prepare_interior(&interior, reduced)
    cdef int ending = INACCURATE
    cdef bint tries_simplex = is_factor_costly(&reduced.lp, work) and not job.watch.expired and (
        allows_pivots_alone(job.settings)
    )
    if tries_simplex:
        log_stage(job, "simplex", "tried first, as a factorisation is costly", 0, 0, 0)
        ending = run_simplex(reduced, False, trial_budget(&reduced.lp, work), &self.vertex)
    if ending == INACCURATE and not (tries_simplex and work == INFINITY):
        ending = run_interior(&interior)
    rewind(job.arena, mark)
    return ending


cdef inline bint is_factor_costly(const LP* lp, double work) noexcept nogil:
    return lp.A.is_sparse and work > COSTLY_WORK * size_of(lp)


cdef inline Budget trial_budget(const LP* lp, double work) noexcept nogil:
    if work == INFINITY:
        return Budget(work, work)
    return Budget(min(FIRST_TRIAL * work, BLIND_WORK * size_of(lp)), LONGEST_TRIAL * work)


cdef inline double size_of(const LP* lp) noexcept nogil:
    return <double>nonzeros(&lp.A) + lp.A.rows + lp.A.cols + 1


cdef inline bint needs_pivots(const Solve* self, int ending) noexcept nogil:
    return not (
        is_settled(self.incumbent) or is_cut_short(ending) or self.job.settings.crossover == NEVER
    )


cdef double pivot_budget(const Solve* self) noexcept nogil:
    cdef const Job* job = self.job
    cdef bint is_verified = is_optimal(&self.incumbent.answer.point, job.settings.tol)
    return MARGIN_WORK + job.work if is_verified and job.settings.crossover != ALWAYS else INFINITY


cdef int last_stage(Solve* self) except -1 nogil:
    cdef Job* job = self.job
    cdef const Point* best = &self.incumbent.answer.point
    cdef Mark mark = job.arena.top
    cdef ScaledSimplex engine
    if not new_scaled_simplex(
        &engine, &self.lp, self.incumbent.scaling.unit, self.incumbent.scaling.objective, job.arena,
        job.watch,
    ):
        return TIME_LIMIT
    attach(&engine, job, pivot_budget(self))
    cdef int ending
    if self.vertex.is_found:
        ending = find_basis(&engine, job, NULL, NULL, self.vertex.hint)
    elif best.error < INFINITY:
        ending = find_basis(&engine, job, best.x, best.y, NULL)
    else:
        ending = find_basis(&engine, job, NULL, NULL, job.start_basis)
    if ending == UNDECIDED:
        ending = pivot_to_verdict(self.incumbent, &engine)
    detach(&engine, job)
    rewind(job.arena, mark)
    return ending


cdef bint is_worth_presolving(const LP* lp) noexcept nogil:
    """The rules feed on zeros and on fixed columns. A full matrix is spared even the conversion."""
    cdef double entries = <double>lp.A.rows * lp.A.cols, zeros = entries - nonzeros(&lp.A)
    cdef Py_ssize_t j
    if zeros >= PRESOLVE_ZEROS * entries or entries <= PRESOLVE_ALWAYS:
        return True
    if entries > PRESOLVE_SMALL:
        return False
    for j in range(lp.A.cols):
        if lp.lower[j] == lp.upper[j]:
            return True
    return zeros >= min(lp.A.rows, lp.A.cols) - 1  # enough for a line with a single entry
