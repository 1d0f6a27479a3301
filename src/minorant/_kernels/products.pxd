# Products with a dense matrix B of `count` contiguous lines, each `length` long, `stride` apart.

cdef struct Lines:
    const double* values
    Py_ssize_t count, length, stride

# out = Bx, or |B||x| if `sizes`
cdef void dot_lines(Lines B, const double* x, double* out, bint sizes) noexcept nogil
# out = Bᵀy, or |B|ᵀ|y| if `sizes`
cdef void combine_lines(Lines B, const double* y, double* out, bint sizes) noexcept nogil
