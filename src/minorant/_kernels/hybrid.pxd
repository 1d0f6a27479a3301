# The two halves of a step of the primal-dual hybrid gradient method. Each is a sparse product and
# the update that uses it, on a range of lines, so that the product never leaves the cache.

cdef struct Half:  # the columns with x, or the rows with y
    int count
    int* start  # the lines, compressed. The loops are fastest if neighbours are equally long.
    int* index
    double* values
    double* cost  # of the columns alone
    double* lower
    double* upper
    double* point  # z, which may be outside the bounds
    double* anchor  # z⁰
    double* image  # z⁺, the plain method's step from z
    double* reflection  # 2z⁺ − z
    double step

# out[k] = line k · v, for first <= k < last.
cdef void multiply_lines(
    const Half* half, int first, int last, const double* v, double* out
) noexcept nogil
# Both set z = weight·(2z⁺ − z) + (1 − weight)·z⁰. They store z⁺, and the rows' reflection, only if
# `is_kept`.
#     x⁺ = clip(x − τ(c − Aᵀy))
cdef void step_columns(
    const Half* columns, int first, int last, const double* y, double weight, bint is_kept
) noexcept nogil
#     y⁺ = σ(clip(v) − v), where v = A(2x⁺ − x) − y/σ
cdef void step_rows(
    const Half* rows, int first, int last, const double* reflection, double weight, bint is_kept
) noexcept nogil
