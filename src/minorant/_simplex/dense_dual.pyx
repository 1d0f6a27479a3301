"""The dual simplex method on a condensed tableau, for problems that fit in the processor's cache.

It starts from any basis. A variable whose reduced cost asks for a bound that it lacks rests on a
far, artificial one, until it enters the basis or its reduced cost changes sign.
"""

from libc.math cimport INFINITY, copysign, fabs
from libc.string cimport memset

from minorant._kernels.arena cimport Arena, doubles, ints, zeros
from minorant._kernels.cholesky cimport PADDING, round_up
from minorant._kernels.condensed cimport (
    Condensed, column, dual_ratio_test, equilibrate_tableau, exchange, lift_row, recompute_values,
)
from minorant._kernels.ending cimport INACCURATE, INFEASIBLE, OPTIMAL, UNBOUNDED, UNDECIDED
from minorant._kernels.matrix cimport LP, Matrix, multiply, multiply_transposed
from minorant._kernels.pivoting cimport Peak, largest_weighted
from minorant._kernels.products cimport Lines, dot_lines
from minorant._kernels.vector cimport axpy, largest_size
from minorant._kernels.watch cimport Watch, expired

# The artificial bound is this multiple of the largest real one. The pivots hardly depend on it.
cdef const double FAR = 1e6
# These shares of the largest nonbasic value, and of the largest cost, are rounding errors.
cdef const double PRIMAL_NOISE = 1e-12
cdef const double DUAL_NOISE = 1e-12
# In a tableau scaled to entries near 1, a smaller entry may be the rounding error of a zero.
cdef const double LEAST_PIVOT = 1e-9
# Two to five pivots per dimension are usual. Many more mean that the method has stalled.
cdef const int PIVOTS_PER_DIMENSION = 10
cdef const int SPARE_PIVOTS = 50
# Between looks at the clock, each of which costs half a tiny pivot.
cdef const int PIVOTS_PER_LOOK = 64


cdef inline double* cut(double** block, Py_ssize_t count) noexcept nogil:
    block[0] += count
    return block[0] - count


cdef int new_dense_dual(DenseDual* self, const Matrix* A, Arena* arena) except -1 nogil:
    cdef Condensed* T = &self.T
    cdef Py_ssize_t q, height = round_up(A.rows, PADDING), width = round_up(A.cols, PADDING)
    T.rows, T.cols = A.rows, A.cols
    T.stride = height | PADDING if height % 64 == 0 else height  # else columns share cache sets
    cdef double* block = zeros(arena, T.stride * T.cols + 4 * height + 9 * width)
    T.entries = cut(&block, T.stride * T.cols)
    T.value, T.lower, T.upper = cut(&block, height), cut(&block, height), cut(&block, height)
    T.x, T.dual = cut(&block, width), cut(&block, width)
    T.may_rise, T.may_fall = cut(&block, width), cut(&block, width)
    T.pivot_row, T.urgency = cut(&block, width), cut(&block, width)
    self.lower, self.upper = cut(&block, width), cut(&block, width)
    self.col_scale, self.row_scale = cut(&block, width), cut(&block, height)
    self.nonbasic = ints(arena, 2 * T.cols + T.rows)
    self.basic = self.nonbasic + T.cols
    self.candidates = self.basic + T.rows
    for q in range(T.cols + T.rows):
        self.nonbasic[q] = q
    self.pivots = 0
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


cdef inline void swap_variables(DenseDual* self, Py_ssize_t r, Py_ssize_t q) noexcept nogil:
    self.basic[r], self.nonbasic[q] = self.nonbasic[q], self.basic[r]
    self.T.lower[r], self.lower[q] = self.lower[q], self.T.lower[r]
    self.T.upper[r], self.upper[q] = self.upper[q], self.T.upper[r]


cdef void enter_basis(DenseDual* self, const signed char* status) noexcept nogil:
    """Gauss-Jordan elimination with partial pivoting."""
    cdef Condensed* T = &self.T
    cdef double* entering = T.urgency
    cdef Py_ssize_t i, j
    cdef Peak pivot
    for j in range(T.cols):
        entering[j] = status[j] == 1
    for i in range(T.rows):
        if status[T.cols + i] == 1:
            continue
        for j in range(T.cols):
            T.pivot_row[j] = column(T, j)[i]
        pivot = largest_weighted(T.cols, T.pivot_row, entering)
        if pivot.value > LEAST_PIVOT:
            entering[pivot.index] = 0
            lift_row(T, i)
            swap_variables(self, i, pivot.index)
            exchange(T, i, pivot.index, 0)


