"""Conversion and checking of the user's arrays."""

cimport numpy as cnp
from libc.math cimport INFINITY

from minorant._kernels.vector cimport all_finite, copy, fill, saturate

import numbers

import numpy as np

cnp.import_array()

cdef extern from "numpy/arrayobject.h":
    object PyArray_View(cnp.ndarray array, void* dtype, void* subclass)  # NumPy's pxd bars NULL

cdef const double INFINITE_BOUND = 1e20  # the placeholder that modelling tools write


cdef str subscript(index):
    return f"[{', '.join(map(str, index))}]" if len(index) else ""


cdef cnp.ndarray converted(str name, value):
    if np.ma.is_masked(value):
        index = np.argwhere(np.ma.getmaskarray(value))[0]
        raise ValueError(f"{name}{subscript(index)} is masked")
    try:
        array = np.asarray(value)
    except ValueError:
        raise ValueError(f"{name} is ragged: {ragged_part(name, value)}") from None
    if array.dtype.kind == "c":
        complex_entries = np.argwhere(array.imag != 0)
        place = subscript(complex_entries[0]) if len(complex_entries) else ""
        raise TypeError(f"{name}{place} is complex; it must be real")
    if array.dtype.kind not in "biuf":
        for index, entry in np.ndenumerate(np.asarray(value, dtype=object)):
            if not isinstance(entry, (numbers.Number, np.bool_)) or isinstance(entry, complex):
                raise TypeError(f"{name}{subscript(index)} is {entry!r}; it must be a real number")
    try:
        return np.require(array, np.float64, "CAE")
    except (OverflowError, TypeError, ValueError) as error:
        raise ValueError(f"{name} cannot be held as float64: {error}") from None


cdef str ragged_part(str name, value):
    lengths = [len(item) if hasattr(item, "__len__") else None for item in value]
    for i, length in enumerate(lengths):
        if length != lengths[0]:
            return f"{name}[{i}] and {name}[0] differ in length"
    return "its items differ in shape"


cdef bint is_real_array(value) noexcept:
    return (
        cnp.PyArray_CheckExact(value)
        and cnp.PyArray_TYPE(value) == cnp.NPY_DOUBLE
        and cnp.PyArray_ISCARRAY_RO(value)
    )


cdef cnp.ndarray plain_numbers(list items):
    """The short way for a list of floats and small ints, else None."""
    cdef cnp.ndarray vector = new_vector(len(items))
    cdef Py_ssize_t k
    for k in range(cnp.PyArray_SIZE(vector)):
        number = items[k]
        if not is_plain_number(number):
            return None
        data(vector)[k] = number
    return vector


cdef inline bint is_plain_number(value) except -1:
    return isinstance(value, float) or type(value) is int and abs(value) < 2**63


cdef cnp.ndarray real_array(str name, value):
    if is_real_array(value):
        return value
    vector = plain_numbers(value) if type(value) is list else None
    return converted(name, value) if vector is None else vector


cdef cnp.ndarray new_vector(Py_ssize_t length):
    cdef cnp.npy_intp shape = length
    return cnp.PyArray_SimpleNew(1, &shape, cnp.NPY_DOUBLE)


cdef cnp.ndarray vector_from(const double* values, Py_ssize_t length):
    cdef cnp.ndarray vector = new_vector(length)
    copy(length, values, data(vector))
    return vector


cdef cnp.ndarray read_only_view(cnp.ndarray array):
    cdef cnp.ndarray view = PyArray_View(array, NULL, NULL)
    cnp.PyArray_CLEARFLAGS(view, cnp.NPY_ARRAY_WRITEABLE)
    return view


cdef int require_finite(str name, cnp.ndarray array) except -1:
    if not all_finite(cnp.PyArray_SIZE(array), data(array)):
        index = tuple(np.argwhere(~np.isfinite(array))[0])
        raise ValueError(f"{name}{subscript(index)} is {array[index]}; it must be finite")
    return 0


cdef int require_length(str name, cnp.ndarray array, Py_ssize_t length, str per) except -1:
    if cnp.PyArray_NDIM(array) != 1 or cnp.PyArray_DIM(array, 0) != length:
        raise ValueError(
            f"{name} has shape {np.shape(array)}; it must have shape ({length},), "
            f"one entry per {per}"
        )
    return 0


cdef bint copy_bounds(
    const double* values, Py_ssize_t step, Py_ssize_t length, double* out
) noexcept nogil:
    if step or length == 0:
        return saturate(length, values, INFINITE_BOUND, out)
    cdef double bound = values[0]
    fill(length, bound if -INFINITE_BOUND < bound < INFINITE_BOUND else bound * INFINITY, out)
    return bound == bound


cdef int read_bound(str name, value, Py_ssize_t length, str per, double* out) except -1:
    cdef double scalar
    cdef cnp.ndarray array
    if is_plain_number(value):
        scalar = value
    else:
        array = real_array(name, value)
        if cnp.PyArray_NDIM(array) != 0:
            require_length(name, array, length, per)
            if not copy_bounds(data(array), 1, length, out):
                bad = np.isnan(array).argmax()
                raise ValueError(f"{name}[{bad}] is nan; use inf or -inf for no bound")
            return 0
        scalar = data(array)[0]
    if scalar != scalar:
        raise ValueError(f"{name} is nan; use inf or -inf for no bound")
    copy_bounds(&scalar, 0, length, out)
    return 0


cdef bint flag(str name, value) except -1:
    if type(value) is not bool and (hasattr(value, "__len__") or value not in (0, 1)):
        raise TypeError(f"{name} is {value!r}; it must be True or False")
    return value


def as_real(str name, value):
    return real_array(name, value)
