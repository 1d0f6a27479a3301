# The dense back end: the Cholesky factor of the normal matrix on the smaller axis.
#
# With B = A (wide) or Aᵀ (tall) and W the inverse of the longer axis's diagonal, it factors
# M = D_short + B W Bᵀ. The lines of A are those of B, padded as _kernels/cholesky.pxd asks.

from libc.math cimport sqrt

from minorant._base.arena cimport Arena, doubles, require_memory, take, zeros
from minorant._base.watch cimport Watch, expired
from minorant._kernels.blas cimport potrf, syrk
from minorant._kernels.cholesky cimport (
    BLOCK, PADDING, Triangle, adopt_factor, factor_rows, round_up, solve_normal,
)
from minorant._kernels.gram cimport GRAM_BAND, GRAM_CHUNK, add_gram, add_rough_gram, blas_from_order
from minorant._kernels.products cimport Lines
from minorant._kernels.vector cimport axpy, fill, reciprocal, times
from minorant._linalg.backend cimport Backend, Effort, Structure

# A dense pivot below this share of its diagonal entry is rounding error.
cdef const double PIVOT_FLOOR = 1e-15
# In single precision, one below this share keeps fewer than three digits.
cdef const double ROUGH_PIVOT_FLOOR = 1e-4
# Single precision repays the conversion from this order.
cdef const int ROUGH_FROM_ORDER = 32
# Stiff lines would swamp the others in it. Up to this share of the order, they are added apart.
cdef const double STIFF_SHARE = 0.125
# A flop in the factorisation is this much faster than one in a product with a vector.
cdef const double DENSE_FACTOR_SPEEDUP = 4

cdef struct Dense:
    Lines B
    Py_ssize_t short_start, long_start  # where the two axes lie among the variables
    double sign  # 1 if tall, −1 if wide
    bint on_blas
    bint may_be_rough
    Py_ssize_t first_stiff, stiff  # on the long axis: equalities or free columns, with huge weights
    Triangle U
    double* weights
    double* roots  # of the weights
    double* floor  # of each pivot
    double* panel
    double* work


cdef void* new_dense(
    const Structure* structure, bint always_on_blas, Effort* effort, Arena* arena
) except NULL nogil:
    cdef Dense* self = <Dense*>take(arena, sizeof(Dense))
    cdef bint tall = structure.A.by_columns
    self.B = structure.A.lines
    self.short_start = 0 if tall else structure.A.cols
    self.long_start = structure.A.cols if tall else 0
    self.sign = 1 if tall else -1
    cdef Py_ssize_t order = round_up(self.B.count, BLOCK)
    cdef Py_ssize_t stride = round_up(order, PADDING) | PADDING
    self.on_blas = always_on_blas or order >= blas_from_order()
    self.may_be_rough = not always_on_blas and ROUGH_FROM_ORDER <= order < 2 * blas_from_order()
    self.stiff = structure.equality_rows if tall else structure.free_cols
    self.first_stiff = self.B.length - self.stiff if tall else 0
    self.may_be_rough &= self.stiff <= STIFF_SHARE * order
    cdef bint needs_roots = self.on_blas or self.may_be_rough
    cdef Py_ssize_t chunk = min(round_up(self.B.length, PADDING), <Py_ssize_t>GRAM_CHUNK)
    require_memory(8.0 * order * stride, "the dense factorisation")
    self.U = Triangle(doubles(arena, order * stride), order, stride, doubles(arena, order * BLOCK))
    self.weights = zeros(arena, self.B.stride)
    self.floor = doubles(arena, order)
    self.roots = zeros(arena, self.B.stride) if needs_roots else NULL
    self.panel = doubles(arena, chunk * (order if needs_roots else <Py_ssize_t>GRAM_BAND))
    self.work = doubles(arena, stride)
    effort.factor = <double>order * order * (self.B.length + order / 3.0) / DENSE_FACTOR_SPEEDUP
    effort.solve = 4.0 * order * self.B.length + 2.0 * order * order
    return self


cdef void* dense_setup(
    const Structure* structure, Effort* effort, Arena* arena, Watch* watch
) except NULL nogil:
    return new_dense(structure, False, effort, arena)


cdef void* lapack_setup(
    const Structure* structure, Effort* effort, Arena* arena, Watch* watch
) except NULL nogil:
    return new_dense(structure, True, effort, arena)


cdef void find_roots(Dense* self) noexcept nogil:
    cdef Py_ssize_t i
    for i in range(self.B.length):
        self.roots[i] = sqrt(self.weights[i])


