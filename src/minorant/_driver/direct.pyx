"""The plan of a solve:

    presolve -> interior point, or simplex -> postsolve -> verify
    not verified, or a vertex is wanted: crossover -> simplex -> refine -> verify
"""

from libc.math cimport INFINITY

from minorant._driver.dust cimport sweep_dust
from minorant._driver.findings cimport Findings, is_settled, new_findings, verdict
from minorant._driver.interior cimport InteriorStage, prepare_interior, run_interior
from minorant._driver.job cimport BARRIER, NEVER, SIMPLEX, Answer, Job
from minorant._driver.pivots cimport attach, detach, find_basis, pivot_to_verdict, run_simplex
from minorant._driver.reduced cimport ReducedLP, reduce_lp
from minorant._kernels.arena cimport Arena, Mark, reserve, rewind, take_zeroed
from minorant._kernels.cholesky cimport PADDING
from minorant._kernels.ending cimport UNDECIDED, is_cut_short
from minorant._kernels.matrix cimport LP, nonzeros
from minorant._presolve.scaling cimport find_scaling
from minorant._presolve.stand_ins cimport relax_stand_ins
from minorant._simplex.engine cimport Engine, new_engine
from minorant._verify.optimality cimport Point

# Presolve runs on a matrix with this share of zeros, or with up to this many entries. On one with
# up to this many, it runs if a rule can plainly apply.
cdef const double PRESOLVE_ZEROS = 0.5
cdef const double PRESOLVE_ALWAYS = 16
cdef const double PRESOLVE_SMALL = 1e4
# A dense solve takes up to this many vectors over the variables, with two sides for each.
cdef const int WORK_VECTORS = 128
# Beyond this many bytes the allocator maps fresh pages anyway, so one block gains nothing.
cdef const int LARGEST_RESERVE = 33554432

cdef struct Solve:
    Job* job
    Findings findings
    LP lp  # without its dust
    bint with_presolve
    signed char* hint  # the basis that the simplex method found on the reduced LP, or NULL


cdef int solve_directly(Job* job, const LP* given, Answer* answer) except -1 nogil:
    cdef Solve self
    cdef LP lp = given[0]
    cdef int ending = UNDECIDED
    start(&self, job, &lp, answer)
    if job.start_basis == NULL and (job.settings.method != SIMPLEX or self.with_presolve):
        ending = first_stage(&self)
    if not (is_settled(&self.findings) or is_cut_short(ending) or job.settings.crossover == NEVER):
        ending = last_stage(&self)
    answer.ending = verdict(&self.findings, ending)
    return 0


cdef int start(Solve* self, Job* job, LP* lp, Answer* answer) except -1 nogil:
    lp.A.counted = nonzeros(&lp.A)
    self.job, self.hint = job, NULL
    # A start would not survive presolve's substitutions, and is worth more than they are.
    self.with_presolve = job.settings.presolve and job.start_x == NULL and is_worth_presolving(lp)
    if not self.with_presolve and not lp.A.is_sparse:
        reserve(job.arena, dense_memory(lp))
    new_findings(&self.findings, job, lp, answer)
    return scale_lp(&self.findings, &self.lp, job.arena)


cdef int scale_lp(Findings* findings, LP* out, Arena* arena) except -1 nogil:
    """In a matrix with few zeros, dust connects nothing that other entries don't."""
    out[0] = findings.checker.lp[0]
    find_scaling(out, NULL, &findings.scaling, arena, findings.job.watch)
    if out.A.is_sparse or is_worth_presolving(out):
        if sweep_dust(&findings.checker, findings.scaling, &out.A, arena):
            find_scaling(out, NULL, &findings.scaling, arena, findings.job.watch)
    return 0


cdef int first_stage(Solve* self) except -1 nogil:
    """Stand-ins are put back by the last stage. Without one, the method must run on them."""
    cdef LP relaxed = self.lp
    cdef int ending
    if self.job.settings.method != BARRIER:
        relax_stand_ins(&relaxed, self.findings.scaling, self.job.arena)
    if self.job.settings.method == SIMPLEX:
        self.hint = <signed char*>take_zeroed(self.job.arena, relaxed.A.cols + relaxed.A.rows)
    ending = solve_reduced(self, &relaxed)
    if self.job.settings.crossover == NEVER and relaxed.lower != self.lp.lower:
        if not (is_settled(&self.findings) or is_cut_short(ending)):
            ending = solve_reduced(self, &self.lp)
    return ending


cdef int solve_reduced(Solve* self, const LP* lp) except -1 nogil:
    cdef Mark mark = self.job.arena.top
    cdef ReducedLP reduced
    cdef InteriorStage interior
    cdef int ending = UNDECIDED
    if reduce_lp(&reduced, &self.findings, lp, self.with_presolve):
        if self.job.settings.method == SIMPLEX:
            ending = run_simplex(&reduced, INFINITY, self.hint)
        else:
            prepare_interior(&interior, &reduced)
            ending = run_interior(&interior)
    rewind(self.job.arena, mark)
    return ending


cdef int last_stage(Solve* self) except -1 nogil:
    cdef Job* job = self.job
    cdef const Point* best = &self.findings.answer.point
    cdef Mark mark = job.arena.top
    cdef Engine engine
    new_engine(
        &engine, &self.lp, self.findings.scaling.unit, self.findings.scaling.objective, job.arena
    )
    attach(&engine, job, INFINITY)
    cdef int ending
    if best.error < INFINITY:
        ending = find_basis(&engine, job, best.x, best.y, self.hint)
    else:
        ending = find_basis(&engine, job, NULL, NULL, job.start_basis)
    if ending == UNDECIDED:
        ending = pivot_to_verdict(&self.findings, &engine)
    detach(&engine, job)
    rewind(job.arena, mark)
    return ending


cdef size_t dense_memory(const LP* lp) noexcept nogil:
    """A little more than a dense solve takes, so that it calls the allocator once."""
    cdef size_t padding = 2 * PADDING
    cdef size_t short = min(lp.A.rows, lp.A.cols) + padding
    cdef size_t long = max(lp.A.rows, lp.A.cols) + padding
    cdef size_t entries = 2 * short * (long + short) + WORK_VECTORS * (short + long)
    return min(entries * sizeof(double), <size_t>LARGEST_RESERVE)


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
