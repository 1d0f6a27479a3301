"""A basis of a small LP as a condensed tableau: setting it up, and reading its vertex."""

from libc.math cimport INFINITY, fabs
from libc.string cimport memset

from minorant._base.arena cimport Arena, doubles, ints, zeros
from minorant._base.status cimport AT_UPPER, BASIC
from minorant._kernels.cholesky cimport PADDING, round_up
from minorant._kernels.condensed cimport (
    DUAL_NOISE, FAR_MULTIPLE, LEAST_DENSE_PIVOT, Condensed, column, equilibrate_tableau, exchange,
    lift_row, recompute_values,
)
from minorant._kernels.products cimport Lines, dot_lines
from minorant._kernels.vector cimport axpy, largest_size
from minorant._linalg.matrix cimport LP, Matrix, multiply, multiply_transposed

# A column whose best pivot is smaller stays out of an adopted basis.
cdef const double LEAST_ADOPTED_PIVOT = 1e-6


cdef inline double* cut(double** block, Py_ssize_t count) noexcept nogil:
    block[0] += count
    return block[0] - count


cdef int new_dense_basis(DenseBasis* self, const Matrix* A, Arena* arena) except -1 nogil:
    cdef Condensed* T = &self.T
    cdef Py_ssize_t q, height = round_up(A.rows, PADDING), width = round_up(A.cols, PADDING)
    T.rows, T.cols, self.age = A.rows, A.cols, 0
    T.stride = height | PADDING if height % 64 == 0 else height  # else columns share cache sets
    cdef double* block = zeros(arena, T.stride * T.cols + 4 * height + 10 * width)
    T.entries = cut(&block, T.stride * T.cols)
    T.value, T.lower, T.upper = cut(&block, height), cut(&block, height), cut(&block, height)
    T.x, T.dual = cut(&block, width), cut(&block, width)
    T.may_rise, T.may_fall = cut(&block, width), cut(&block, width)
    T.range, T.pivot_row = cut(&block, width), cut(&block, width)
    T.inverse_ratio = cut(&block, width)
    self.lower, self.upper = cut(&block, width), cut(&block, width)
    self.col_scale, self.row_scale = cut(&block, width), cut(&block, height)
    self.nonbasic = ints(arena, 2 * T.cols + T.rows)
    self.basic = self.nonbasic + T.cols
    self.candidates = self.basic + T.rows
    for q in range(T.cols + T.rows):
        self.nonbasic[q] = q
    load_entries(T, A)
    equilibrate_tableau(T, self.row_scale, self.col_scale)
    return 0


cdef void load_entries(Condensed* T, const Matrix* A) noexcept nogil:
    cdef Py_ssize_t i, j, p
    if A.is_sparse:
        for i in range(T.rows):
            for p in range(A.csr.start[i], A.csr.start[i + 1]):
                column(T, A.csr.index[p])[i] = A.csr.values[p]
        return
    for j in range(T.cols):
        for i in range(T.rows):
            column(T, j)[i] = A.lines.values[i * A.lines.stride + j]


cdef void adopt_statuses(DenseBasis* self, const signed char* status) noexcept nogil:
    """Gauss-Jordan elimination with partial pivoting."""
    cdef Condensed* T = &self.T
    cdef Py_ssize_t i, j, r
    cdef double largest
    for j in range(T.cols):
        r, largest = -1, LEAST_ADOPTED_PIVOT
        for i in range(T.rows if status[self.nonbasic[j]] == BASIC else 0):
            if status[self.basic[i]] != BASIC and fabs(column(T, j)[i]) > largest:
                r, largest = i, fabs(column(T, j)[i])
        if r >= 0:
            lift_row(T, r)
            swap_variables(self, r, j)
            exchange(T, r, j, 0)


cdef inline double scale_of(const DenseBasis* self, int q) noexcept nogil:
    """The factor from the user's value of a variable to its scaled one."""
    return 1 / self.col_scale[q] if q < self.T.cols else self.row_scale[q - self.T.cols]


cdef inline double finite_size(double bound) noexcept nogil:
    return fabs(bound) if fabs(bound) < INFINITY else 0


