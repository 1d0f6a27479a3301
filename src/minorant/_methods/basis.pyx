"""The tableau of a vertex: the first guess, and pivots."""

from libc.math cimport INFINITY, fabs, sqrt

from minorant._kernels.arena cimport Arena, doubles, ints
from minorant._kernels.blas cimport gemm
from minorant._kernels.cholesky cimport PADDING, round_up
from minorant._kernels.matrix cimport multiply
from minorant._kernels.products cimport Lines
from minorant._kernels.tableau cimport Tableau, add_product, largest_weighted
from minorant._kernels.vector cimport axpy, copy, fill, scale, times
from minorant._kernels.watch cimport Watch, expired
from minorant._methods.form cimport Form
from minorant._methods.iterate cimport Iterate
from minorant._methods.run cimport Run

include "../thresholds.pxi"

cdef enum:
    BAND = 64  # lines substituted at a time, which bounds the memory of their multipliers


cdef int* numbered(Arena* arena, int first, int count) except NULL nogil:
    cdef int* numbers = ints(arena, count)
    cdef int k
    for k in range(count):
        numbers[k] = first + k
    return numbers


cdef int new_basis(Basis* self, const Form* form, Arena* arena) except -1 nogil:
    cdef int count = form.A.lines.count, length = form.A.lines.length
    cdef Py_ssize_t stride = round_up(length + 1, PADDING) | PADDING, half = count // 2 + 2
    cdef bint tall = form.A.by_columns
    self.form = form
    self.T = Tableau(doubles(arena, (count + 2) * stride), count + 2, length + 1, stride)
    self.short = Side(
        count, numbered(arena, 0 if tall else length, count),
        doubles(arena, count), doubles(arena, count), NULL,
    )
    self.long = Side(
        length, numbered(arena, count if tall else 0, length),
        line(self, count), line(self, count + 1), NULL,
    )
    self.sign = doubles(arena, form.quantities)
    self.bound = doubles(arena, form.quantities)
    self.position = ints(arena, count)
    self.multipliers = doubles(arena, min(half, <Py_ssize_t>BAND) * half)
    return 0


cdef int choose_bounds(Basis* self, const Iterate* start, Arena* arena) except -1 nogil:
    """Keep the nearer bound of each quantity. The referee sees to the other."""
    cdef const Form* form = self.form
    cdef int k, q, free = form.first_lower, first = form.quantities - form.equalities
    cdef double* slack = doubles(arena, form.quantities)
    cdef double* dual = doubles(arena, form.quantities)
    fill(form.quantities, 1, self.sign)
    copy(form.lowers, form.bound, self.bound + free)
    copy(form.lowers, start.s, slack + free)
    copy(form.lowers, start.z, dual + free)
    for q in range(free):
        self.bound[q], slack[q], dual[q] = 0, INFINITY, 0
    for q in range(first, form.quantities):
        self.bound[q], slack[q], dual[q] = form.bound[form.sides + q - first], 0, INFINITY
    for k in range(form.lowers, form.sides):
        q = form.first_upper + k - form.lowers
        if start.s[k] < slack[q]:
            self.sign[q], self.bound[q] = -1, -form.bound[k]
            slack[q], dual[q] = start.s[k], start.z[k]
    self.short.share = dual if form.A.by_columns else slack
    self.long.share = slack if form.A.by_columns else dual
    return 0


cdef void build_tableau(Basis* self) noexcept nogil:
    """At first the columns are on their bounds."""
    cdef const Form* form = self.form
    cdef Lines B = form.A.lines
    cdef Side* columns = &self.short if form.A.by_columns else &self.long
    cdef Side* rows = &self.long if form.A.by_columns else &self.short
    cdef double sign = -1 if form.A.by_columns else 1
    cdef Py_ssize_t i, cols = form.A.cols
    for i in range(self.T.count):
        fill(self.T.stride - B.length, 0, line(self, i) + B.length)
    times(cols, self.sign, form.cost, columns.value)
    multiply(&form.A, self.bound, rows.value)
    axpy(form.A.rows, -1, self.bound + cols, rows.value, rows.value)
    times(form.A.rows, self.sign + cols, rows.value, rows.value)
    for i in range(B.count):
        scale(
            B.length, sign * self.sign[self.short.quantity[i]], B.values + i * B.stride,
            line(self, i),
        )
        if form.uppers:
            times(B.length, self.sign + self.long.quantity[0], line(self, i), line(self, i))
        line(self, i)[B.length] = self.short.value[i]


