"""The loops of the dual simplex method on a condensed tableau.

A pivot passes over the whole tableau, so it finds the exact norms of the rows on its way, and the
row that leaves next is that of the steepest edge (Forrest and Goldfarb, 1992).
"""

from minorant._kernels.pivoting cimport Peak
from minorant._kernels.simd cimport load, store, sum_of, vabs, vdiv, vfma, vmul, vsub

include "peaks.pxi"

cdef extern from "exponent.h" nogil:
    vec equilibrating_factor(vec size)

cdef enum:
    TILE = 4  # vectors of rows at a time: enough to hide the latency of the sums of squares


cdef double scale_for_size(double size) noexcept nogil:
    return max_of(equilibrating_factor(splat(size)))


cdef void equilibrate_tableau(Condensed* T, double* row_scale, double* col_scale) noexcept nogil:
    cdef Py_ssize_t i, j, rows = T.rows, cols = T.cols
    cdef double* entries
    cdef vec size, factor
    for i from 0 <= i < rows by WIDTH:
        size = splat(0)
        for j in range(cols):
            size = vmax(vabs(load(column(T, j) + i, WIDTH)), size)
        store(row_scale + i, equilibrating_factor(size), WIDTH)
    for j in range(cols):
        entries, size = column(T, j), splat(0)
        for i from 0 <= i < rows by WIDTH:
            size = vmax(vabs(vmul(load(entries + i, WIDTH), load(row_scale + i, WIDTH))), size)
        factor = equilibrating_factor(splat(max_of(size)))
        col_scale[j] = max_of(factor)
        for i from 0 <= i < rows by WIDTH:
            size = vmul(factor, load(row_scale + i, WIDTH))
            store(entries + i, vmul(load(entries + i, WIDTH), size), WIDTH)


cdef inline void price(
    const Condensed* T, Py_ssize_t i, vec value, vec squares, LanePeaks* peaks
) noexcept nogil:
    cdef vec violation = vmax(
        vsub(load(T.lower + i, WIDTH), value), vsub(value, load(T.upper + i, WIDTH))
    )
    store(T.value + i, value, WIDTH)
    consider(peaks, if_greater(
        violation, splat(T.primal_tolerance), vdiv(vmul(violation, violation), squares), splat(0)
    ))


cdef inline void recompute_tile(
    const Condensed* T, Py_ssize_t i, int vectors, LanePeaks* peaks
) noexcept nogil:
    cdef vec values[TILE]
    cdef vec squares[TILE]
    cdef vec entry
    cdef Py_ssize_t j, v
    for v in range(vectors):
        values[v], squares[v] = splat(0), splat(1)
    for j in range(T.cols):
        for v in range(vectors):
            entry = load(column(T, j) + i + v * WIDTH, WIDTH)
            values[v] = vfma(entry, splat(T.x[j]), values[v])
            squares[v] = vfma(entry, entry, squares[v])
    for v in range(vectors):
        price(T, i + v * WIDTH, values[v], squares[v], peaks)


cdef Peak recompute_values(Condensed* tableau) noexcept nogil:
    cdef Condensed T = tableau[0]  # a copy, which the compiler knows that no store changes
    cdef LanePeaks peaks = new_peaks(0)
    cdef Py_ssize_t i = 0
    while T.rows - i > (TILE - 1) * WIDTH:
        recompute_tile(&T, i, TILE, &peaks)
        i += TILE * WIDTH
    while i < T.rows:
        recompute_tile(&T, i, 1, &peaks)
        i += WIDTH
    return first_peak(&peaks)


cdef void lift_row(Condensed* T, Py_ssize_t r) noexcept nogil:
    cdef double* entry = T.entries + r
    cdef Py_ssize_t j
    for j in range(T.cols):
        T.pivot_row[j] = entry[0]
        entry[0] = 0
        entry += T.stride


