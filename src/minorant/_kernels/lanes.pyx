"""The dual simplex method with steepest-edge pricing, on one tiny LP in each lane of a vector.

It is that of condensed.pyx without bound flipping. Each pass computes the values afresh, so a lane
that has ended stays exactly as it is while the others go on.
"""

from libc.math cimport INFINITY

from minorant._kernels.condensed cimport DUAL_NOISE, FAR_MULTIPLE, LEAST_DENSE_PIVOT, PRIMAL_NOISE
from minorant._kernels.simd cimport (
    WIDTH, if_greater, if_positive, load, max_of, splat, store, vabs, vadd, vdiv, vec, vfma, vmax,
    vmin, vmul, vsub,
)

cdef extern from "exponent.h" nogil:
    vec equilibrating_factor(vec size)

cdef enum:
    TILE = 3  # rows at a time: enough to hide the latency of their sums

cdef struct Leaving:
    vec row  # −1 if all are feasible
    vec violation, squares  # the square of the first, and that of the row's norm
    vec tolerance


cdef int vector_width() noexcept nogil:
    return WIDTH


cdef inline vec get(const double* array, Py_ssize_t k) noexcept nogil:
    return load(array + k * WIDTH, WIDTH)


cdef inline void put(double* array, Py_ssize_t k, vec values) noexcept nogil:
    store(array + k * WIDTH, values, WIDTH)


cdef inline vec negated(vec a) noexcept nogil:
    return vsub(splat(0), a)


cdef inline void equilibrate(const Lanes* T) noexcept nogil:
    cdef Py_ssize_t i, j
    cdef vec size, factor
    for i in range(T.rows):
        size = splat(0)
        for j in range(T.cols):
            size = vmax(vabs(get(T.entries, i * T.cols + j)), size)
        put(T.scale, T.cols + i, equilibrating_factor(size))
    for j in range(T.cols):
        size = splat(0)
        for i in range(T.rows):
            size = vmax(vabs(vmul(get(T.entries, i * T.cols + j), get(T.scale, T.cols + i))), size)
        factor = equilibrating_factor(size)
        put(T.scale, j, factor)
        for i in range(T.rows):
            size = vmul(factor, get(T.scale, T.cols + i))
            put(T.entries, i * T.cols + j, vmul(get(T.entries, i * T.cols + j), size))


cdef inline vec scale_bound(double* bounds, Py_ssize_t q, vec factor) noexcept nogil:
    """Gives its size, if it is finite."""
    cdef vec bound = vmul(get(bounds, q), factor)
    put(bounds, q, bound)
    return if_greater(splat(INFINITY), vabs(bound), vabs(bound), splat(0))


cdef inline void scale_vectors(Lanes* T) noexcept nogil:
    cdef vec factor, bound = splat(0), cost = splat(0)
    cdef Py_ssize_t q
    for q in range(T.cols + T.rows):
        factor = get(T.scale, q)
        if q < T.cols:
            put(T.dual, q, vmul(get(T.dual, q), factor))
            cost, factor = vmax(vabs(get(T.dual, q)), cost), vdiv(splat(1), factor)
        bound = vmax(vmax(scale_bound(T.lower, q, factor), scale_bound(T.upper, q, factor)), bound)
    put(T.far_bound, 0, vmul(splat(FAR_MULTIPLE), if_positive(bound, bound, splat(1))))
    put(T.dual_tolerance, 0, vmul(splat(DUAL_NOISE), if_positive(cost, cost, splat(1))))


