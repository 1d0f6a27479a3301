"""The `cimport` interface. capi.pxd describes it."""

from cpython.exc cimport PyErr_Clear
from libc.limits cimport INT_MAX, LLONG_MAX
from libc.math cimport INFINITY, NAN, isnan
from libc.stdint cimport uint64_t
from libc.stdlib cimport calloc, free, realloc
from libc.string cimport memcpy, memset, strcmp

from minorant._base.arena cimport Arena, doubles, ints, release, rewind_all
from minorant._base.status cimport AT_LOWER, AT_ZERO
from minorant._base.watch cimport Watch, start_watch
from minorant._driver.driver cimport optimise
from minorant._driver.job cimport (
    ALWAYS, IF_USEFUL, NEVER, SIMPLEX, Answer, Job, Settings, new_job,
)
from minorant._driver.report cimport Figures, Solution, report
from minorant._driver.warm.memory cimport (
    WarmStart, forget_matrix, release_warm_start, return_to_basis, set_shape,
)
from minorant._kernels.vector cimport all_finite
from minorant._linalg.matrix cimport (
    LP, MAX_VARIABLES, Compressed, Matrix, Row, column_at, dense_matrix, new_compressed, row_of,
    sparse_matrix,
)
from minorant._model.options cimport read_options
from minorant._model.raw cimport Bound, RawLP, load_lp

cdef struct Handle:
    Settings settings
    bint maximize, warm_start
    Arena arena
    WarmStart warm
    uint64_t fingerprint  # of the matrix that it knows
    signed char* start  # the statuses that `set_basis` was given
    int start_rows, start_cols
    bint has_start
    double objective, bound
    int iterations
    long long pivots
    const signed char* basis
    Solution solution
    const double* certificate

cdef struct Call:
    int rows, cols
    const double* c
    const int* indptr  # NULL for a dense matrix
    const int* indices
    const double* values
    const double* bounds[4]  # in the order of RawLP

ctypedef int (*Unchecked)(Handle* handle, const Call* call) noexcept nogil

cdef Settings default_settings = read_options({}).settings
cdef double default_bounds[4]
default_bounds[:] = [0, INFINITY, -INFINITY, INFINITY]


cdef Handle* create() noexcept nogil:
    cdef Handle* handle = <Handle*>calloc(1, sizeof(Handle))
    if handle != NULL:
        handle.settings, handle.objective, handle.bound = default_settings, NAN, NAN
    return handle


cdef void destroy(Handle* handle) noexcept nogil:
    if handle != NULL:
        release(&handle.arena)
        release_warm_start(&handle.warm)
        free(handle.start)
        free(handle)


cdef int set_option(Handle* handle, const char* name, double value) noexcept nogil:
    cdef bint is_flag = value == 0 or value == 1
    if strcmp(name, "tol") == 0 and 0 < value < 1:
        handle.settings.tol = value
    elif strcmp(name, "max_iter") == 0 and value >= 0:
        handle.settings.max_iter = <int>min(value, <double>INT_MAX)
    elif strcmp(name, "max_pivots") == 0 and value >= 0:
        handle.settings.max_pivots = <long long>value if value <= INT_MAX else LLONG_MAX
    elif strcmp(name, "cutoff") == 0 and not isnan(value):
        handle.settings.cutoff = value if -INFINITY < value < INFINITY else NAN
    elif strcmp(name, "time_limit") == 0 and value >= 0:
        handle.settings.time_limit = value
    elif strcmp(name, "presolve") == 0 and is_flag:
        handle.settings.presolve = value == 1
    elif strcmp(name, "crossover") == 0 and (is_flag or value == -1):
        handle.settings.crossover = ALWAYS if value == 1 else NEVER if value == 0 else IF_USEFUL
    elif strcmp(name, "maximize") == 0 and is_flag:
        handle.maximize = value == 1
    elif strcmp(name, "warm_start") == 0 and is_flag:
        handle.warm_start = value == 1
    else:
        return BAD_INPUT
    return 0


cdef int set_basis(Handle* handle, int rows, int cols, const signed char* status) noexcept nogil:
    cdef int q
    if status == NULL or not is_shape(rows, cols):
        return BAD_INPUT
    for q in range(cols + rows):
        if not AT_LOWER <= status[q] <= AT_ZERO:
            return BAD_INPUT
    cdef signed char* start = <signed char*>realloc(handle.start, <size_t>cols + rows + 1)
    if start == NULL:
        return OUT_OF_MEMORY
    handle.start = <signed char*>memcpy(start, status, <size_t>cols + rows)
    handle.start_rows, handle.start_cols, handle.has_start = rows, cols, True
    return 0


cdef inline bint is_shape(int rows, int cols) noexcept nogil:
    return rows >= 0 and cols >= 0 and rows <= MAX_VARIABLES - cols


cdef bint load_sparse(const Call* call, Matrix* out, Arena* arena) except -1 nogil:
    """Check the indices, and copy the entries that are not zero."""
    cdef Compressed csr
    cdef int i, j, p, entries = 0
    for i in range(call.rows + 1):
        if call.indptr[i] < (call.indptr[i - 1] if i else 0):
            return False
    cdef int* last_row = ints(arena, call.cols)
    memset(last_row, 0xff, call.cols * sizeof(int))
    new_compressed(&csr, call.rows, call.indptr[call.rows], arena)
    for i in range(call.rows):
        for p in range(call.indptr[i], call.indptr[i + 1]):
            j = call.indices[p]
            if not 0 <= j < call.cols or last_row[j] == i:
                return False
            last_row[j] = i
            csr.index[entries], csr.values[entries] = j, call.values[p]
            entries += call.values[p] != 0
        csr.start[i + 1] = entries
    out[0] = sparse_matrix(call.cols, csr)
    return all_finite(entries, csr.values)


