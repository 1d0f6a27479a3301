"""Scaling for the simplex method, and iterative refinement (Gleixner, Steffy and Wolter, 2016).

Refinement moves the origin to the last vertex, with residuals summed in twice the precision, and
magnifies what is left. The same basis then gives a correction, after more pivots if it is wrong.
"""

from libc.math cimport INFINITY

from minorant._base.arena cimport Arena, doubles
from minorant._base.ending cimport INFEASIBLE
from minorant._base.long_sum cimport LongSum, add_product
from minorant._base.status cimport AT_LOWER, AT_UPPER, AT_ZERO, BASIC
from minorant._base.watch cimport Watch
from minorant._kernels.vector cimport copy, fill
from minorant._linalg.matrix cimport LP, Compressed, Row, column_at, row_of
from minorant._simplex.revised.crossover cimport push_off_zero
from minorant._simplex.revised.simplex cimport Simplex, Vectors, new_simplex, spread_values


cdef bint new_scaled_simplex(
    ScaledSimplex* self, const LP* lp, const double* unit, double objective_unit, Arena* arena,
    Watch* watch,
) except -1 nogil:
    if not new_simplex(&self.simplex, &lp.A, unit, arena, watch):
        return False
    self.unit, self.objective_unit = unit, objective_unit
    self.x, self.y = doubles(arena, lp.A.cols), doubles(arena, lp.A.rows)
    load_vectors(self, lp)
    return True


cdef void load_vectors(ScaledSimplex* self, const LP* lp) noexcept nogil:
    cdef Vectors given = self.simplex.given
    cdef Py_ssize_t q
    cdef double inverse = 1 / self.objective_unit
    for q in range(lp.A.cols):
        given.cost[q] = lp.cost[q] * self.unit[q] * inverse
    fill(lp.A.rows, 0, given.cost + lp.A.cols)
    for q in range(self.simplex.variables):
        inverse = 1 / self.unit[q]
        given.lower[q], given.upper[q] = lp.lower[q] * inverse, lp.upper[q] * inverse
    self.primal_zoom = self.dual_zoom = 1
    self.is_centred = False


cdef void load_point(ScaledSimplex* self, const double* x, const double* y) noexcept nogil:
    cdef Simplex* simplex = &self.simplex
    cdef Compressed M = simplex.M.columns
    cdef int j, p, cols = simplex.variables - simplex.rows
    cdef double value, dual
    for j in range(simplex.rows):
        simplex.dual[cols + j] = y[j] * self.unit[cols + j] / self.objective_unit
    fill(simplex.rows, 0, simplex.value + cols)
    for j in range(cols):
        value, dual = x[j] / self.unit[j], simplex.given.cost[j]
        for p in range(M.start[j], M.start[j + 1]):
            simplex.value[cols + M.index[p]] -= M.values[p] * value
            dual += M.values[p] * simplex.dual[cols + M.index[p]]
        simplex.value[j], simplex.dual[j] = value, dual


cdef inline void centre_bounds(
    ScaledSimplex* self, const LP* lp, int q, LongSum value, double slack
) noexcept nogil:
    cdef double factor = self.primal_zoom / self.unit[q]
    self.simplex.given.lower[q] = factor * (lp.lower[q] - value.high - value.low - slack)
    self.simplex.given.upper[q] = factor * (lp.upper[q] - value.high - value.low + slack)


cdef void centre(
    ScaledSimplex* self, const LP* lp, const double* row_slack, const double* cost_change
) noexcept nogil:
    cdef double* cost = self.simplex.given.cost
    cdef double* low = self.simplex.dual  # which the simplex computes afresh
    cdef int i, j, k, cols = lp.A.cols
    cdef LongSum activity, reduced
    cdef Row row
    copy(cols, lp.cost, cost)
    copy(cols, cost_change, low)
    for i in range(lp.A.rows):
        row, activity = row_of(&lp.A, i), LongSum(0, 0)
        for k in range(row.count):
            j = column_at(row, k)
            activity = add_product(activity, row.values[k], self.x[j])
            reduced = add_product(LongSum(cost[j], low[j]), row.values[k], -self.y[i])
            cost[j], low[j] = reduced.high, reduced.low
        centre_bounds(self, lp, cols + i, activity, row_slack[i])
        cost[cols + i] = self.y[i]
    for j in range(cols):
        centre_bounds(self, lp, j, LongSum(self.x[j], 0), 0)
        cost[j] += low[j]
    for j in range(self.simplex.variables):
        cost[j] *= self.dual_zoom * self.unit[j] / self.objective_unit
    self.is_centred = True