cdef inline double scale_of(const DenseDual* self, int q) noexcept nogil:
    """The factor from the user's value of a variable to its scaled one."""
    return 1 / self.col_scale[q] if q < self.T.cols else self.row_scale[q - self.T.cols]


cdef inline double finite_size(double bound) noexcept nogil:
    return fabs(bound) if fabs(bound) < INFINITY else 0


cdef void load_bounds(DenseDual* self) noexcept nogil:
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
    self.far = FAR * (largest if largest > 0 else 1)


cdef void substitute_costs(DenseDual* self, const double* cost) noexcept nogil:
    """Set `urgency` to the costs of the basic columns, in terms of the nonbasic variables."""
    cdef Condensed* T = &self.T
    cdef Py_ssize_t i
    cdef int q
    for i in range(T.rows):
        q = self.basic[i]
        T.value[i] = cost[q] * self.col_scale[q] if q < T.cols else 0
    dot_lines(Lines(T.entries, T.cols, T.rows, T.stride), T.value, T.urgency, False)


cdef void load_costs(DenseDual* self) noexcept nogil:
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
        axpy(T.cols, 1, T.urgency, T.dual, T.dual)
    T.dual_tolerance = DUAL_NOISE * (largest if largest > 0 else 1)


cdef inline void rest_at(DenseDual* self, Py_ssize_t j, double x) noexcept nogil:
    self.T.x[j], self.T.may_rise[j], self.T.may_fall[j] = x, x < self.upper[j], x > self.lower[j]


cdef inline void rest(DenseDual* self, Py_ssize_t j) noexcept nogil:
    """Put a nonbasic variable on the bound that its reduced cost asks for."""
    cdef Condensed* T = &self.T
    cdef double lower = self.lower[j], upper = self.upper[j]
    cdef bint falls = T.dual[j] < 0
    if fabs(T.dual[j]) > T.dual_tolerance:
        T.x[j] = min(upper, self.far) if falls else max(lower, -self.far)
        T.may_rise[j], T.may_fall[j] = (lower < upper) & (not falls), (lower < upper) & falls
    elif lower == -INFINITY and upper == INFINITY:
        rest_at(self, j, 0)
    else:
        rest_at(self, j, lower if fabs(lower) <= fabs(upper) else upper)


cdef inline double other_bound(const DenseDual* self, Py_ssize_t j) noexcept nogil:
    cdef double* bounds = self.upper if self.T.may_rise[j] > 0 else self.lower
    return bounds[j]


cdef inline double reach(const DenseDual* self, Py_ssize_t j) noexcept nogil:
    """How far the leaving variable moves if that of column j goes to its other bound."""
    return fabs(self.T.pivot_row[j] * (other_bound(self, j) - self.T.x[j]))


cdef inline void flip(DenseDual* self, Py_ssize_t j) noexcept nogil:
    cdef Condensed* T = &self.T
    cdef double bound = other_bound(self, j)
    axpy(round_up(T.rows, PADDING), bound - T.x[j], column(T, j), T.value, T.value)
    rest_at(self, j, bound)