cdef inline Bound side(const Call* call, int k) noexcept nogil:
    return Bound(call.bounds[k], 1) if call.bounds[k] else Bound(&default_bounds[k], 0)


cdef bint load(const Call* call, LP* lp, Arena* arena) except -1 nogil:
    cdef RawLP raw = RawLP(
        dense_matrix(call.rows, call.cols, call.values), call.c,
        side(call, 0), side(call, 1), side(call, 2), side(call, 3), 0,
    )
    if not is_shape(call.rows, call.cols):
        return False
    if call.indptr != NULL:
        return load_sparse(call, &raw.A, arena) and load_lp(&raw, lp, arena)
    return (
        all_finite(<Py_ssize_t>call.rows * call.cols, call.values)
        and load_lp(&raw, lp, arena)
    )


cdef uint64_t fingerprint(const Matrix* A) noexcept nogil:
    """If two matrices ever share one, that costs time alone, as a warm start is not trusted."""
    cdef uint64_t bits, sum = 0, place
    cdef Py_ssize_t i, k
    cdef Row row
    for i in range(A.rows):
        row = row_of(A, i)
        for k in range(row.count):
            memcpy(&bits, row.values + k, sizeof(double))
            place = <uint64_t>i * A.cols + column_at(row, k)
            sum += (bits ^ bits >> 32) * (place * place * 2 + 1)
    return sum


cdef void notice_new_matrix(Handle* handle, const Matrix* A) noexcept nogil:
    cdef uint64_t known = handle.fingerprint
    handle.fingerprint = fingerprint(A)
    if handle.fingerprint != known:
        forget_matrix(&handle.warm)


cdef int take_start(Handle* handle, Job* job, Settings* settings) except -1 nogil:
    settings.method, settings.crossover = SIMPLEX, ALWAYS
    if handle.warm_start:
        set_shape(&handle.warm, handle.start_rows, handle.start_cols)
        return_to_basis(&handle.warm, handle.start)
    else:
        job.start.basis = handle.start
    return 0


cdef int solve_call(Handle* handle, const Call* call) except -2 nogil:
    cdef Watch watch
    cdef LP lp
    cdef Answer answer
    cdef Settings settings = handle.settings
    cdef Job job = new_job(&settings, &handle.arena, &watch)
    start_watch(&watch, settings.time_limit, False)
    if handle.has_start and (call.rows != handle.start_rows or call.cols != handle.start_cols):
        return BAD_INPUT
    if not load(call, &lp, job.arena):
        return BAD_INPUT
    cdef Solution out = Solution(
        doubles(job.arena, call.cols), doubles(job.arena, call.rows),
        doubles(job.arena, call.rows), doubles(job.arena, call.cols),
    )
    if handle.warm_start:
        notice_new_matrix(handle, &lp.A)
        job.start.warm = &handle.warm
    if handle.has_start:
        take_start(handle, &job, &settings)
    optimise(&job, &lp, handle.maximize, &answer)
    cdef Figures figures = report(&lp, handle.maximize, &answer, out)
    handle.solution, handle.objective, handle.bound = out, figures.objective, figures.bound
    handle.iterations, handle.pivots, handle.basis = job.iterations, job.pivots, answer.basis
    if answer.ending == INFEASIBLE or answer.ending == UNBOUNDED:
        handle.certificate = answer.certificate
    return answer.ending


cdef void clear_error() noexcept with gil:
    PyErr_Clear()


cdef int solve(Handle* handle, const Call* call) noexcept nogil:
    handle.solution = Solution(NULL, NULL, NULL, NULL)
    handle.certificate, handle.basis = NULL, NULL
    handle.objective, handle.bound, handle.iterations, handle.pivots = NAN, NAN, 0, 0
    rewind_all(&handle.arena)
    # Only MemoryError can arise. Catching it in the usual way would take the GIL on every call.
    cdef int status = (<Unchecked><void*>solve_call)(handle, call)
    handle.has_start = False
    if status == OUT_OF_MEMORY:
        clear_error()
    return status


cdef int solve_dense(
    Handle* handle, int rows, int cols, const double* c, const double* A,
    const double* row_lower, const double* row_upper, const double* lower, const double* upper,
) noexcept nogil:
    return solve_sparse(handle, rows, cols, c, NULL, NULL, A, row_lower, row_upper, lower, upper)


cdef int solve_sparse(
    Handle* handle, int rows, int cols, const double* c,
    const int* indptr, const int* indices, const double* values,
    const double* row_lower, const double* row_upper, const double* lower, const double* upper,
) noexcept nogil:
    cdef Call call
    call.rows, call.cols, call.c = rows, cols, c
    call.indptr, call.indices, call.values = indptr, indices, values
    call.bounds[:] = [lower, upper, row_lower, row_upper]
    return solve(handle, &call)


cdef double objective(const Handle* handle) noexcept nogil:
    return handle.objective


cdef int iterations(const Handle* handle) noexcept nogil:
    return handle.iterations


cdef const double* x(const Handle* handle) noexcept nogil:
    return handle.solution.x


cdef const double* row_duals(const Handle* handle) noexcept nogil:
    return handle.solution.row_duals


cdef const double* col_duals(const Handle* handle) noexcept nogil:
    return handle.solution.col_duals


cdef const double* certificate(const Handle* handle) noexcept nogil:
    return handle.certificate


cdef long long pivots(const Handle* handle) noexcept nogil:
    return handle.pivots


cdef const signed char* basis(const Handle* handle) noexcept nogil:
    return handle.basis


cdef double bound(const Handle* handle) noexcept nogil:
    return handle.bound


cdef const double* row_values(const Handle* handle) noexcept nogil:
    return handle.solution.row_values
