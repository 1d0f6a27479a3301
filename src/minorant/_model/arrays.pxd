# The user's arguments as arrays of doubles, or an error that names the argument and the index.

cimport numpy as cnp

cdef bint is_real_array(value) noexcept  # C-contiguous float64
# `value` itself if it is one already.
cdef cnp.ndarray real_array(str name, value)
cdef cnp.ndarray new_vector(Py_ssize_t length)
cdef cnp.ndarray vector_from(const double* values, Py_ssize_t length)
cdef cnp.ndarray read_only_view(cnp.ndarray array)
cdef int require_finite(str name, cnp.ndarray array) except -1
cdef int require_length(str name, cnp.ndarray array, Py_ssize_t length, str per) except -1
# Broadcast a bound into `out`. A size of 1e20 or more becomes infinite.
cdef int read_bound(str name, value, Py_ssize_t length, str per, double* out) except -1
cdef bint flag(str name, value) except -1
# Copy `length` bounds, `step` apart, which is 0 or 1. False if one is NaN.
cdef bint copy_bounds(
    const double* values, Py_ssize_t step, Py_ssize_t length, double* out
) noexcept nogil


cdef inline double* data(cnp.ndarray array) noexcept:
    return <double*>cnp.PyArray_DATA(array)
