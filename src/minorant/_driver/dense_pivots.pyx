"""The short way for a small or a tall LP: pivots from the start, on the user's own data."""

from libc.math cimport INFINITY
from libc.string cimport memchr, memset

from minorant._base.arena cimport doubles, take
from minorant._base.ending cimport INFEASIBLE, OPTIMAL, UNBOUNDED, UNDECIDED
from minorant._base.status cimport AT_ZERO, BASIC
from minorant._base.watch cimport expired
from minorant._driver.incumbent cimport VERTEX, Incumbent, offer_certificate, offer_point
from minorant._driver.job cimport Job, allows_pivots_alone, log_stage
from minorant._kernels.lanes cimport Lanes
from minorant._kernels.vector cimport copy, fill
from minorant._linalg.matrix cimport LP, nonzeros
from minorant._linalg.registry cimport DENSE_FROM
from minorant._simplex.dense.basis cimport (
    DenseBasis, load_vectors, new_dense_basis, read_dense_statuses, read_dual, read_multipliers,
    read_primal, read_recession, read_units, refine_vertex,
)
from minorant._simplex.dense.dual cimport dense_dual
from minorant._simplex.dense.lanes cimport has_clear_optimum, read_lane
from minorant._simplex.dense.row_generation cimport (
    RowGeneration, generate_rows, new_row_generation, tableau_rows,
)
from minorant._verify.certificates cimport audit_farkas, rounding_of_conflict

# Up to here the tableaux of all the lanes fit the first-level cache.
cdef const double LANE_TABLEAU = 640
# With more columns, bound flipping saves more than the lanes do.
cdef const int LANE_COLUMNS = 32
# On a larger tableau, a few Newton steps save more pivots than they cost.
cdef const double SMALL_TABLEAU = 8000
# They would be needed in each round of sifting, so a tall LP's tableau may fill the second-level
# cache. An LP counts as tall from this multiple of the tableau's rows.
cdef const double TALL_TABLEAU = 40000
cdef const double TALL_FROM = 4
# So may one that is kept, as the few pivots after a change soon repay its set-up.
cdef const double KEPT_TABLEAU = 100000
# A wide LP has this many columns to a row, plus this many. Sifting does better on it.
cdef const double WIDE_ASPECT = 10
cdef const double WIDE_EXTRA = 1000
# Up to this many entries, with half of them zero, presolve leaves nothing to pivot on.
cdef const double TRIVIAL_TABLEAU = 16
# After this many pivots, the vertex is refined before it is tested. After fewer, it is refined if
# the test shows an error above this, which is more than a few roundings.
cdef const int REFINE_FROM = 24
cdef const double CLEAN = 1e-12


cdef bint allows_dense_pivots(const Job* job) noexcept nogil:
    if job.start_basis or job.settings.time_limit == 0:
        return False
    return allows_pivots_alone(job.settings)


cdef bint suits_lanes(const Job* job, const LP* lp) noexcept nogil:
    cdef double entries = <double>lp.A.rows * lp.A.cols
    return 0 < entries <= LANE_TABLEAU and lp.A.cols <= LANE_COLUMNS and allows_dense_pivots(job)


cdef bint suits_dense_pivots(const Job* job, const LP* lp) noexcept nogil:
    if not allows_dense_pivots(job):
        return False
    cdef double rows = tableau_rows(lp), cols = lp.A.cols
    if rows * cols == 0 or cols > WIDE_ASPECT * rows + WIDE_EXTRA:
        return False
    if rows * cols <= TRIVIAL_TABLEAU and 2 * nonzeros(&lp.A) <= rows * cols:
        return False
    return rows * cols <= (TALL_TABLEAU if lp.A.rows >= TALL_FROM * rows else SMALL_TABLEAU)


cdef bint suits_kept_tableau(const Job* job, const LP* lp, bint is_same_matrix) noexcept nogil:
    cdef double entries = <double>lp.A.rows * lp.A.cols
    return (
        0 < entries <= (KEPT_TABLEAU if is_same_matrix else SMALL_TABLEAU)
        and allows_dense_pivots(job) and nonzeros(&lp.A) >= DENSE_FROM * entries
    )


cdef int take_lane(Incumbent* incumbent) except -1 nogil:
    cdef Job* job = incumbent.job
    cdef const Lanes* lanes = job.lanes
    if lanes == NULL:
        return UNDECIDED
    job.lanes = NULL
    if lanes.pivots[job.lane] > job.settings.max_pivots:
        return UNDECIDED
    job.pivots += lanes.pivots[job.lane]
    if has_clear_optimum(lanes, job.lane):
        incumbent.scaling.objective = read_lane(
            lanes, job.lane, incumbent.trial.x, incumbent.trial.y, incumbent.trial_basis,
            new_units(incumbent),
        )
        if offer_vertex(incumbent) > CLEAN:
            incumbent.shortfall = INFINITY  # a lane cannot refine
    return UNDECIDED


cdef int pivot_densely(Incumbent* incumbent) except -1 nogil:
    cdef DenseBasis basis
    cdef Job* job = incumbent.job
    if not suits_dense_pivots(job, &incumbent.lp):
        return UNDECIDED
    if job.settings.time_limit < INFINITY and expired(job.watch):
        return UNDECIDED
    if tableau_rows(&incumbent.lp) < incumbent.lp.A.rows:
        return pivot_on_part(incumbent)
    new_dense_basis(&basis, &incumbent.lp.A, job.arena)
    return pivot_on_tableau(incumbent, &basis)


