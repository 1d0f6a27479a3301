"""A crash basis for the tableau: Gauss-Jordan elimination, pivoting by an iterate's weights."""

from libc.math cimport INFINITY, fabs, sqrt

from minorant._base.arena cimport Arena, doubles, ints
from minorant._base.watch cimport Watch, expired
from minorant._kernels.blas cimport gemm
from minorant._kernels.gram cimport blas_from_order
from minorant._kernels.pivoting cimport Peak, Slab, add_product, largest_weighted
from minorant._kernels.products cimport Lines
from minorant._kernels.vector cimport axpy, copy, fill, scale, times
from minorant._linalg.form cimport Form
from minorant._linalg.matrix cimport multiply
from minorant._simplex.parametric.tableau cimport LEAST_TABLEAU_PIVOT, Border, Tableau, line

# s/z counts up to this. It is finite so that a free column still prefers a large pivot.
cdef const double LARGEST_WEIGHT = 1e24
# The watch is polled after this many lines at a time.
cdef const int POLLED_LINES = 48

cdef enum:
    BAND = 64  # lines substituted at a time, which bounds the memory of their multipliers


cdef int new_crash(
    TableauCrash* self, Tableau* tableau, Watch* watch, Arena* arena
) except -1 nogil:
    cdef Py_ssize_t half = tableau.short.count // 2 + 2
    self.tableau, self.watch = tableau, watch
    self.position = ints(arena, tableau.short.count)
    self.multipliers = doubles(arena, min(half, <Py_ssize_t>BAND) * half)
    return 0


cdef void choose_bounds(Tableau* tableau, const double* s, const double* z) noexcept nogil:
    """Measure each variable from its nearer bound."""
    cdef const Form* form = tableau.form
    cdef int k, q, free = form.first_lower, first = form.variables - form.equalities
    cdef double* slack = tableau.slacks.interior
    cdef double* dual = tableau.duals.interior
    fill(form.variables, 1, tableau.sign)
    fill(form.variables, INFINITY, tableau.range)
    copy(form.lowers, form.bound, tableau.bound + free)
    copy(form.lowers, s, slack + free)
    copy(form.lowers, z, dual + free)
    for q in range(free):
        tableau.bound[q], slack[q], dual[q] = 0, INFINITY, 0
    for q in range(first, form.variables):
        tableau.bound[q], slack[q], dual[q] = form.bound[form.sides + q - first], 0, INFINITY
    for k in range(form.lowers, form.sides):
        q = form.first_upper + k - form.lowers
        tableau.range[q] = -form.bound[k] - tableau.bound[q]
        if s[k] < slack[q]:
            tableau.sign[q], tableau.bound[q] = -1, -form.bound[k]
            slack[q], dual[q] = s[k], z[k]
        slack[q] = min(slack[q], tableau.range[q] / 2)


cdef void build_tableau(Tableau* tableau) noexcept nogil:
    """At first the columns are on their bounds."""
    cdef const Form* form = tableau.form
    cdef Lines B = form.A.lines
    cdef Slab T = tableau.T
    cdef Border* columns = tableau.duals
    cdef Border* rows = tableau.slacks
    cdef Py_ssize_t i, cols = form.A.cols
    for i in range(cols):
        columns.variable[i] = i
    for i in range(form.A.rows):
        rows.variable[i] = cols + i
    for i in range(T.count + 1):
        fill(T.stride - B.length, 0, line(T, i) + B.length)
    times(cols, tableau.sign, form.cost, columns.value)
    multiply(&form.A, tableau.bound, rows.value)
    axpy(form.A.rows, -1, tableau.bound + cols, rows.value, rows.value)
    times(form.A.rows, tableau.sign + cols, rows.value, rows.value)
    for i in range(T.count):
        scale(
            B.length, -rows.falls * tableau.sign[tableau.short.variable[i]],
            B.values + i * B.stride, line(T, i),
        )
        if form.uppers:
            times(B.length, tableau.sign + tableau.long.variable[0], line(T, i), line(T, i))
        line(T, i)[B.length] = tableau.short.value[i]
    tableau.P.count = 0


cdef void substitute(
    TableauCrash* self, Py_ssize_t solved, Py_ssize_t solved_end, Py_ssize_t first, Py_ssize_t last
) noexcept nogil:
    """Put the lines [solved, solved_end) into the lines [first, last)."""
    while last - first > BAND:
        substitute(self, solved, solved_end, first, first + BAND)
        first += BAND
    cdef Slab T = self.tableau.T
    cdef Slab C = Slab(line(T, first), last - first, T.length, T.stride)
    cdef Slab P = Slab(line(T, solved), solved_end - solved, T.length, T.stride)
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
    if P.count < blas_from_order():
        add_product(C, M, P)
    else:
        gemm(
            b"N", b"N", C.length, C.count, P.count, 1, P.values, P.stride, M, P.count, 1,
            C.values, C.stride,
        )


cdef inline double basic_weight(const Tableau* tableau, int q) noexcept nogil:
    """How strongly the iterate says that a variable belongs on the short border."""
    cdef double ratio = tableau.short.interior[q] / tableau.long.interior[q]
    return sqrt(min(max(ratio, 1 / LARGEST_WEIGHT), LARGEST_WEIGHT))


cdef void solve_line(TableauCrash* self, Py_ssize_t i, double* weights) noexcept nogil:
    """Pivot on a line if that enlarges the determinant of the weighted tableau."""
    cdef Tableau* tableau = self.tableau
    cdef double* entries = line(tableau.T, i)
    cdef Peak gain = largest_weighted(tableau.long.count, entries, weights)
    cdef Py_ssize_t k = gain.index
    cdef double inverse = 1 / entries[k], leaving = basic_weight(tableau, tableau.short.variable[i])
    self.position[i] = -1
    if gain.value > leaving and fabs(entries[k]) > LEAST_TABLEAU_PIVOT:
        scale(tableau.T.stride, -inverse, entries, entries)
        entries[k], weights[k], self.position[i] = inverse, leaving, k
        tableau.short.variable[i], tableau.long.variable[k] = (
            tableau.long.variable[k], tableau.short.variable[i]
        )


cdef int solve_lines(
    TableauCrash* self, Py_ssize_t first, Py_ssize_t last, double* weights
) except -1 nogil:
    """By halves, so that most of the work is in matrix products."""
    cdef Py_ssize_t middle = (first + last) // 2
    if last - first == 1:
        solve_line(self, first, weights)
        return 0
    solve_lines(self, first, middle, weights)
    if self.watch.expired or (last - first >= POLLED_LINES and expired(self.watch)):
        return 0
    substitute(self, first, middle, middle, last)
    solve_lines(self, middle, last, weights)
    if not self.watch.expired:
        substitute(self, middle, last, first, middle)
    return 0


cdef bint crash_tableau(TableauCrash* self, const double* s, const double* z) except -1 nogil:
    cdef Tableau* tableau = self.tableau
    cdef Py_ssize_t i, k, count = tableau.short.count
    cdef double* weights = tableau.long.alpha
    choose_bounds(tableau, s, z)
    build_tableau(tableau)
    for k in range(tableau.long.count):
        weights[k] = basic_weight(tableau, tableau.long.variable[k])
    solve_lines(self, 0, count, weights)
    if self.watch.expired:
        return False
    substitute(self, 0, count, count, count + 1)
    for i in range(count):
        tableau.short.value[i] = line(tableau.T, i)[tableau.long.count]
    return True