cdef int add_gram_by_blas(Dense* self, Watch* watch) except -1 nogil:
    cdef Py_ssize_t start, length, i
    find_roots(self)
    for start from 0 <= start < self.B.length by GRAM_CHUNK:
        length = min(self.B.length - start, <Py_ssize_t>GRAM_CHUNK)
        for i in range(self.B.count):
            times(length, self.B.values + i * self.B.stride + start, self.roots + start,
                  self.panel + i * length)
        syrk(b"L", b"T", self.B.count, length, 1, self.panel, length, 1, self.U.values,
             self.U.stride)
        if expired(watch):
            break
    return 0


cdef void add_diagonal(Dense* self, const double* D, double pivot_floor) noexcept nogil:
    cdef Py_ssize_t i, diagonal = self.U.stride + 1
    for i in range(self.U.order):
        self.U.values[i * diagonal] += D[self.short_start + i] if i < self.B.count else 1
        self.floor[i] = pivot_floor * self.U.values[i * diagonal]


cdef int form_normal_matrix(Dense* self, const double* D, Watch* watch) except -1 nogil:
    fill(self.U.order * self.U.stride, 0, self.U.values)
    if self.on_blas:
        add_gram_by_blas(self, watch)
    else:
        add_gram(self.B, self.weights, self.panel, self.U)
    add_diagonal(self, D, PIVOT_FLOOR)
    return 0


cdef bint factor_by_lapack(Dense* self) noexcept nogil:
    """False if a pivot was lost to rounding: LAPACK cannot raise one."""
    cdef Py_ssize_t i
    if not potrf(b"L", self.U.order, self.U.values, self.U.stride):
        return False
    for i in range(self.U.order):
        if not self.U.values[i * (self.U.stride + 1)] ** 2 > self.floor[i]:
            return False
    adopt_factor(self.U)
    return True


cdef int dense_factor(void* state, const double* D, Watch* watch) except -1 nogil:
    cdef Dense* self = <Dense*>state
    cdef Py_ssize_t first
    reciprocal(self.B.length, D + self.long_start, self.weights)
    form_normal_matrix(self, D, watch)
    if not self.on_blas:
        factor_rows(self.U, self.floor, 0, self.U.order)
    elif not watch.expired and not factor_by_lapack(self):
        form_normal_matrix(self, D, watch)
        for first from 0 <= first < self.U.order by BLOCK:
            if expired(watch):
                break
            factor_rows(self.U, self.floor, first, first + BLOCK)
    return 0


cdef void add_stiff_lines(Dense* self) noexcept nogil:
    cdef Py_ssize_t i, k, count = self.B.count
    cdef double* row
    for k in range(self.first_stiff, self.first_stiff + self.stiff):
        for i in range(count):
            self.work[i] = self.B.values[i * self.B.stride + k]
        for i in range(count):
            row = self.U.values + i * (self.U.stride + 1)
            axpy(count - i, self.weights[k] * self.work[i], self.work + i, row, row)


cdef int dense_factor_roughly(void* state, const double* D, Watch* watch) except -1 nogil:
    """The normal matrix is summed in single precision, until once that loses a pivot."""
    cdef Dense* self = <Dense*>state
    cdef Py_ssize_t i
    cdef double inverse_root
    if not self.may_be_rough:
        return False
    reciprocal(self.B.length, D + self.long_start, self.weights)
    find_roots(self)
    fill(self.stiff, 0, self.roots + self.first_stiff)
    fill(self.U.order * self.U.stride, 0, self.U.values)
    add_rough_gram(self.B, self.roots, self.panel, self.U)
    add_diagonal(self, D, ROUGH_PIVOT_FLOOR / 2)
    add_stiff_lines(self)
    factor_rows(self.U, self.floor, 0, self.U.order)
    for i in range(self.U.order):
        inverse_root = self.U.corners[i * BLOCK + i % BLOCK]
        self.may_be_rough &= 2 * self.floor[i] * inverse_root ** 2 < 1
    return self.may_be_rough


cdef int dense_solve(void* state, const double* rhs, double* out, Watch* watch) except -1 nogil:
    cdef Dense* self = <Dense*>state
    solve_normal(
        self.B, self.weights, self.U, self.sign, rhs + self.short_start, rhs + self.long_start,
        out + self.short_start, out + self.long_start, self.work,
    )
    return 0


cdef Backend dense_backend() noexcept nogil:
    return Backend(dense_setup, dense_factor, dense_solve, True, dense_factor_roughly, NULL, NULL)


cdef Backend lapack_backend() noexcept nogil:
    """The same, through dsyrk and dpotrf at every size."""
    cdef Backend backend = dense_backend()
    backend.setup = lapack_setup
    return backend


register("dense", Choice(dense_backend(), dense_backend(), DENSE))
register("lapack", Choice(lapack_backend(), lapack_backend(), DENSE))