cdef inline void rest_columns(const Lanes* T) noexcept nogil:
    """On the bound that the cost asks for, or on an artificial one. With no cost, the nearest."""
    cdef vec lower, upper, nearest, cost, far = get(T.far_bound, 0)
    cdef vec tolerance = get(T.dual_tolerance, 0)
    cdef Py_ssize_t j
    for j in range(T.cols):
        lower, upper, cost = get(T.lower, j), get(T.upper, j), get(T.dual, j)
        nearest = if_greater(vabs(lower), vabs(upper), upper, lower)
        nearest = if_greater(splat(INFINITY), vabs(nearest), nearest, splat(0))
        nearest = if_greater(cost, tolerance, vmax(lower, negated(far)), nearest)
        put(T.value, j, if_greater(negated(cost), tolerance, vmin(upper, far), nearest))
        put(T.pivot_row, j, splat(0))
        put(T.enters, j, splat(0))


cdef inline void price(
    const Lanes* T, Py_ssize_t i, vec value, vec squares, Leaving* best
) noexcept nogil:
    cdef Py_ssize_t k = T.cols + i
    cdef vec violation = vmax(vsub(get(T.lower, k), value), vsub(value, get(T.upper, k)))
    put(T.value, k, value)
    violation = if_greater(violation, best.tolerance, vmul(violation, violation), splat(0))
    cdef vec own = vmul(violation, best.squares), rival = vmul(best.violation, squares)
    best.row = if_greater(own, rival, splat(i), best.row)
    best.violation = if_greater(own, rival, violation, best.violation)
    best.squares = if_greater(own, rival, squares, best.squares)


cdef inline void exchange_tile(
    const Lanes* T, Py_ssize_t first, int rows, Leaving* best
) noexcept nogil:
    cdef vec[TILE] pivots, values, squares
    cdef vec entry, enters
    cdef double* entries = T.entries + first * T.cols * WIDTH
    cdef Py_ssize_t i, j
    for i in range(rows):
        pivots[i], values[i], squares[i] = splat(0), splat(0), splat(1)
    for j in range(T.cols):
        for i in range(rows):
            pivots[i] = if_positive(get(T.enters, j), get(entries, i * T.cols + j), pivots[i])
    for j in range(T.cols):
        enters = get(T.enters, j)
        for i in range(rows):
            entry = if_positive(enters, splat(0), get(entries, i * T.cols + j))
            entry = vfma(pivots[i], get(T.pivot_row, j), entry)
            put(entries, i * T.cols + j, entry)
            values[i] = vfma(entry, get(T.value, j), values[i])
            squares[i] = vfma(entry, entry, squares[i])
    for i in range(rows):
        price(T, first + i, values[i], squares[i], best)


cdef inline vec exchange(const Lanes* T) noexcept nogil:
    """Substitute the solved pivot row. Gives the row that leaves next."""
    cdef Leaving best
    cdef Py_ssize_t j, i = 0
    best.row, best.squares = splat(-1), splat(1)
    best.violation = best.tolerance = splat(0)
    for j in range(T.cols):
        best.tolerance = vmax(vmul(splat(PRIMAL_NOISE), vabs(get(T.value, j))), best.tolerance)
    while i + TILE <= T.rows:
        exchange_tile(T, i, TILE, &best)
        i += TILE
    while i < T.rows:
        exchange_tile(T, i, 1, &best)
        i += 1
    return best.row


cdef inline vec lift_rows(const Lanes* T, const double* rows) noexcept nogil:
    """Copy them to `pivot_row`. Gives the direction in which each value must move, or 0."""
    cdef double[MOST_LANES] signs
    cdef Py_ssize_t lane, i, j, k
    for lane in range(WIDTH):
        i = max(<Py_ssize_t>rows[lane], 0)
        k = (T.cols + i) * WIDTH + lane
        signs[lane] = (rows[lane] >= 0) * (2 * (T.value[k] < T.lower[k]) - 1)
        for j in range(T.cols):
            T.pivot_row[j * WIDTH + lane] = T.entries[(i * T.cols + j) * WIDTH + lane]
    return get(signs, 0)


