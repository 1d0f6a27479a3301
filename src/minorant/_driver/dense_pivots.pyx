"""The short way for a small or a tall LP: pivots from the start, on the user's own data."""

from libc.math cimport INFINITY
from libc.string cimport memchr, memset

from minorant._driver.findings cimport (
    VERTEX, Findings, is_settled, new_findings, offer_certificate, offer_point, verdict,
)
from minorant._driver.job cimport Answer, Job, allows_pivots_alone
from minorant._kernels.arena cimport Mark, doubles, rewind, take
from minorant._kernels.ending cimport INFEASIBLE, OPTIMAL, UNBOUNDED
from minorant._kernels.matrix cimport LP, nonzeros
from minorant._kernels.vector cimport copy, fill
from minorant._kernels.watch cimport expired
from minorant._linalg.registry cimport DENSE_FROM
from minorant._simplex.dense_basis cimport (
    DenseBasis, load_vectors, new_dense_basis, read_dense_statuses, read_dual, read_multipliers,
    read_primal, read_recession, read_units, refine_vertex,
)
from minorant._simplex.dense_dual cimport dense_dual
from minorant._simplex.lane_bases cimport has_clear_optimum, read_lane
from minorant._simplex.row_generation cimport (
    RowGeneration, generate_rows, new_row_generation, tableau_rows,
)
from minorant._simplex.status cimport AT_ZERO, BASIC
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
    return allows_pivots_alone(job.settings) and not (job.listener.hear or job.start_basis)


cdef bint suits_lanes(const Job* job, const LP* lp) noexcept nogil:
    if not allows_dense_pivots(job) or job.settings.time_limit == 0:
        return False
    return 0 < <double>lp.A.rows * lp.A.cols <= LANE_TABLEAU and lp.A.cols <= LANE_COLUMNS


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


cdef bint pivot_densely(Job* job, const LP* lp, Answer* answer) except -1 nogil:
    return suits_dense_pivots(job, lp) and pivot_from(NULL, NULL, job, lp, answer)


cdef bint pivot_from(
    DenseBasis* basis, const signed char* start, Job* job, const LP* lp, Answer* answer
) except -1 nogil:
    cdef Mark mark = job.arena.top
    cdef Findings findings
    cdef DenseBasis fresh
    if job.settings.time_limit < INFINITY and expired(job.watch):
        return False
    new_findings(&findings, job, lp, answer)
    if basis != NULL:
        pivot_on_whole(&findings, basis, lp)
    elif tableau_rows(lp) < lp.A.rows:
        pivot_on_part(&findings, lp, start)
    else:
        new_dense_basis(&fresh, &lp.A, job.arena)
        pivot_on_whole(&findings, &fresh, lp)
    if is_settled(&findings):
        answer.ending = verdict(&findings, OPTIMAL)
        return True
    rewind(job.arena, mark)
    return False


cdef bint ends_in_lane(Lane lane, Job* job, const LP* lp, Answer* answer) except -1 nogil:
    cdef Findings findings
    job.pivots += lane.lanes.pivots[lane.index]
    if not has_clear_optimum(lane.lanes, lane.index):
        return False
    new_findings(&findings, job, lp, answer)
    findings.scaling.unit = doubles(job.arena, <Py_ssize_t>lp.A.cols + lp.A.rows)
    findings.scaling.objective = read_lane(
        lane.lanes, lane.index, findings.trial.x, findings.trial.y, findings.trial_basis,
        findings.scaling.unit,
    )
    if offer_vertex(&findings) > CLEAN or not is_settled(&findings):
        return False
    answer.ending = verdict(&findings, OPTIMAL)
    return True


cdef double offer_vertex(Findings* findings) noexcept nogil:
    """A free column that rests at zero makes no vertex."""
    cdef const LP* lp = findings.checker.lp
    return offer_point(
        findings, VERTEX, memchr(findings.trial_basis, AT_ZERO, lp.A.cols) == NULL
    )


