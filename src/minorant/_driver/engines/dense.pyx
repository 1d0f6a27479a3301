"""The engines of the dense dual simplex method, which need no scaling or presolve before them."""

from libc.math cimport INFINITY, fabs
from libc.string cimport memchr, memset

from minorant._base.arena cimport doubles, take
from minorant._base.ending cimport (
    CUTOFF, INFEASIBLE, ITERATION_LIMIT, OPTIMAL, UNBOUNDED, UNDECIDED,
)
from minorant._base.precision cimport NOISE
from minorant._base.status cimport AT_ZERO, BASIC
from minorant._base.watch cimport expired
from minorant._driver.engine cimport DENSE_EFFORT, Attempt
from minorant._driver.incumbent cimport ITERATE, VERTEX, ask_for_better
from minorant._driver.job cimport Job
from minorant._driver.task cimport (
    Task, cutoff_without_offset, log_line, offer_certificate, offer_conflict, offer_point,
)
from minorant._driver.warm.memory cimport WarmStart
from minorant._kernels.lanes cimport Lanes
from minorant._kernels.vector cimport copy, fill
from minorant._simplex.dense.basis cimport (
    DenseBasis, load_dense_vectors, new_dense_basis, read_dense_statuses, read_dual,
    read_multipliers, read_primal, read_recession, read_units, refine_vertex,
)
from minorant._simplex.dense.dual cimport dense_dual
from minorant._simplex.dense.lanes cimport has_clear_optimum, read_lane
from minorant._simplex.dense.row_generation cimport RowGeneration, generate_rows, new_row_generation

# After this many pivots, the vertex is refined before it is tested. After fewer, it is refined if
# the test shows an error above noise.
cdef const int REFINE_FROM = 24


cdef int take_lane(Task* task, const Attempt* attempt) except -1 nogil:
    """The pivots were made for all the lanes at once, by batches.pyx."""
    cdef const Lanes* lanes = attempt.start.lanes
    cdef int lane = attempt.start.lane
    if lanes.pivots[lane] > task.job.settings.max_pivots:
        return UNDECIDED
    task.job.pivots += lanes.pivots[lane]
    if has_clear_optimum(lanes, lane):
        task.scaling.objective = read_lane(lanes, lane, task.x, task.y, task.basis, new_units(task))
        if offer_vertex(task) > NOISE:  # a lane cannot refine
            ask_for_better(task.incumbent)
    return UNDECIDED


cdef inline bint is_out_of_time(const Job* job) except -1 nogil:
    return job.settings.time_limit < INFINITY and expired(job.watch)


cdef int run_dense_simplex(Task* task, const Attempt* attempt) except -1 nogil:
    cdef DenseBasis basis
    if is_out_of_time(task.job):
        return UNDECIDED
    new_dense_basis(&basis, &task.lp.A, task.job.arena)
    load_dense_vectors(&basis, &task.lp)
    return pivot_on_tableau(task, &basis)


cdef double* new_units(Task* task) except NULL nogil:
    task.scaling.unit = doubles(task.job.arena, <Py_ssize_t>task.lp.A.cols + task.lp.A.rows)
    return task.scaling.unit


cdef double offer_vertex(Task* task) noexcept nogil:
    """A free column that rests at zero makes no vertex."""
    return offer_point(task, VERTEX, memchr(task.basis, AT_ZERO, task.lp.A.cols) == NULL)


cdef int count_pivots(Task* task, const DenseBasis* basis) except -1 nogil:
    task.job.pivots += basis.pivots
    task.job.work += basis.pivots * (<double>basis.T.rows * basis.T.cols / DENSE_EFFORT)
    return log_line(
        task, "dense simplex", "{:,.0f} pivots on a tableau of {:,.0f} by {:,.0f}", basis.pivots,
        basis.T.rows, basis.T.cols,
    )


cdef void offer_midway(Task* task, const DenseBasis* basis) noexcept nogil:
    read_primal(basis, task.x)
    read_dual(basis, task.y)
    read_dense_statuses(basis, task.basis)
    offer_vertex(task)


cdef inline void set_limits(const Task* task, DenseBasis* basis) noexcept nogil:
    cdef double cutoff = cutoff_without_offset(task)
    basis.most_pivots = task.job.settings.max_pivots - task.job.pivots
    basis.cutoff = cutoff + task.request.tol * fabs(cutoff)


