"""The loops that price the arcs of a network."""

from minorant._base.hints cimport prefetch
from minorant._kernels.pivoting cimport Peak
from minorant._kernels.simd cimport load, load_or, vmul, vsub

include "peaks.pxi"

# Bytes. The next fan follows in memory, and arrives while the pivot is made.
cdef const int AHEAD = 8192


cdef Peak best_of_arcs(
    Py_ssize_t n, const int* tail, const int* head, const double* cost, const double* potential,
    double floor,
) noexcept nogil:
    """The loads bound this loop, and a vector's gather would make as many."""
    cdef Py_ssize_t k, best = 0
    cdef double gain
    for k in range(n):
        gain = potential[head[k]] - potential[tail[k]] - cost[k]
        if gain > floor:
            best, floor = k, gain
    return Peak(best, floor)


cdef inline vec gains(
    const double* cost, const double* others, double shared, double sign, Py_ssize_t left
) noexcept nogil:
    cdef vec rise = vmul(splat(sign), vsub(load(others, left), splat(shared)))
    return vsub(rise, load_or(cost, left, INFINITY))


cdef Peak best_of_fan(
    Py_ssize_t n, const double* cost, const double* others, double shared, double sign, double floor
) noexcept nogil:
    cdef LanePeaks peaks = new_peaks(floor)
    cdef Py_ssize_t k, whole = n - n % WIDTH
    for k from 0 <= k < whole by WIDTH:
        prefetch(cost + k, AHEAD)
        consider(&peaks, gains(cost + k, others + k, shared, sign, WIDTH))
    if whole < n:
        consider(&peaks, gains(cost + whole, others + whole, shared, sign, n - whole))
    return first_peak(&peaks)