cdef void load_column(const Basis* self, Py_ssize_t k, double* out) noexcept nogil:
    cdef Py_ssize_t i
    for i in range(self.short.count):
        out[i] = line(self, i)[k]


cdef void exchange(Basis* self, Py_ssize_t i, Py_ssize_t k) noexcept nogil:
    """Solve line i for its entry k."""
    cdef double inverse = 1 / line(self, i)[k]
    scale(self.T.stride, -inverse, line(self, i), line(self, i))
    line(self, i)[k] = inverse
    self.position[i] = k
    self.short.quantity[i], self.long.quantity[k] = self.long.quantity[k], self.short.quantity[i]


cdef void substitute(
    Basis* self, Py_ssize_t solved, Py_ssize_t solved_end, Py_ssize_t first, Py_ssize_t last
) noexcept nogil:
    """Put the lines [solved, solved_end) into the lines [first, last)."""
    while last - first > BAND:
        substitute(self, solved, solved_end, first, first + BAND)
        first += BAND
    cdef Tableau C = Tableau(line(self, first), last - first, self.T.length, self.T.stride)
    cdef Tableau P = Tableau(line(self, solved), solved_end - solved, C.length, C.stride)
    cdef double* M = self.multipliers
    cdef Py_ssize_t i, r, k
    for r in range(P.count):
        k = self.position[solved + r]
        for i in range(C.count):
            M[i * P.count + r] = 0
            if k >= 0:
                M[i * P.count + r], C.values[i * C.stride + k] = C.values[i * C.stride + k], 0
    if min(P.count, C.count) < GEMM_FROM:
        add_product(C, M, P)
    else:
        gemm(
            b"N", b"N", C.length, C.count, P.count, 1, P.values, P.stride, M, P.count, 1,
            C.values, C.stride,
        )


cdef void pivot(Basis* self, Py_ssize_t i, Py_ssize_t k, const double* column) noexcept nogil:
    cdef double entering = -self.short.slope[i] / column[i]
    axpy(self.short.count, entering, column, self.short.slope, self.short.slope)
    self.short.slope[i] = entering
    exchange(self, i, k)
    substitute(self, i, i + 1, 0, i)
    substitute(self, i, i + 1, i + 1, self.T.count)
    load_column(self, self.long.count, self.short.value)


cdef inline double leaning(const Basis* self, int q) noexcept nogil:
    """How strongly the iterate says that a quantity belongs on the short side."""
    cdef double ratio = self.short.share[q] / self.long.share[q]
    return sqrt(min(max(ratio, 1 / LARGEST_LEANING), LARGEST_LEANING))


cdef int pivot_lines(
    Basis* self, Py_ssize_t first, Py_ssize_t last, double* leanings, Watch* watch
) except -1 nogil:
    """Pivot on each line where that enlarges the determinant of the weighted basis.

    It goes by halves, so that most of the work is in matrix products.
    """
    cdef Py_ssize_t k, middle = (first + last) // 2
    cdef double gain, leaving
    if last - first == 1:
        k = largest_weighted(self.long.count, line(self, first), leanings, &gain)
        leaving = leaning(self, self.short.quantity[first])
        self.position[first] = -1
        if gain > leaving and fabs(line(self, first)[k]) > LEAST_TABLEAU_PIVOT:
            exchange(self, first, k)
            leanings[k] = leaving
        return 0
    pivot_lines(self, first, middle, leanings, watch)
    if watch.expired or (last - first >= GEMM_FROM and expired(watch)):
        return 0
    substitute(self, first, middle, middle, last)
    pivot_lines(self, middle, last, leanings, watch)
    if not watch.expired:
        substitute(self, middle, last, first, middle)
    return 0


cdef bint guess_basis(Basis* self, Run* run, const Iterate* start) except -1 nogil:
    new_basis(self, run.form, run.arena)
    choose_bounds(self, start, run.arena)
    build_tableau(self)
    cdef Py_ssize_t k, count = self.short.count
    cdef double* leanings = doubles(run.arena, self.long.count)
    for k in range(self.long.count):
        leanings[k] = leaning(self, self.long.quantity[k])
    pivot_lines(self, 0, count, leanings, run.watch)
    if run.watch.expired:
        return False
    substitute(self, 0, count, count, count + 1)
    load_column(self, self.long.count, self.short.value)
    return True
