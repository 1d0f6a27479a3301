"""What a residual is measured against where its own terms vanish."""

from libc.math cimport INFINITY, fabs

from minorant._kernels.matrix cimport LP
from minorant._presolve.scaling cimport Scaling

# Where all terms vanish, a residual is measured against this share of their size at one unit ...
cdef const double ROW_FLOOR = 0.1
# ... and the gap against this share of the objective's unit, so a small optimum keeps its digits.
cdef const double OBJECTIVE_FLOOR = 1e-3
# A floor is at most this multiple of its equation's datum, or of the largest entry of the point.
cdef const double FLOOR_RANGE = 10
# In the user's units a datum lowers it to this at most: an error of 1e-11 by default.
cdef const double LEAST_DATUM_FLOOR = 1e-3
# A datum this small, in the user's units too, is the rounding error of a zero.
cdef const double LIKELY_NOISE = 1e-12
# In the user's units no floor exceeds this: at the default tolerance, an error stays under 1e-6.
cdef const double LARGEST_FLOOR = 50


cdef Floors new_floors(const LP* lp, Scaling scaling) noexcept nogil:
    return Floors(lp, scaling.unit, scaling.objective, 0, 0)


cdef bint is_noise(double datum, double unit) noexcept nogil:
    return fabs(datum) <= LIKELY_NOISE * min(unit, 1)


cdef inline double meant_size(double datum, double unit) noexcept nogil:
    return INFINITY if is_noise(datum, unit) else fabs(datum)


cdef inline double cost_unit(const Floors* self, Py_ssize_t j) noexcept nogil:
    return self.objective_unit / self.unit[j]


cdef void find_finest(Floors* self) noexcept nogil:
    cdef const LP* lp = self.lp
    cdef double size
    cdef Py_ssize_t q
    if self.finest_bound > 0:
        return
    self.finest_bound = self.finest_cost = 1
    for q in range(<Py_ssize_t>lp.A.cols + lp.A.rows):
        size = min(meant_size(lp.lower[q], self.unit[q]), meant_size(lp.upper[q], self.unit[q]))
        self.finest_bound = min(self.finest_bound, size / self.unit[q])
    for q in range(lp.A.cols):
        size = meant_size(lp.cost[q], cost_unit(self, q))
        self.finest_cost = min(self.finest_cost, size / cost_unit(self, q))


cdef double primal_reach(Floors* self, const double* x, double most) noexcept nogil:
    cdef double largest = 0
    cdef Py_ssize_t j
    for j in range(0 if x == NULL else self.lp.A.cols):
        largest = max(largest, fabs(x[j]) / self.unit[j])
        if FLOOR_RANGE * largest >= most:
            return most
    find_finest(self)
    return min(FLOOR_RANGE * max(largest, self.finest_bound), most)


cdef double dual_reach(Floors* self, const double* y, double most) noexcept nogil:
    cdef double largest = 0
    cdef Py_ssize_t i
    for i in range(0 if y == NULL else self.lp.A.rows):
        largest = max(largest, fabs(y[i]) * self.unit[self.lp.A.cols + i] / self.objective_unit)
        if FLOOR_RANGE * largest >= most:
            return most
    find_finest(self)
    return min(FLOOR_RANGE * max(largest, self.finest_cost), most)


cdef double equation_floor(double datum, double natural) noexcept nogil:
    cdef double floor = ROW_FLOOR * natural
    return floor if datum == 0 else min(floor, max(FLOOR_RANGE * fabs(datum), LEAST_DATUM_FLOOR))


cdef double objective_floor(Floors* self, double terms) noexcept nogil:
    cdef double floor = min(OBJECTIVE_FLOOR * self.objective_unit, LARGEST_FLOOR)
    if terms >= floor:
        return floor
    find_finest(self)
    cdef double finest = self.objective_unit * self.finest_bound * self.finest_cost
    return min(floor, terms + OBJECTIVE_FLOOR * finest)
