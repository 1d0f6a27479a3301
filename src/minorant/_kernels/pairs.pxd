# Loops over the n complementary pairs (s, z) of the primal-dual method. A direction is relative:
# a step α takes s to s(1 + αp) and z to z(1 + αq).

cdef enum:
    WEIGHTS = 8  # that one pass tries for a corrector

# product = s∘z and its inverse. Gives Σ product.
cdef double multiply_pairs(
    Py_ssize_t n, const double* s, const double* z, double* product, double* inverse
) noexcept nogil
# s0 = s, z0 = z, inverse_s = 1/s and weight = z/s
cdef void weigh_pairs(
    Py_ssize_t n, const double* s, const double* z, double* s0, double* z0, double* inverse_s,
    double* weight,
) noexcept nogil
# to_rhs = sign·z∘D, from_rhs = sign/s and from_move = −sign·D/s
cdef void row_coefficients(
    Py_ssize_t n, double sign, const double* D, const double* z, const double* inverse_s,
    double* to_rhs, double* from_rhs, double* from_move,
) noexcept nogil
# Σ product·b and Σ product·e·(b − 2a)
cdef (double, double) couplings(
    Py_ssize_t n, const double* product, const double* e, const double* b, const double* a
) noexcept nogil
# p += θe − shift and q = b − p − 2·shift. Gives the least p and the least q.
cdef (double, double) complete_direction(
    Py_ssize_t n, double theta, double shift, const double* e, const double* b, double* p, double* q
) noexcept nogil
# Σ product·(1 + αp)(1 + βq)
cdef double product_after(
    Py_ssize_t n, const double* product, double alpha, const double* p, double beta, const double* q
) noexcept nogil
# b = constant + target/product − pq
cdef void second_order_target(
    Py_ssize_t n, double constant, double target, const double* inverse_product,
    const double* p, const double* q, double* b,
) noexcept nogil
# out = the relative change that takes each product, after the steps α and β, into [low, high]
cdef void centring_target(
    Py_ssize_t n, double low, double high, const double* inverse_product,
    double alpha, const double* p, double beta, const double* q, double* out,
) noexcept nogil
# For each of the WEIGHTS weights, the least entry of p + weight·change, or 0 if that is less.
cdef void least_of_sums(
    Py_ssize_t n, const double* p, const double* change, const double* weights, double* least
) noexcept nogil
# s = s(1 + αp)·rescale
cdef void advance(
    Py_ssize_t n, double alpha, const double* p, double rescale, double* s
) noexcept nogil
# Add a·s0 to s and take a·z0 from z. Then zero the one that has shrunk more since (s0, z0), and
# keep the other non-negative.
cdef void close_pairs(
    Py_ssize_t n, const double* a, const double* s0, const double* z0, double* s, double* z
) noexcept nogil
