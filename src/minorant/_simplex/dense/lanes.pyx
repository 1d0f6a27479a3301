"""Tiny LPs into the lanes of a vector, and their vertices out again."""

from libc.math cimport INFINITY, fabs
from libc.string cimport memset

from minorant._base.arena cimport Arena, doubles, ints
from minorant._base.status cimport AT_LOWER, AT_UPPER, AT_ZERO, BASIC
from minorant._kernels.condensed cimport DUAL_NOISE
from minorant._kernels.lanes cimport Lanes, pivot_lanes, vector_width
from minorant._linalg.matrix cimport LP
from minorant._simplex.dense.basis cimport LARGEST_SCALE, WIDEST_SPREAD

# Under two pivots per dimension are usual. A lane that needs more than this holds up the others.
cdef const int PIVOTS_PER_DIMENSION = 3
cdef const int SPARE_PIVOTS = 8


cdef int new_lanes(Lanes* self, int rows, int cols, Arena* arena) except -1 nogil:
    cdef Py_ssize_t width = vector_width(), length = (rows + cols) * width
    self.rows, self.cols, self.width = rows, cols, width
    self.entries, self.variable = doubles(arena, rows * cols * width), ints(arena, length)
    self.lower, self.upper = doubles(arena, length), doubles(arena, length)
    self.value, self.scale = doubles(arena, length), doubles(arena, length)
    self.dual, self.enters = doubles(arena, cols * width), doubles(arena, cols * width)
    self.pivot_row = doubles(arena, cols * width)
    return 0


cdef inline void load_lane(Lanes T, Py_ssize_t lane, LP lp, double sense) noexcept nogil:
    cdef Py_ssize_t i, k
    for k in range(T.rows * T.cols):
        T.entries[k * T.width + lane] = 0 if lp.A.is_sparse else lp.A.lines.values[k]
    for i in range(T.rows if lp.A.is_sparse else 0):
        for k in range(lp.A.csr.start[i], lp.A.csr.start[i + 1]):
            T.entries[(i * T.cols + lp.A.csr.index[k]) * T.width + lane] = lp.A.csr.values[k]
    for k in range(T.cols):
        T.dual[k * T.width + lane] = sense * lp.cost[k]
    for k in range(T.cols + T.rows):
        i = k * T.width + lane
        T.variable[i], T.lower[i], T.upper[i] = k, lp.lower[k], lp.upper[k]


cdef void solve_lanes(Lanes* self, const LP* lps, int count, double sense) noexcept nogil:
    cdef int lane
    for lane in range(self.width):
        load_lane(self[0], lane, lps[min(lane, count - 1)], sense)
    pivot_lanes(self, PIVOTS_PER_DIMENSION * min(self.rows, self.cols) + SPARE_PIVOTS)


cdef bint has_clear_optimum(const Lanes* self, int lane) noexcept nogil:
    cdef double size, least = INFINITY, largest = 0, scale = 0
    cdef Py_ssize_t k
    for k in range(self.cols):
        size = fabs(self.value[k * self.width + lane])
        least, largest = min(least, size or INFINITY), max(largest, size)
        scale = max(scale, self.scale[k * self.width + lane])
        scale = max(scale, self.scale[self.variable[k * self.width + lane] * self.width + lane])
    return (
        self.is_optimal[lane] and largest < self.far_bound[lane]
        and largest <= WIDEST_SPREAD * least and scale <= LARGEST_SCALE
    )


cdef inline int nonbasic_status(const Lanes* T, Py_ssize_t k) noexcept nogil:
    """A fixed variable is on the side that its dual picks."""
    cdef bint is_low = T.value[k] == T.lower[k], is_high = T.value[k] == T.upper[k]
    if is_low & is_high:
        return AT_UPPER * (T.dual[k] < 0)
    return AT_LOWER if is_low else AT_UPPER if is_high else AT_ZERO


cdef double read_lane(
    const Lanes* self, int lane, double* x, double* y, signed char* status, double* unit
) noexcept nogil:
    cdef Lanes T = self[0]
    cdef Py_ssize_t position, k, q
    cdef double size = 0, dual
    for position in range(T.cols + T.rows):  # `unit` holds the values at first, to spare branches
        k = position * T.width + lane
        unit[T.variable[k]] = T.value[k]
    for q in range(T.cols):
        x[q] = unit[q] * T.scale[q * T.width + lane]
        size = max(size, fabs(T.value[q * T.width + lane]))
    size = size or 1
    memset(status, BASIC, T.cols + T.rows)
    memset(y, 0, T.rows * sizeof(double))
    for position in range(T.cols):
        k = position * T.width + lane
        q, dual = T.variable[k], T.dual[k]
        status[q], unit[position] = nonbasic_status(&T, k), size * T.scale[k]
        if q >= T.cols and dual * (1 - status[q]) > 0:
            y[q - T.cols] = dual * T.scale[q * T.width + lane]
            unit[q] = size / T.scale[q * T.width + lane]
    return size * T.dual_tolerance[lane] / DUAL_NOISE