cdef int pivot_to_cutoff(Task* task, DenseBasis* basis) except -1 nogil:
    """If the duals do not bear the claim out, the run goes on to its end."""
    set_limits(task, basis)
    cdef int ending = dense_dual(basis, task.job.watch)
    if ending == CUTOFF:
        offer_midway(task, basis)
        basis.cutoff = INFINITY
        if not task.incumbent.is_cut_off:
            return dense_dual(basis, task.job.watch)
    return ending


cdef int pivot_on_tableau(Task* task, DenseBasis* basis) except -1 nogil:
    cdef int ending = pivot_to_cutoff(task, basis)
    count_pivots(task, basis)
    if ending == ITERATION_LIMIT:
        offer_midway(task, basis)
        return ending
    if ending == INFEASIBLE:
        read_multipliers(basis, task.y)
        read_primal(basis, task.x)
        offer_conflict(task)
    elif ending == UNBOUNDED:
        read_recession(basis, task.x)
        offer_certificate(task, UNBOUNDED)
    elif ending == OPTIMAL:
        task.scaling.objective = read_units(basis, new_units(task))
        if basis.age >= REFINE_FROM or offer_whole(task, basis, False) > NOISE:
            offer_whole(task, basis, True)
    return UNDECIDED


cdef double offer_whole(Task* task, DenseBasis* basis, bint refined) except -1 nogil:
    read_primal(basis, task.x)
    read_dual(basis, task.y)
    if refined:
        refine_vertex(basis, task.x, task.y, task.job.arena)
    read_dense_statuses(basis, task.basis)
    return offer_vertex(task)


cdef void spread_rows(const RowGeneration* rows, const double* values, double* out) noexcept nogil:
    cdef Py_ssize_t k
    fill(rows.whole.lp.A.rows, 0, out)
    for k in range(rows.part.lp.A.rows):
        out[rows.part.origin[k]] = values[k]


cdef void offer_part_midway(Task* task, const RowGeneration* rows) noexcept nogil:
    read_primal(&rows.basis, task.x)
    read_dual(&rows.basis, rows.y)
    spread_rows(rows, rows.y, task.y)
    offer_point(task, ITERATE, False)


cdef int run_row_generation(Task* task, const Attempt* attempt) except -1 nogil:
    """The rows that bound last time are in the first part."""
    cdef Job* job = task.job
    cdef const WarmStart* warm = attempt.start.warm
    cdef RowGeneration rows
    if is_out_of_time(job):
        return UNDECIDED
    new_row_generation(
        &rows, &task.lp, warm.last.status if warm != NULL and warm.has_basis else NULL, job.arena
    )
    set_limits(task, &rows.basis)
    cdef int ending = generate_rows(&rows, job.watch)
    if ending == CUTOFF:
        offer_part_midway(task, &rows)
        rows.basis.cutoff = INFINITY
        ending = ending if task.incumbent.is_cut_off else generate_rows(&rows, job.watch)
    count_pivots(task, &rows.basis)
    if ending == ITERATION_LIMIT:
        offer_part_midway(task, &rows)
        return ending
    if ending == INFEASIBLE:
        read_multipliers(&rows.basis, rows.y)
        spread_rows(&rows, rows.y, task.y)
        read_primal(&rows.basis, task.x)
        offer_conflict(task)
    elif ending == UNBOUNDED:
        read_recession(&rows.basis, task.x)
        offer_certificate(task, UNBOUNDED)
    elif ending == OPTIMAL:
        offer_part(task, &rows)
    return UNDECIDED


cdef int offer_part(Task* task, const RowGeneration* rows) except -1 nogil:
    cdef Py_ssize_t k, q, cols = rows.part.lp.A.cols, variables = cols + rows.part.lp.A.rows
    cdef signed char* status = <signed char*>take(task.job.arena, variables)
    cdef double* unit = doubles(task.job.arena, variables)
    new_units(task)
    read_dense_statuses(&rows.basis, status)
    task.scaling.objective = read_units(&rows.basis, unit)
    memset(task.basis + cols, BASIC, rows.whole.lp.A.rows)
    for k in range(variables):
        q = k if k < cols else cols + rows.part.origin[k - cols]
        task.basis[q], task.scaling.unit[q] = status[k], unit[k]
    copy(cols, rows.x, task.x)
    spread_rows(rows, rows.y, task.y)
    task.activity = rows.whole.activity
    offer_vertex(task)
    return 0
