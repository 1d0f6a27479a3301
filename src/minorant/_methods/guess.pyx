"""The first vertex: Gauss-Jordan elimination, with the pivots that an iterate suggests."""

from libc.math cimport INFINITY, fabs, sqrt

from minorant._kernels.arena cimport Arena, doubles, ints
from minorant._kernels.blas cimport gemm
from minorant._kernels.matrix cimport multiply
from minorant._kernels.products cimport Lines
from minorant._kernels.tableau cimport Peak, Tableau, add_product, largest_weighted
from minorant._kernels.vector cimport axpy, copy, fill, scale, times
from minorant._kernels.watch cimport Watch, expired
from minorant._methods.basis cimport Basis, Side, line
from minorant._methods.form cimport Form
from minorant._methods.iterate cimport Iterate

include "../thresholds.pxi"

cdef enum:
    BAND = 64  # lines substituted at a time, which bounds the memory of their multipliers


cdef int new_guess(Guess* self, Basis* basis, Watch* watch, Arena* arena) except -1 nogil:
    cdef Py_ssize_t half = basis.short.count // 2 + 2
    self.basis, self.watch = basis, watch
    self.position = ints(arena, basis.short.count)
    self.multipliers = doubles(arena, min(half, <Py_ssize_t>BAND) * half)
    return 0


cdef void choose_bounds(Basis* basis, const Iterate* start) noexcept nogil:
    """Measure each quantity from its nearer bound."""
    cdef const Form* form = basis.form
    cdef int k, q, free = form.first_lower, first = form.quantities - form.equalities
    cdef double* slack = basis.slacks.share
    cdef double* dual = basis.duals.share
    fill(form.quantities, 1, basis.sign)
    fill(form.quantities, INFINITY, basis.range)
    copy(form.lowers, form.bound, basis.bound + free)
    copy(form.lowers, start.s, slack + free)
    copy(form.lowers, start.z, dual + free)
    for q in range(free):
        basis.bound[q], slack[q], dual[q] = 0, INFINITY, 0
    for q in range(first, form.quantities):
        basis.bound[q], slack[q], dual[q] = form.bound[form.sides + q - first], 0, INFINITY
    for k in range(form.lowers, form.sides):
        q = form.first_upper + k - form.lowers
        basis.range[q] = -form.bound[k] - basis.bound[q]
        if start.s[k] < slack[q]:
            basis.sign[q], basis.bound[q] = -1, -form.bound[k]
            slack[q], dual[q] = start.s[k], start.z[k]
        slack[q] = min(slack[q], basis.range[q] / 2)


cdef void build_tableau(Basis* basis) noexcept nogil:
    """At first the columns are on their bounds."""
    cdef const Form* form = basis.form
    cdef Lines B = form.A.lines
    cdef Tableau T = basis.T
    cdef Side* columns = basis.duals
    cdef Side* rows = basis.slacks
    cdef Py_ssize_t i, cols = form.A.cols
    for i in range(cols):
        columns.quantity[i] = i
    for i in range(form.A.rows):
        rows.quantity[i] = cols + i
    for i in range(T.count + 1):
        fill(T.stride - B.length, 0, line(T, i) + B.length)
    times(cols, basis.sign, form.cost, columns.value)
    multiply(&form.A, basis.bound, rows.value)
    axpy(form.A.rows, -1, basis.bound + cols, rows.value, rows.value)
    times(form.A.rows, basis.sign + cols, rows.value, rows.value)
    for i in range(T.count):
        scale(
            B.length, -rows.falls * basis.sign[basis.short.quantity[i]], B.values + i * B.stride,
            line(T, i),
        )
        if form.uppers:
            times(B.length, basis.sign + basis.long.quantity[0], line(T, i), line(T, i))
        line(T, i)[B.length] = basis.short.value[i]
    basis.P.count = 0


cdef void substitute(
    Guess* self, Py_ssize_t solved, Py_ssize_t solved_end, Py_ssize_t first, Py_ssize_t last
) noexcept nogil:
    """Put the lines [solved, solved_end) into the lines [first, last)."""
    while last - first > BAND:
        substitute(self, solved, solved_end, first, first + BAND)
        first += BAND
    cdef Tableau T = self.basis.T
    cdef Tableau C = Tableau(line(T, first), last - first, T.length, T.stride)
    cdef Tableau P = Tableau(line(T, solved), solved_end - solved, T.length, T.stride)
    cdef double* M = self.multipliers
    cdef const int* position = self.position + solved
    cdef double* entries
    cdef Py_ssize_t i, r
    for i in range(C.count):
        entries = line(C, i)
        for r in range(P.count):
            M[i * P.count + r] = 0
            if position[r] >= 0:
                M[i * P.count + r], entries[position[r]] = entries[position[r]], 0
    if min(P.count, C.count) < GEMM_FROM:
        add_product(C, M, P)
    else:
        gemm(
            b"N", b"N", C.length, C.count, P.count, 1, P.values, P.stride, M, P.count, 1,
            C.values, C.stride,
        )


cdef inline double leaning(const Basis* basis, int q) noexcept nogil:
    """How strongly the iterate says that a quantity belongs on the short side."""
    cdef double ratio = basis.short.share[q] / basis.long.share[q]
    return sqrt(min(max(ratio, 1 / LARGEST_LEANING), LARGEST_LEANING))


cdef void solve_line(Guess* self, Py_ssize_t i, double* leanings) noexcept nogil:
    """Pivot on a line if that enlarges the determinant of the weighted basis."""
    cdef Basis* basis = self.basis
    cdef double* entries = line(basis.T, i)
    cdef Peak gain = largest_weighted(basis.long.count, entries, leanings)
    cdef Py_ssize_t k = gain.index
    cdef double inverse = 1 / entries[k], leaving = leaning(basis, basis.short.quantity[i])
    self.position[i] = -1
    if gain.value > leaving and fabs(entries[k]) > LEAST_TABLEAU_PIVOT:
        scale(basis.T.stride, -inverse, entries, entries)
        entries[k], leanings[k], self.position[i] = inverse, leaving, k
        basis.short.quantity[i], basis.long.quantity[k] = (
            basis.long.quantity[k], basis.short.quantity[i]
        )


cdef int solve_lines(
    Guess* self, Py_ssize_t first, Py_ssize_t last, double* leanings
) except -1 nogil:
    """By halves, so that most of the work is in matrix products."""
    cdef Py_ssize_t middle = (first + last) // 2
    if last - first == 1:
        solve_line(self, first, leanings)
        return 0
    solve_lines(self, first, middle, leanings)
    if self.watch.expired or (last - first >= GEMM_FROM and expired(self.watch)):
        return 0
    substitute(self, first, middle, middle, last)
    solve_lines(self, middle, last, leanings)
    if not self.watch.expired:
        substitute(self, middle, last, first, middle)
    return 0


cdef bint guess_vertex(Guess* self, const Iterate* start) except -1 nogil:
    cdef Basis* basis = self.basis
    cdef Py_ssize_t i, k, count = basis.short.count
    cdef double* leanings = basis.long.rates
    choose_bounds(basis, start)
    build_tableau(basis)
    for k in range(basis.long.count):
        leanings[k] = leaning(basis, basis.long.quantity[k])
    solve_lines(self, 0, count, leanings)
    if self.watch.expired:
        return False
    substitute(self, 0, count, count, count + 1)
    for i in range(count):
        basis.short.value[i] = line(basis.T, i)[basis.long.count]
    return True