cdef Py_ssize_t long_step(DenseDual* self, double* violation) noexcept nogil:
    """The bound-flipping ratio test, as a weighted selection. Variables flip in order of urgency
    while some violation remains. Gives the one that enters, or −1."""
    cdef const double* urgency = self.T.urgency
    cdef int* candidates = self.candidates
    cdef Py_ssize_t k, split, first = 0, end = 0
    cdef double total, threshold
    cdef int j, middle
    for j in range(self.T.cols):
        candidates[end] = j
        end += urgency[j] > 0
    while first < end:
        middle = candidates[(first + end) // 2]
        candidates[(first + end) // 2] = candidates[end - 1]
        split, threshold, total = first, urgency[middle], 0
        for k in range(first, end - 1):  # Lomuto's partition, without a branch
            j = candidates[k]
            candidates[k], candidates[split] = candidates[split], j
            split += urgency[j] + (k & 1) * 1e-15 * threshold > threshold
        for k in range(first, split):
            total += reach(self, candidates[k])
        if total >= violation[0] - self.T.primal_tolerance:
            end = split
            continue
        for k in range(first, split):
            flip(self, candidates[k])
        violation[0] -= total
        if reach(self, middle) >= violation[0] - self.T.primal_tolerance:
            return middle
        violation[0] -= reach(self, middle)
        flip(self, middle)
        first, end = split, end - 1
    return -1


cdef inline bint pivot_out(DenseDual* self, Peak* leaving) noexcept nogil:
    """One iteration. False if no variable can bring the row to its bound."""
    cdef Condensed* T = &self.T
    cdef Py_ssize_t r = leaving.index
    cdef double bound = min(max(T.value[r], T.lower[r]), T.upper[r])
    cdef double sign = copysign(1, bound - T.value[r]), violation = fabs(bound - T.value[r])
    lift_row(T, r)
    cdef Peak entering = dual_ratio_test(T, sign, LEAST_PIVOT)
    cdef Py_ssize_t q = entering.index
    if entering.value == 0:
        return False
    if reach(self, q) < violation - T.primal_tolerance:
        q = long_step(self, &violation)
        if q < 0:
            return False
    if T.dual[q] * (T.may_rise[q] - T.may_fall[q]) < 0:  # by rounding: take no step backwards
        T.dual[q] = 0
    T.value[r] = T.x[q]
    swap_variables(self, r, q)
    rest_at(self, q, bound)
    leaving[0] = exchange(T, r, q, sign * violation / T.pivot_row[q])
    return True


cdef int leave_artificial_bounds(DenseDual* self) noexcept nogil:
    """At an optimum. A variable that is still held by one shows a ray."""
    cdef Condensed* T = &self.T
    cdef int ending = OPTIMAL
    cdef Py_ssize_t j
    for j in range(T.cols):
        if fabs(T.x[j]) == self.far:
            if fabs(T.dual[j]) > T.dual_tolerance:
                return UNBOUNDED
            rest(self, j)
            ending = UNDECIDED
    return ending


cdef int dense_dual(DenseDual* self, const LP* lp, Watch* watch) except -1 nogil:
    cdef Condensed* T = &self.T
    cdef Py_ssize_t j
    cdef Peak leaving
    cdef int ending = UNDECIDED
    cdef int most = PIVOTS_PER_DIMENSION * min(T.rows, T.cols) + SPARE_PIVOTS
    self.lp, self.pivots = lp, 0
    load_bounds(self)
    load_costs(self)
    for j in range(T.cols):
        rest(self, j)
    while ending == UNDECIDED:
        # Far bounds leave their rounding errors in the values, so an optimum is checked afresh.
        T.primal_tolerance = PRIMAL_NOISE * largest_size(round_up(T.cols, PADDING), T.x)
        leaving = recompute_values(T)
        if leaving.value == 0:
            ending = leave_artificial_bounds(self)
        while leaving.value > 0:
            if not pivot_out(self, &leaving):
                return INFEASIBLE
            self.pivots += 1
            if self.pivots > most or (self.pivots % PIVOTS_PER_LOOK == 0 and expired(watch)):
                return INACCURATE
    return ending


cdef void read_solution(const DenseDual* self, double* x, double* y) noexcept nogil:
    cdef const Condensed* T = &self.T
    cdef Py_ssize_t k
    cdef int q
    for k in range(T.rows):
        y[k] = 0
        q = self.basic[k]
        if q < T.cols:
            x[q] = T.value[k] * self.col_scale[q]
    for k in range(T.cols):
        q = self.nonbasic[k]
        if q < T.cols:
            x[q] = T.x[k] * self.col_scale[q]
        elif T.dual[k] * (T.may_rise[k] - T.may_fall[k]) >= 0:
            y[q - T.cols] = T.dual[k] * self.row_scale[q - T.cols]


cdef int refine_solution(DenseDual* self, double* x, double* y, Arena* arena) except -1 nogil:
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
            T.dual[j] = y[i] / self.row_scale[i] + T.urgency[j]
            residual = T.x[j] - self.row_scale[i] * activity[i]
            axpy(T.rows, residual, column(T, j), T.value, T.value)
    read_solution(self, x, y)
    return 0


cdef void read_statuses(const DenseDual* self, signed char* status) noexcept nogil:
    cdef const Condensed* T = &self.T
    cdef Py_ssize_t j
    memset(status, 1, T.cols + T.rows)
    for j in range(T.cols):
        if T.may_rise[j] == T.may_fall[j] == 0:
            status[self.nonbasic[j]] = 2 if T.dual[j] < 0 else 0
        else:
            status[self.nonbasic[j]] = 0 if T.may_fall[j] == 0 else 2 if T.may_rise[j] == 0 else 3
