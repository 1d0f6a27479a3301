"""The dense dual simplex method on a tall LP, with only some of its rows in the tableau.

At each optimum of that part, rows that it violates take the places of the slackest ones. The basis
stays dual feasible, so the pivots go on from it. A very long LP is priced through a pool of its
tightest rows.
"""

from libc.math cimport sqrt
from libc.string cimport memcpy

from minorant._base.arena cimport Arena, doubles, ints, take
from minorant._base.ending cimport INACCURATE, OPTIMAL, UNBOUNDED
from minorant._base.status cimport BASIC
from minorant._base.watch cimport Watch, expired
from minorant._kernels.cholesky cimport PADDING, round_up
from minorant._kernels.condensed cimport Condensed, column, scale_for_size
from minorant._kernels.pivoting cimport (
    Peak, Slab, add_product, largest_weighted, stretch_start, worst_of_stretch,
)
from minorant._kernels.vector cimport copy, fill, largest_size, scale, times
from minorant._linalg.matrix cimport LP, copy_row, dense_matrix, multiply, prefetch_row
from minorant._simplex.dense.basis cimport (
    DenseBasis, adopt_statuses, load_dense_vectors, new_dense_basis, read_dual, read_primal,
    refine_vertex,
)
from minorant._simplex.dense.dual cimport dense_dual

# The tableau has this many rows per column, plus this many. Fewer would take more rounds.
cdef const int PART_ROWS = 3
cdef const int PART_EXTRA = 16
# A round replaces up to this share of the rows that need not hold a column.
cdef const double BATCH = 0.75
# The pool is this multiple of the geometric mean of the part and the whole, as in Clarkson (1995).
# It doubles the rounds, so it is kept only if the whole is this many times as long.
cdef const double POOL = 1.5
cdef const int POOL_FROM = 4
# Rows that lie far apart are asked for this many turns before they are copied.
cdef const int ROWS_AHEAD = 16
# Five to twenty are usual.
cdef const int MOST_ROUNDS = 100


cdef double least_part_rows(int cols) noexcept nogil:
    return PART_ROWS * <double>cols + PART_EXTRA


cdef int part_rows(int cols) noexcept nogil:
    return round_up(<Py_ssize_t>least_part_rows(cols), PADDING)


cdef inline Peak worst_row(const RowSet* rows, int k, int stretches) noexcept nogil:
    cdef const LP* lp = &rows.lp
    return worst_of_stretch(
        lp.A.rows, rows.activity, lp.lower + lp.A.cols, lp.upper + lp.A.cols, NULL, k, stretches
    )


cdef inline int origin_of(const RowSet* rows, int i) noexcept nogil:
    return i if rows.origin == NULL else rows.origin[i]


cdef void take_row(const RowSet* source, int i, RowSet* target, int k) noexcept nogil:
    cdef Py_ssize_t cols = source.lp.A.cols
    target.origin[k] = origin_of(source, i)
    copy_row(&source.lp.A, i, <double*>target.lp.A.lines.values + k * cols)
    (<double*>target.lp.lower)[cols + k] = source.lp.lower[cols + i]
    (<double*>target.lp.upper)[cols + k] = source.lp.upper[cols + i]


cdef void take_rows(const RowSet* source, RowSet* target) noexcept nogil:
    """Those that `target.origin` names, by their places in the source."""
    cdef int k, rows = target.lp.A.rows
    for k in range(rows):
        prefetch_row(&source.lp.A, target.origin[min(k + ROWS_AHEAD, rows - 1)])
        take_row(source, target.origin[k], target, k)


cdef int new_sample(RowSet* self, const RowSet* source, int rows, Arena* arena) except -1 nogil:
    cdef Py_ssize_t k, cols = source.lp.A.cols
    cdef double* lower = doubles(arena, cols + rows)
    cdef double* upper = doubles(arena, cols + rows)
    cdef double* entries = doubles(arena, rows * cols)
    copy(cols, source.lp.lower, lower)
    copy(cols, source.lp.upper, upper)
    self.lp = LP(dense_matrix(rows, cols, entries), source.lp.cost, lower, upper, 0)
    self.origin, self.activity = ints(arena, rows), doubles(arena, rows)
    for k in range(rows):
        self.origin[k] = stretch_start(source.lp.A.rows, k, rows)
    take_rows(source, self)
    return 0


cdef int new_row_generation(
    RowGeneration* self, const LP* lp, const signed char* start, Arena* arena
) except -1 nogil:
    cdef int rows = part_rows(lp.A.cols), pooled = <int>(POOL * sqrt(<double>rows * lp.A.rows))
    cdef Py_ssize_t cols = lp.A.cols, width = round_up(cols, PADDING)
    self.whole = self.pool = RowSet(lp[0], NULL, doubles(arena, lp.A.rows))
    if lp.A.rows >= POOL_FROM * pooled:
        new_sample(&self.pool, &self.whole, pooled, arena)
    new_sample(&self.part, &self.pool, rows, arena)
    self.batch = <int>(BATCH * (rows - cols))
    self.x, self.y, self.rough_x = doubles(arena, cols), doubles(arena, rows), doubles(arena, cols)
    self.arena, self.replaced = arena, ints(arena, self.batch)
    self.slack, self.substitution = doubles(arena, rows), doubles(arena, cols * width)
    self.new_rows = doubles(arena, self.batch * cols)
    self.new_entries = doubles(arena, self.batch * width)
    self.is_warm = start != NULL
    cdef const signed char* status = take_active_rows(self, start) if self.is_warm else NULL
    new_dense_basis(&self.basis, &self.part.lp.A, arena)
    if self.is_warm:
        adopt_statuses(&self.basis, status)
    load_dense_vectors(&self.basis, &self.part.lp)
    return 0


