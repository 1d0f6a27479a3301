# The largest of many values and its index, a vector at a time.

from libc.math cimport INFINITY

from minorant._kernels.simd cimport (
    WIDTH, if_greater, lane_numbers, max_of, min_of, splat, vadd, vec, vmax,
)

cdef struct LanePeaks:  # in each lane
    vec best, where, here


cdef inline LanePeaks new_peaks(double floor) noexcept nogil:
    cdef LanePeaks peaks
    peaks.best = splat(floor)
    peaks.where = splat(0)
    peaks.here = lane_numbers()
    return peaks


cdef inline void consider(LanePeaks* peaks, vec values) noexcept nogil:
    peaks.where = if_greater(values, peaks.best, peaks.here, peaks.where)
    peaks.best = vmax(values, peaks.best)
    peaks.here = vadd(peaks.here, splat(WIDTH))


cdef inline Peak first_peak(const LanePeaks* peaks) noexcept nogil:
    cdef double value = max_of(peaks.best)
    cdef vec where = if_greater(splat(value), peaks.best, splat(INFINITY), peaks.where)
    return Peak(<Py_ssize_t>min_of(where), value)