cdef double* new_units(Incumbent* incumbent) except NULL nogil:
    cdef Py_ssize_t variables = <Py_ssize_t>incumbent.lp.A.cols + incumbent.lp.A.rows
    incumbent.scaling.unit = doubles(incumbent.job.arena, variables)
    return incumbent.scaling.unit


cdef double offer_vertex(Incumbent* incumbent) noexcept nogil:
    """A free column that rests at zero makes no vertex."""
    cdef bint is_vertex = memchr(incumbent.trial_basis, AT_ZERO, incumbent.lp.A.cols) == NULL
    return offer_point(incumbent, VERTEX, is_vertex)


cdef void offer_conflict(Incumbent* incumbent, const DenseBasis* basis) noexcept nogil:
    """Unless rounding errors at the last vertex may have made it, as between two equal rows."""
    cdef const double* y = incumbent.candidate
    cdef double* x = incumbent.trial.x
    read_primal(basis, x)
    if audit_farkas(&incumbent.checker, y).value > rounding_of_conflict(&incumbent.lp, y, x):
        offer_certificate(incumbent, INFEASIBLE)


cdef int count_pivots(Job* job, const DenseBasis* basis) except -1 nogil:
    job.pivots += basis.pivots
    return log_stage(
        job, "dense simplex", "{:,.0f} pivots on a tableau of {:,.0f} by {:,.0f}", basis.pivots,
        basis.T.rows, basis.T.cols,
    )


cdef int pivot_on_tableau(Incumbent* incumbent, DenseBasis* basis) except -1 nogil:
    load_vectors(basis, &incumbent.lp)
    basis.most_pivots = incumbent.job.settings.max_pivots - incumbent.job.pivots
    cdef int ending = dense_dual(basis, incumbent.job.watch)
    count_pivots(incumbent.job, basis)
    if ending == INFEASIBLE:
        read_multipliers(basis, incumbent.candidate)
        offer_conflict(incumbent, basis)
    elif ending == UNBOUNDED:
        read_recession(basis, incumbent.candidate)
        offer_certificate(incumbent, UNBOUNDED)
    elif ending == OPTIMAL:
        incumbent.scaling.objective = read_units(basis, new_units(incumbent))
        if basis.pivots >= REFINE_FROM or offer_whole(incumbent, basis, False) > CLEAN:
            offer_whole(incumbent, basis, True)
    return UNDECIDED


cdef double offer_whole(Incumbent* incumbent, DenseBasis* basis, bint refined) except -1 nogil:
    read_primal(basis, incumbent.trial.x)
    read_dual(basis, incumbent.trial.y)
    if refined:
        refine_vertex(basis, incumbent.trial.x, incumbent.trial.y, incumbent.job.arena)
    read_dense_statuses(basis, incumbent.trial_basis)
    return offer_vertex(incumbent)


cdef void spread_rows(const RowGeneration* rows, const double* values, double* out) noexcept nogil:
    cdef Py_ssize_t k
    fill(rows.whole.lp.A.rows, 0, out)
    for k in range(rows.part.lp.A.rows):
        out[rows.part.origin[k]] = values[k]


cdef int pivot_on_part(Incumbent* incumbent) except -1 nogil:
    """The rows that bound last time are in the first part."""
    cdef Job* job = incumbent.job
    cdef RowGeneration rows
    cdef bint is_warm = job.warm != NULL and job.warm.has_basis
    new_row_generation(&rows, &incumbent.lp, job.warm.last.status if is_warm else NULL, job.arena)
    rows.basis.most_pivots = job.settings.max_pivots - job.pivots
    cdef int ending = generate_rows(&rows, job.watch)
    count_pivots(job, &rows.basis)
    if ending == INFEASIBLE:
        read_multipliers(&rows.basis, rows.y)
        spread_rows(&rows, rows.y, incumbent.candidate)
        offer_conflict(incumbent, &rows.basis)
    elif ending == UNBOUNDED:
        read_recession(&rows.basis, incumbent.candidate)
        offer_certificate(incumbent, UNBOUNDED)
    elif ending == OPTIMAL:
        offer_part(incumbent, &rows)
    return UNDECIDED


cdef int offer_part(Incumbent* incumbent, const RowGeneration* rows) except -1 nogil:
    cdef Py_ssize_t k, q, cols = rows.part.lp.A.cols, variables = cols + rows.part.lp.A.rows
    cdef signed char* status = <signed char*>take(incumbent.job.arena, variables)
    cdef double* unit = doubles(incumbent.job.arena, variables)
    new_units(incumbent)
    read_dense_statuses(&rows.basis, status)
    incumbent.scaling.objective = read_units(&rows.basis, unit)
    memset(incumbent.trial_basis + cols, BASIC, rows.whole.lp.A.rows)
    for k in range(variables):
        q = k if k < cols else cols + rows.part.origin[k - cols]
        incumbent.trial_basis[q], incumbent.scaling.unit[q] = status[k], unit[k]
    copy(cols, rows.x, incumbent.trial.x)
    spread_rows(rows, rows.y, incumbent.trial.y)
    incumbent.checker.activity = rows.whole.activity
    offer_vertex(incumbent)
    return 0