cdef inline vec ratio_test(const Lanes* T, vec sign) noexcept nogil:
    """Gives the column that enters, or −1. The tolerance favours a large pivot among ties."""
    cdef vec best = splat(-1), best_gain = splat(0), best_slack = splat(1)
    cdef vec alpha, room, gain, slack, own, rival
    cdef Py_ssize_t j
    for j in range(T.cols):
        alpha = vmul(sign, get(T.pivot_row, j))
        room = if_positive(
            alpha, vsub(get(T.upper, j), get(T.value, j)), vsub(get(T.value, j), get(T.lower, j))
        )
        gain = if_greater(vabs(alpha), splat(LEAST_DENSE_PIVOT), vabs(alpha), splat(0))
        gain = if_positive(room, gain, splat(0))
        slack = if_positive(alpha, get(T.dual, j), negated(get(T.dual, j)))
        slack = vadd(vmax(slack, splat(0)), get(T.dual_tolerance, 0))
        own, rival = vmul(gain, best_slack), vmul(best_gain, slack)
        best = if_greater(own, rival, splat(j), best)
        best_gain = if_greater(own, rival, gain, best_gain)
        best_slack = if_greater(own, rival, slack, best_slack)
    return best


cdef inline void solve_pivot_rows(const Lanes* T, vec entering) noexcept nogil:
    """Make each give its entering variable, and put that into the reduced costs."""
    cdef vec enters, solved, pivot = splat(-1), dual = splat(0)
    cdef Py_ssize_t j
    for j in range(T.cols):
        enters = if_positive(vabs(vsub(entering, splat(j))), splat(0), splat(1))
        put(T.enters, j, enters)
        pivot = if_positive(enters, get(T.pivot_row, j), pivot)
        dual = if_positive(enters, get(T.dual, j), dual)
    cdef vec inverse = vdiv(splat(-1), pivot)
    for j in range(T.cols):
        enters = get(T.enters, j)
        solved = vmul(if_positive(enters, splat(-1), get(T.pivot_row, j)), inverse)
        put(T.pivot_row, j, solved)
        put(T.dual, j, vfma(solved, dual, if_positive(enters, splat(0), get(T.dual, j))))


cdef inline void swap_variables(
    const Lanes* T, Py_ssize_t lane, Py_ssize_t row, Py_ssize_t col
) noexcept nogil:
    """The row becomes the unit vector that `exchange` turns into the solved row."""
    cdef Py_ssize_t j, p = col * WIDTH + lane, k = (T.cols + row) * WIDTH + lane
    T.value[p] = min(max(T.value[k], T.lower[k]), T.upper[k])
    T.variable[p], T.variable[k] = T.variable[k], T.variable[p]
    T.lower[p], T.lower[k] = T.lower[k], T.lower[p]
    T.upper[p], T.upper[k] = T.upper[k], T.upper[p]
    for j in range(T.cols):
        T.entries[(row * T.cols + j) * WIDTH + lane] = j == col


cdef void pivot_lanes(Lanes* lanes, int most_pivots) noexcept nogil:
    cdef double[MOST_LANES] rows, cols
    cdef Py_ssize_t lane, pivots
    cdef vec entering
    equilibrate(lanes)
    scale_vectors(lanes)
    cdef Lanes T = lanes[0]  # a copy, which the compiler knows that no store changes
    rest_columns(&T)
    for lane in range(WIDTH):
        lanes.pivots[lane] = 0
    put(rows, 0, splat(0))  # no lane is optimal yet
    for pivots in range(most_pivots + 1):
        put(rows, 0, exchange(&T))
        if max_of(get(rows, 0)) < 0 or pivots == most_pivots:
            break
        entering = ratio_test(&T, lift_rows(&T, rows))
        if max_of(entering) < 0:
            break
        put(cols, 0, entering)
        solve_pivot_rows(&T, entering)
        for lane in range(WIDTH):
            if cols[lane] >= 0:
                swap_variables(&T, lane, <Py_ssize_t>rows[lane], <Py_ssize_t>cols[lane])
                lanes.pivots[lane] += 1
    for lane in range(WIDTH):
        lanes.is_optimal[lane] = rows[lane] < 0