cdef void load_bounds(DenseBasis* self) noexcept nogil:
    cdef Condensed* T = &self.T
    cdef const LP* lp = self.lp
    cdef double factor, largest = 0
    cdef Py_ssize_t k
    cdef int q
    for k in range(T.rows):
        q = self.basic[k]
        factor = scale_of(self, q)
        T.lower[k], T.upper[k] = factor * lp.lower[q], factor * lp.upper[q]
        largest = max(largest, max(finite_size(T.lower[k]), finite_size(T.upper[k])))
    for k in range(T.cols):
        q = self.nonbasic[k]
        factor = scale_of(self, q)
        self.lower[k], self.upper[k] = factor * lp.lower[q], factor * lp.upper[q]
        largest = max(largest, max(finite_size(self.lower[k]), finite_size(self.upper[k])))
    self.far_bound = FAR_MULTIPLE * (largest if largest > 0 else 1)


cdef void substitute_costs(DenseBasis* self, const double* cost) noexcept nogil:
    """Set `inverse_ratio` to the costs of the basic columns, in terms of the nonbasic variables."""
    cdef Condensed* T = &self.T
    cdef Py_ssize_t i
    cdef int q
    for i in range(T.rows):
        q = self.basic[i]
        T.value[i] = cost[q] * self.col_scale[q] if q < T.cols else 0
    dot_lines(Lines(T.entries, T.cols, T.rows, T.stride), T.value, T.inverse_ratio, False)


cdef void load_costs(DenseBasis* self) noexcept nogil:
    cdef Condensed* T = &self.T
    cdef const double* cost = self.lp.cost
    cdef double largest = 0
    cdef bint has_basic_columns = False
    cdef Py_ssize_t j
    cdef int q
    for j in range(T.cols):
        q = self.nonbasic[j]
        T.dual[j] = cost[q] * self.col_scale[q] if q < T.cols else 0
        has_basic_columns |= q >= T.cols
        largest = max(largest, fabs(cost[j]) * self.col_scale[j])
    if has_basic_columns:
        substitute_costs(self, cost)
        axpy(T.cols, 1, T.inverse_ratio, T.dual, T.dual)
    T.dual_tolerance = DUAL_NOISE * (largest if largest > 0 else 1)


cdef void rest_column(DenseBasis* self, Py_ssize_t j) noexcept nogil:
    cdef Condensed* T = &self.T
    cdef double lower = self.lower[j], upper = self.upper[j]
    cdef bint falls = T.dual[j] < 0
    if fabs(T.dual[j]) > T.dual_tolerance:
        T.x[j] = min(upper, self.far_bound) if falls else max(lower, -self.far_bound)
        T.may_rise[j], T.may_fall[j] = (lower < upper) & (not falls), (lower < upper) & falls
        T.range[j] = T.x[j] - lower if falls else upper - T.x[j]
    elif lower == -INFINITY and upper == INFINITY:
        rest_at(self, j, 0)
    else:
        rest_at(self, j, lower if fabs(lower) <= fabs(upper) else upper)


cdef void load_dense_vectors(DenseBasis* self, const LP* lp) noexcept nogil:
    cdef Py_ssize_t j
    self.lp, self.pivots, self.cutoff = lp, 0, INFINITY
    load_bounds(self)
    load_costs(self)
    for j in range(self.T.cols):
        rest_column(self, j)


cdef void break_ties(DenseBasis* self, const signed char* status) noexcept nogil:
    cdef Py_ssize_t j
    cdef int side
    for j in range(self.T.cols):
        side = status[self.nonbasic[j]]
        if fabs(self.T.dual[j]) <= self.T.dual_tolerance and side != BASIC:
            if self.upper[j] - self.lower[j] < INFINITY:
                rest_at(self, j, self.upper[j] if side == AT_UPPER else self.lower[j])