cdef void read_vertex(ScaledSimplex* self, const LP* lp) noexcept nogil:
    cdef Simplex* simplex = &self.simplex
    cdef int q, cols = lp.A.cols
    cdef double step, to_primal = 1 / self.primal_zoom
    cdef double to_dual = self.objective_unit / self.dual_zoom
    spread_values(simplex)
    for q in range(cols):
        if simplex.status[q] == AT_LOWER:
            self.x[q] = lp.lower[q]
        elif simplex.status[q] == AT_UPPER:
            self.x[q] = lp.upper[q]
        else:
            step = simplex.value[q] * self.unit[q] * to_primal
            self.x[q] = self.x[q] + step if self.is_centred else step
    for q in range(cols, simplex.variables):
        self.y[q - cols] = simplex.dual[q] * to_dual / self.unit[q]


cdef void read_farkas(const ScaledSimplex* self, double* y) noexcept nogil:
    cdef const Simplex* simplex = &self.simplex
    cdef int i, k, cols = simplex.variables - simplex.rows
    fill(simplex.rows, 0, y)
    for k in range(simplex.rho.count):
        i = simplex.rho.index[k]
        y[i] = simplex.ray_sign * simplex.rho.values[k] / self.unit[cols + i]


cdef void read_ray(const ScaledSimplex* self, double* x) noexcept nogil:
    cdef const Simplex* simplex = &self.simplex
    cdef int k, q, cols = simplex.variables - simplex.rows
    fill(cols, 0, x)
    if simplex.entering < cols:
        x[simplex.entering] = simplex.ray_sign * self.unit[simplex.entering]
    for k in range(simplex.column.count):
        q = simplex.basic[simplex.column.index[k]]
        if q < cols:
            x[q] = -simplex.ray_sign * simplex.column.values[k] * self.unit[q]


cdef void read_certificate(const ScaledSimplex* self, int ending, double* out) noexcept nogil:
    (read_farkas if ending == INFEASIBLE else read_ray)(self, out)


cdef void read_basis(const ScaledSimplex* self, const LP* lp, signed char* status) noexcept nogil:
    """A fixed variable is on the side that its dual picks."""
    cdef const Simplex* simplex = &self.simplex
    cdef int q
    for q in range(simplex.variables):
        status[q] = simplex.status[q]
        if status[q] != BASIC and status[q] != AT_ZERO and lp.lower[q] == lp.upper[q]:
            status[q] = AT_UPPER if simplex.dual[q] < 0 else AT_LOWER


cdef inline bint is_free(const LP* lp, int q) noexcept nogil:
    return lp.lower[q] == -INFINITY and lp.upper[q] == INFINITY


cdef inline bint is_off_zero(const ScaledSimplex* self, const LP* lp, int q) noexcept nogil:
    """The zero of a correction is the point that it corrects."""
    return self.is_centred and q < lp.A.cols and self.x[q] != 0


cdef bint has_superbasic(const ScaledSimplex* self, const LP* lp) noexcept nogil:
    cdef int q
    for q in range(self.simplex.variables):
        if self.simplex.status[q] == AT_ZERO and (not is_free(lp, q) or is_off_zero(self, lp, q)):
            return True
    return False


cdef int push_superbasics(ScaledSimplex* self, const LP* lp) except -1 nogil:
    """For the push, a free column has its true zero for a bound."""
    cdef Vectors working = self.simplex.working
    cdef int j
    for j in range(lp.A.cols):
        if self.simplex.status[j] == AT_ZERO and is_free(lp, j) and is_off_zero(self, lp, j):
            (working.lower if self.x[j] > 0 else working.upper)[j] = (
                -self.x[j] * self.primal_zoom / self.unit[j]
            )
    cdef int ending = push_off_zero(&self.simplex)
    for j in range(lp.A.cols):
        if self.simplex.status[j] != BASIC and is_free(lp, j):
            self.x[j] = 0
    return ending
