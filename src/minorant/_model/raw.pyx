"""The way in for callers that hold no GIL."""

from minorant._base.arena cimport Arena, doubles
from minorant._kernels.vector cimport all_finite
from minorant._linalg.matrix cimport LP
from minorant._model.arrays cimport copy_bounds


cdef inline bint load_bound(Bound bound, Py_ssize_t length, double* out) noexcept nogil:
    return copy_bounds(bound.values, bound.step, length, out)


cdef bint load_lp(const RawLP* raw, LP* out, Arena* arena) except -1 nogil:
    cdef Py_ssize_t rows = raw.A.rows, cols = raw.A.cols
    cdef double* lower = doubles(arena, cols + rows)
    cdef double* upper = doubles(arena, cols + rows)
    out[0] = LP(raw.A, raw.cost, lower, upper, raw.offset)
    return (
        all_finite(cols, raw.cost)
        and all_finite(1, &raw.offset)
        and load_bound(raw.lower, cols, lower)
        and load_bound(raw.upper, cols, upper)
        and load_bound(raw.row_lower, rows, lower + cols)
        and load_bound(raw.row_upper, rows, upper + cols)
    )
