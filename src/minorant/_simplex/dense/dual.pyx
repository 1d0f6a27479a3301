"""The dual simplex method on a condensed tableau, for problems that fit in the processor's cache.

It starts from any basis. A variable whose reduced cost asks for a bound that it lacks rests on a
far, artificial one, until it enters the basis or its reduced cost changes sign.
"""

from libc.math cimport INFINITY, copysign, fabs

from minorant._base.ending cimport (
    CUTOFF, INACCURATE, INFEASIBLE, ITERATION_LIMIT, OPTIMAL, UNBOUNDED, UNDECIDED,
)
from minorant._base.watch cimport Watch, expired
from minorant._kernels.cholesky cimport PADDING, round_up
from minorant._kernels.condensed cimport (
    LEAST_DENSE_PIVOT, PRIMAL_NOISE, Condensed, column, dual_ratio_test, exchange, lift_row,
    list_before, reach_before, recompute_values,
)
from minorant._kernels.pivoting cimport Peak
from minorant._kernels.vector cimport axpy, dot, largest_size
from minorant._simplex.dense.basis cimport (
    LARGEST_SCALE, WIDEST_SPREAD, DenseBasis, has_wrong_sign, rest_at, rest_column, swap_variables,
)

# Two to five pivots per dimension are usual. Many more mean that the method has stalled.
cdef const int PIVOTS_PER_DIMENSION = 10
cdef const int SPARE_PIVOTS = 50
# Between looks at the clock, each of which costs half a tiny pivot.
cdef const int PIVOTS_PER_LOOK = 64
# From this many columns, a few vector passes that bracket a long step cost less than they save.
cdef const int BRACKET_FROM = 32


cdef inline double reach(const Condensed* T, Py_ssize_t j) noexcept nogil:
    """How far the leaving variable moves if that of column j goes to its other bound."""
    return fabs(T.pivot_row[j]) * T.range[j]


cdef inline void flip(DenseBasis* self, Py_ssize_t j) noexcept nogil:
    cdef Condensed* T = &self.T
    cdef double* bounds = self.upper if T.may_rise[j] > 0 else self.lower
    axpy(round_up(T.rows, PADDING), bounds[j] - T.x[j], column(T, j), T.value, T.value)
    rest_at(self, j, bounds[j])


cdef double bracket(const Condensed* T, double largest, double violation) noexcept nogil:
    """An inverse ratio below that of the column that will enter."""
    cdef double share = 0.5
    while T.cols >= BRACKET_FROM and share > 1e-20:
        largest *= share
        if reach_before(T, largest) >= violation:
            return largest
        share *= 0.5
    return 0


cdef Py_ssize_t long_step(DenseBasis* self, double largest, double* violation) noexcept nogil:
    """The bound-flipping ratio test, as a weighted selection. Variables flip in order of their
    ratios while some violation remains. Gives the one that enters, or −1."""
    cdef const Condensed* T = &self.T
    cdef int* candidates = self.candidates
    cdef Py_ssize_t k, split, first = 0
    cdef Py_ssize_t end = list_before(T, bracket(T, largest, violation[0]), candidates)
    cdef double total
    while first < end:
        split, total = partition(T.inverse_ratio, candidates, first, end), 0
        for k in range(first, split):
            total += reach(T, candidates[k])
        if split > first and total >= violation[0] - T.primal_tolerance:
            end = split
            continue
        for k in range(first, split):
            flip(self, candidates[k])
        violation[0] -= total
        if reach(T, candidates[split]) >= violation[0] - T.primal_tolerance:
            return candidates[split]
        violation[0] -= reach(T, candidates[split])
        flip(self, candidates[split])
        first = split + 1
    return -1