cdef void read_primal(const DenseBasis* self, double* x) noexcept nogil:
    cdef const Condensed* T = &self.T
    cdef Py_ssize_t k
    cdef double value
    for k in range(T.rows):
        if self.basic[k] < T.cols:
            value = min(max(T.value[k], T.lower[k]), T.upper[k])
            x[self.basic[k]] = value * self.col_scale[self.basic[k]]
    for k in range(T.cols):
        if self.nonbasic[k] < T.cols:
            x[self.nonbasic[k]] = T.x[k] * self.col_scale[self.nonbasic[k]]


cdef void read_dual(const DenseBasis* self, double* y) noexcept nogil:
    cdef const Condensed* T = &self.T
    cdef Py_ssize_t i, j
    memset(y, 0, T.rows * sizeof(double))
    for j in range(T.cols):
        i = self.nonbasic[j] - T.cols
        if i >= 0 and not has_wrong_sign(T, j):
            y[i] = T.dual[j] * self.row_scale[i]


cdef void read_multipliers(const DenseBasis* self, double* y) noexcept nogil:
    cdef const Condensed* T = &self.T
    cdef Py_ssize_t i, j, r = self.infeasible_row
    cdef double sign = self.infeasible_sign
    memset(y, 0, T.rows * sizeof(double))
    if self.basic[r] >= T.cols:
        y[self.basic[r] - T.cols] = sign * self.row_scale[self.basic[r] - T.cols]
    for j in range(T.cols):
        i = self.nonbasic[j] - T.cols
        if i >= 0 and fabs(T.pivot_row[j]) > LEAST_DENSE_PIVOT:
            y[i] = -sign * T.pivot_row[j] * self.row_scale[i]


cdef void read_recession(DenseBasis* self, double* x) noexcept nogil:
    cdef Condensed* T = &self.T
    cdef Py_ssize_t k
    for k in range(T.cols):
        T.x[k] = T.x[k] / self.far_bound if fabs(T.x[k]) == self.far_bound else 0
    recompute_values(T)
    for k in range(T.rows):
        T.lower[k], T.upper[k] = -INFINITY, INFINITY
        if fabs(T.value[k]) <= LEAST_DENSE_PIVOT:
            T.value[k] = 0
    read_primal(self, x)


cdef int refine_vertex(DenseBasis* self, double* x, double* y, Arena* arena) except -1 nogil:
    cdef Condensed* T = &self.T
    cdef double* activity = doubles(arena, T.rows)
    cdef double* reduced = doubles(arena, T.cols)
    cdef double residual
    cdef Py_ssize_t i, j
    multiply(&self.lp.A, x, activity)
    multiply_transposed(&self.lp.A, y, reduced)
    axpy(T.cols, -1, reduced, self.lp.cost, reduced)
    substitute_costs(self, reduced)
    recompute_values(T)
    for j in range(T.cols):
        i = self.nonbasic[j] - T.cols
        if i >= 0:
            T.dual[j] = y[i] / self.row_scale[i] + T.inverse_ratio[j]
            residual = T.x[j] - self.row_scale[i] * activity[i]
            axpy(T.rows, residual, column(T, j), T.value, T.value)
    read_primal(self, x)
    read_dual(self, y)
    return 0


cdef double read_units(const DenseBasis* self, double* unit) noexcept nogil:
    cdef const Condensed* T = &self.T
    cdef double size = largest_size(round_up(T.cols, PADDING), T.x) or 1
    cdef Py_ssize_t j
    for j in range(T.cols):
        unit[self.nonbasic[j]] = size / scale_of(self, self.nonbasic[j])
        unit[j] = size * self.col_scale[j]
    return size * T.dual_tolerance / DUAL_NOISE


cdef void read_dense_statuses(const DenseBasis* self, signed char* status) noexcept nogil:
    cdef const Condensed* T = &self.T
    cdef Py_ssize_t j
    memset(status, 1, T.cols + T.rows)
    for j in range(T.cols):
        if T.may_rise[j] == T.may_fall[j] == 0:
            status[self.nonbasic[j]] = 2 if T.dual[j] < 0 else 0
        else:
            status[self.nonbasic[j]] = 0 if T.may_fall[j] == 0 else 2 if T.may_rise[j] == 0 else 3