cdef Peak dual_ratio_test(Condensed* T, double sign, double least_pivot) noexcept nogil:
    """The tolerance in the denominator favours a large pivot among ties, as Harris (1973) does."""
    cdef LanePeaks peaks = new_peaks(0)
    cdef vec alpha, rise, fall, gain, slack, inverse_ratio
    cdef Py_ssize_t j
    for j from 0 <= j < T.cols by WIDTH:
        alpha = vmul(splat(sign), load(T.pivot_row + j, WIDTH))
        rise, fall = load(T.may_rise + j, WIDTH), vsub(splat(0), load(T.may_fall + j, WIDTH))
        gain = vmax(vmul(alpha, rise), vmul(alpha, fall))
        slack = vmax(vmul(load(T.dual + j, WIDTH), vadd(rise, fall)), splat(0))
        inverse_ratio = vdiv(gain, vadd(slack, splat(T.dual_tolerance)))
        inverse_ratio = if_greater(gain, splat(least_pivot), inverse_ratio, splat(0))
        store(T.inverse_ratio + j, inverse_ratio, WIDTH)
        consider(&peaks, inverse_ratio)
    return first_peak(&peaks)


cdef double reach_before(const Condensed* T, double inverse_ratio) noexcept nogil:
    cdef vec reach, total = splat(0)
    cdef Py_ssize_t j
    for j from 0 <= j < T.cols by WIDTH:
        reach = vmul(vabs(load(T.pivot_row + j, WIDTH)), load(T.range + j, WIDTH))
        reach = if_greater(load(T.inverse_ratio + j, WIDTH), splat(inverse_ratio), reach, splat(0))
        total = vadd(total, reach)
    return sum_of(total)


cdef Py_ssize_t list_before(const Condensed* T, double low, int* out) noexcept nogil:
    cdef Py_ssize_t j, count = 0
    for j in range(T.cols):
        out[count] = j
        count += T.inverse_ratio[j] > low
    return count


cdef inline void exchange_tile(
    const Condensed* T, Py_ssize_t i, int vectors, Py_ssize_t r, Py_ssize_t q, double step,
    LanePeaks* peaks,
) noexcept nogil:
    cdef vec pivots[TILE]
    cdef vec squares[TILE]
    cdef vec entry, factor
    cdef double* entries = column(T, q) + i
    cdef Py_ssize_t j, v
    for v in range(vectors):  # row r takes 1 for its pivot, and column q starts from zero
        entry = vabs(vsub(peaks.here, splat(r - v * WIDTH)))
        pivots[v] = if_greater(entry, splat(0), load(entries + v * WIDTH, WIDTH), splat(1))
        store(entries + v * WIDTH, splat(0), WIDTH)
        squares[v] = splat(1)
    entries = T.entries + i
    for j in range(T.cols):
        factor = splat(T.pivot_row[j])
        for v in range(vectors):
            entry = vfma(pivots[v], factor, load(entries + v * WIDTH, WIDTH))
            store(entries + v * WIDTH, entry, WIDTH)
            squares[v] = vfma(entry, entry, squares[v])
        entries += T.stride
    for v in range(vectors):
        entry = vfma(pivots[v], splat(step), load(T.value + i + v * WIDTH, WIDTH))
        price(T, i + v * WIDTH, entry, squares[v], peaks)


cdef inline void solve_pivot_row(const Condensed* T, Py_ssize_t q) noexcept nogil:
    """Make it give the variable of column q, and put that into the reduced costs."""
    cdef vec pivot = splat(-T.pivot_row[q]), dual = splat(T.dual[q]), distance, solved
    cdef Py_ssize_t j
    for j from 0 <= j < T.cols by WIDTH:
        distance = vabs(vsub(lane_numbers(), splat(q - j)))
        solved = if_greater(distance, splat(0), load(T.pivot_row + j, WIDTH), splat(-1))
        solved = vdiv(solved, pivot)
        store(T.pivot_row + j, solved, WIDTH)
        store(T.dual + j, vfma(
            solved, dual, if_greater(distance, splat(0), load(T.dual + j, WIDTH), splat(0))
        ), WIDTH)


cdef Peak exchange(Condensed* tableau, Py_ssize_t r, Py_ssize_t q, double step) noexcept nogil:
    cdef Condensed T = tableau[0]
    cdef LanePeaks peaks = new_peaks(0)
    cdef Py_ssize_t i = 0
    solve_pivot_row(&T, q)
    while T.rows - i > (TILE - 1) * WIDTH:
        exchange_tile(&T, i, TILE, r, q, step, &peaks)
        i += TILE * WIDTH
    if T.rows - i > 2 * WIDTH:
        exchange_tile(&T, i, 3, r, q, step, &peaks)
    elif T.rows - i > WIDTH:
        exchange_tile(&T, i, 2, r, q, step, &peaks)
    elif T.rows > i:
        exchange_tile(&T, i, 1, r, q, step, &peaks)
    return first_peak(&peaks)