cdef inline Py_ssize_t partition(
    const double* key, int* items, Py_ssize_t first, Py_ssize_t end
) noexcept nogil:
    """Around the middle item, larger keys first; gives its place. Ties fall on both sides."""
    cdef Py_ssize_t k, split = first, middle = (first + end) // 2
    cdef int item, chosen = items[middle]
    items[middle] = items[end - 1]
    for k in range(first, end - 1):  # without a branch, which could not be predicted
        item = items[k]
        items[k], items[split] = items[split], item
        split += (key[item] > key[chosen]) | ((key[item] == key[chosen]) & k)
    items[end - 1] = items[split]
    items[split] = chosen
    return split


cdef inline bint pivot_out(DenseBasis* self, Peak* leaving) noexcept nogil:
    """One iteration. False if no variable can bring the row to its bound."""
    cdef Condensed* T = &self.T
    cdef Py_ssize_t r = leaving.index
    cdef double bound = min(max(T.value[r], T.lower[r]), T.upper[r])
    cdef double sign = copysign(1, bound - T.value[r]), violation = fabs(bound - T.value[r])
    lift_row(T, r)
    cdef Peak entering = dual_ratio_test(T, sign, LEAST_DENSE_PIVOT)
    cdef Py_ssize_t q = entering.index
    if entering.value == 0 or reach(T, q) < violation - T.primal_tolerance:
        q = long_step(self, entering.value, &violation)
    if q < 0:
        self.infeasible_row, self.infeasible_sign = r, sign
        return False
    if has_wrong_sign(T, q):  # take no step backwards
        T.dual[q] = 0
    T.value[r] = T.x[q]
    swap_variables(self, r, q)
    rest_at(self, q, bound)
    leaving[0] = exchange(T, r, q, sign * violation / T.pivot_row[q])
    return True


cdef int leave_artificial_bounds(DenseBasis* self) noexcept nogil:
    """At an optimum. A variable that is still held by one shows a ray."""
    cdef Condensed* T = &self.T
    cdef int ending = OPTIMAL
    cdef Py_ssize_t j
    for j in range(T.cols):
        if fabs(T.x[j]) == self.far_bound and fabs(T.dual[j]) > T.dual_tolerance:
            return UNBOUNDED
    for j in range(T.cols):
        if fabs(T.x[j]) == self.far_bound:
            rest_column(self, j)
            ending = UNDECIDED
    return ending


cdef bint has_mixed_sizes(const DenseBasis* self) noexcept nogil:
    cdef const Condensed* T = &self.T
    cdef double value, least = INFINITY, largest = 0
    for value in T.x[:T.cols]:
        least, largest = min(least, fabs(value) or INFINITY), max(largest, fabs(value))
    return largest > WIDEST_SPREAD * least or LARGEST_SCALE < max(
        largest_size(T.cols, self.col_scale), largest_size(T.rows, self.row_scale)
    )


cdef int dense_dual(DenseBasis* self, Watch* watch) except -1 nogil:
    cdef Condensed* T = &self.T
    cdef Peak leaving
    cdef int ending = UNDECIDED
    cdef int most = self.pivots + PIVOTS_PER_DIMENSION * min(T.rows, T.cols) + SPARE_PIVOTS
    while ending == UNDECIDED:
        # Far bounds leave their rounding errors in the values, so an optimum is checked afresh.
        T.primal_tolerance = PRIMAL_NOISE * largest_size(round_up(T.cols, PADDING), T.x)
        leaving = recompute_values(T)
        if leaving.value == 0:
            ending = leave_artificial_bounds(self)
        while leaving.value > 0:
            if self.cutoff < INFINITY and dot(T.cols, T.dual, T.x) > self.cutoff:
                return CUTOFF
            if self.pivots >= self.most_pivots:
                return ITERATION_LIMIT
            if not pivot_out(self, &leaving):
                return INFEASIBLE
            self.pivots += 1
            if self.pivots > most or (self.pivots % PIVOTS_PER_LOOK == 0 and expired(watch)):
                return INACCURATE
    return INACCURATE if ending == OPTIMAL and has_mixed_sizes(self) else ending
