# Register-blocked kernels for the normal matrix M = UᵀU, which is held by rows, upper triangle.
# They take whole blocks and whole vectors only, so every array is padded with zeros.

from minorant._kernels.products cimport Lines

cdef enum:
    BLOCK = 4  # rows at a time; the order of M is a multiple of it
    PADDING = 8  # every stride is a multiple of it

cdef struct Triangle:
    double* values
    Py_ssize_t order, stride
    double* corners  # the diagonal blocks of U, with reciprocal pivots; they are zero in `values`

# Rows [first, last) of U from M, in place. A pivot is raised to at least its `floor`.
cdef void factor_rows(
    Triangle U, const double* floor, Py_ssize_t first, Py_ssize_t last
) noexcept nogil
# Bring a factor that LAPACK made into this layout.
cdef void adopt_factor(Triangle U) noexcept nogil
# With W = diag(weights): u = M⁻¹(f + sign·BWg), then v = W(g − sign·Bᵀu). `work` has M's stride.
cdef void solve_normal(
    Lines B, const double* weights, Triangle U, double sign, const double* f, const double* g,
    double* u, double* v, double* work,
) noexcept nogil


cdef inline Py_ssize_t round_up(Py_ssize_t size, Py_ssize_t multiple) noexcept nogil:
    return (size + multiple - 1) // multiple * multiple