cdef signed char* take_active_rows(RowGeneration* self, const signed char* start) except NULL nogil:
    """They replace slack rows of the sample. Gives the part's statuses."""
    cdef int i, k = 0, cols = self.part.lp.A.cols, rows = self.part.lp.A.rows
    cdef signed char* status = <signed char*>take(self.arena, cols + rows)
    for i in range(self.whole.lp.A.rows):
        if start[cols + i] != BASIC and not is_in_part(self, i):
            while k < rows and start[cols + self.part.origin[k]] != BASIC:
                k += 1
            if k < rows:
                take_row(&self.whole, i, &self.part, k)
    memcpy(status, start, cols)
    for k in range(rows):
        status[cols + k] = start[cols + self.part.origin[k]]
    return status


cdef int price_whole(RowGeneration* self) except -1 nogil:
    """The last such pass serves the verification too, so it is made at an accurate vertex."""
    read_primal(&self.basis, self.x)
    read_dual(&self.basis, self.y)
    refine_vertex(&self.basis, self.x, self.y, self.arena)
    multiply(&self.whole.lp.A, self.x, self.whole.activity)
    if has_pool(self):
        choose_pool(self)
    return 0


cdef void choose_pool(RowGeneration* self) noexcept nogil:
    cdef int k, count = self.pool.lp.A.rows
    for k in range(count):
        self.pool.origin[k] = worst_row(&self.whole, k, count).index
        self.pool.activity[k] = self.whole.activity[self.pool.origin[k]]
    take_rows(&self.whole, &self.pool)


cdef inline bint has_pool(const RowGeneration* self) noexcept nogil:
    return self.pool.origin != NULL


cdef void price_pool(RowGeneration* self) noexcept nogil:
    read_primal(&self.basis, self.rough_x)
    multiply(&self.pool.lp.A, self.rough_x, self.pool.activity)


cdef void find_slacks(RowGeneration* self) noexcept nogil:
    """A row of the tableau that cannot be replaced has none."""
    cdef const Condensed* T = &self.basis.T
    cdef Py_ssize_t r
    for r in range(T.rows):
        self.slack[r] = max(min(T.value[r] - T.lower[r], T.upper[r] - T.value[r]), 0) + 1e-100
        if self.basis.basic[r] < T.cols:
            self.slack[r] = 0


cdef bint is_in_part(const RowGeneration* self, int origin) noexcept nogil:
    cdef int i, found = 0
    for i in range(self.part.lp.A.rows):
        found |= self.part.origin[i] == origin
    return found


cdef int take_in_rows(RowGeneration* self) noexcept nogil:
    cdef int k, r, count = 0
    cdef Peak worst
    find_slacks(self)
    for k in range(self.batch):
        worst = worst_row(&self.pool, k, self.batch)
        if worst.value > 0 and not is_in_part(self, origin_of(&self.pool, worst.index)):
            r = largest_weighted(self.basis.T.rows, self.slack, self.slack).index
            self.slack[r], self.replaced[count] = 0, r
            take_row(&self.pool, worst.index, &self.part, self.basis.basic[r] - self.basis.T.cols)
            count += 1
    return count


cdef void find_substitution(RowGeneration* self, Slab X) noexcept nogil:
    cdef const DenseBasis* basis = &self.basis
    cdef Py_ssize_t r, j, cols = basis.T.cols
    fill(cols * X.stride, 0, X.values)
    for j in range(cols):
        if basis.nonbasic[j] < cols:
            X.values[basis.nonbasic[j] * X.stride + j] = 1
    for r in range(basis.T.rows):
        for j in range(cols if basis.basic[r] < cols else 0):
            X.values[basis.basic[r] * X.stride + j] = column(&basis.T, j)[r]


cdef void scale_new_row(RowGeneration* self, int r, double* out) noexcept nogil:
    cdef DenseBasis* basis = &self.basis
    cdef Py_ssize_t cols = basis.T.cols, q = basis.basic[r]
    times(cols, self.part.lp.A.lines.values + (q - cols) * cols, basis.col_scale, out)
    cdef double factor = scale_for_size(largest_size(cols, out))
    scale(cols, factor, out, out)
    basis.row_scale[q - cols] = factor
    basis.T.lower[r] = factor * self.part.lp.lower[q]
    basis.T.upper[r] = factor * self.part.lp.upper[q]


cdef void update_tableau(RowGeneration* self, int count) noexcept nogil:
    cdef Condensed* T = &self.basis.T
    cdef Py_ssize_t k, j, width = round_up(T.cols, PADDING)
    cdef Slab X = Slab(self.substitution, T.cols, T.cols, width)
    find_substitution(self, X)
    for k in range(count):
        scale_new_row(self, self.replaced[k], self.new_rows + k * T.cols)
    fill(count * width, 0, self.new_entries)
    add_product(Slab(self.new_entries, count, T.cols, width), self.new_rows, X)
    for j in range(T.cols):
        for k in range(count):
            column(T, j)[self.replaced[k]] = self.new_entries[k * width + j]


cdef int generate_rows(RowGeneration* self, Watch* watch) except -1 nogil:
    cdef int _, count, pivots, ending = dense_dual(&self.basis, watch)
    cdef bint on_whole = self.is_warm or not has_pool(self)
    for _ in range(MOST_ROUNDS):
        if ending != OPTIMAL and ending != UNBOUNDED:
            return ending
        if on_whole:
            price_whole(self)
        else:
            price_pool(self)
        count, pivots = take_in_rows(self), self.basis.pivots
        if count > 0:
            update_tableau(self, count)
            ending = dense_dual(&self.basis, watch)
        if on_whole and self.basis.pivots == pivots:
            return ending
        on_whole = self.basis.pivots == pivots or not has_pool(self)
        if expired(watch):
            break
    return INACCURATE