cdef void offer_conflict(Findings* findings, const double* x) noexcept nogil:
    """Unless rounding errors at the last vertex may have made it, as between two equal rows."""
    cdef const LP* lp = findings.checker.lp
    cdef const double* y = findings.candidate
    if audit_farkas(&findings.checker, y).value > rounding_of_conflict(lp, y, x):
        offer_certificate(findings, INFEASIBLE)


cdef int pivot_on_whole(Findings* findings, DenseBasis* basis, const LP* lp) except -1 nogil:
    cdef Job* job = findings.job
    load_vectors(basis, lp)
    cdef int ending = dense_dual(basis, job.watch)
    job.pivots += basis.pivots
    if ending == INFEASIBLE:
        read_multipliers(basis, findings.candidate)
        read_primal(basis, findings.trial.x)
        offer_conflict(findings, findings.trial.x)
    elif ending == UNBOUNDED:
        read_recession(basis, findings.candidate)
        offer_certificate(findings, UNBOUNDED)
    elif ending == OPTIMAL:
        findings.scaling.unit = doubles(job.arena, <Py_ssize_t>lp.A.cols + lp.A.rows)
        findings.scaling.objective = read_units(basis, findings.scaling.unit)
        if basis.pivots >= REFINE_FROM or offer_whole(findings, basis, False) > CLEAN:
            offer_whole(findings, basis, True)
    return 0


cdef double offer_whole(Findings* findings, DenseBasis* basis, bint refined) except -1 nogil:
    read_primal(basis, findings.trial.x)
    read_dual(basis, findings.trial.y)
    if refined:
        refine_vertex(basis, findings.trial.x, findings.trial.y, findings.job.arena)
    read_dense_statuses(basis, findings.trial_basis)
    return offer_vertex(findings)


cdef void spread_rows(const RowGeneration* rows, const double* values, double* out) noexcept nogil:
    cdef Py_ssize_t k
    fill(rows.whole.lp.A.rows, 0, out)
    for k in range(rows.part.lp.A.rows):
        out[rows.part.origin[k]] = values[k]


cdef int pivot_on_part(Findings* findings, const LP* lp, const signed char* start) except -1 nogil:
    cdef Job* job = findings.job
    cdef RowGeneration rows
    new_row_generation(&rows, lp, start, job.arena)
    cdef int ending = generate_rows(&rows, job.watch)
    job.pivots += rows.basis.pivots
    if ending == INFEASIBLE:
        read_multipliers(&rows.basis, rows.y)
        spread_rows(&rows, rows.y, findings.candidate)
        read_primal(&rows.basis, rows.x)
        offer_conflict(findings, rows.x)
    elif ending == UNBOUNDED:
        read_recession(&rows.basis, findings.candidate)
        offer_certificate(findings, UNBOUNDED)
    elif ending == OPTIMAL:
        offer_part(findings, &rows)
    return 0


cdef int offer_part(Findings* findings, const RowGeneration* rows) except -1 nogil:
    cdef Py_ssize_t k, q, cols = rows.part.lp.A.cols, variables = cols + rows.part.lp.A.rows
    cdef signed char* status = <signed char*>take(findings.job.arena, variables)
    cdef double* unit = doubles(findings.job.arena, variables)
    findings.scaling.unit = doubles(findings.job.arena, cols + rows.whole.lp.A.rows)
    read_dense_statuses(&rows.basis, status)
    findings.scaling.objective = read_units(&rows.basis, unit)
    memset(findings.trial_basis + cols, BASIC, rows.whole.lp.A.rows)
    for k in range(variables):
        q = k if k < cols else cols + rows.part.origin[k - cols]
        findings.trial_basis[q], findings.scaling.unit[q] = status[k], unit[k]
    copy(cols, rows.x, findings.trial.x)
    spread_rows(rows, rows.y, findings.trial.y)
    findings.checker.activity = rows.whole.activity
    offer_vertex(findings)
    return 0
