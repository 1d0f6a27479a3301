"""An early ending for small dense problems whose optimal face is a single vertex.

After a few iterations the weights z/s name nearly the right vertex. The iterate's s and z are the
exact optimum there of a nearby problem. Moving that problem back to the true one, as t goes from 1
to 0, takes one pivot each time a slack or a dual passes through zero.

The tableau's lines run along the longer side. For a wide problem they are the gradients of the
basic slacks. For a tall one they are those of the basic duals, and all is the same in the dual LP.
"""

from libc.math cimport INFINITY, fabs, sqrt

from minorant._kernels.arena cimport Arena, Mark, doubles, ints, rewind
from minorant._kernels.blas cimport gemm
from minorant._kernels.cholesky cimport PADDING, round_up
from minorant._kernels.tableau cimport Tableau, add_product, largest_ratio, largest_weighted
from minorant._kernels.products cimport Lines
from minorant._kernels.matrix cimport multiply
from minorant._kernels.vector cimport axpy, copy, fill, scale, smallest, times
from minorant._methods.form cimport Form
from minorant._methods.iterate cimport Iterate
from minorant._methods.run cimport Run

include "../thresholds.pxi"

# The short side's variables u and the long side's v obey u = u₀ + Tv in one of the two LPs, and
# their partners obey v' = v₀ − Tᵀu' in the other. At the vertex v and u' are zero.
cdef struct Side:
    int count
    int* quantity
    double* value  # u₀ or v₀; +∞ is added by `free` where the sign is free
    double* slope  # with respect to t
    double* free
    double* weight  # how strongly the iterate says that it belongs on the other side

cdef struct Vertex:
    const Form* form
    bint tall
    Tableau T
    Side short, long
    double* sign  # per quantity: −1 if it is measured down from its upper bound
    double* base  # per quantity: the bound that it is measured from
    double* slack  # per quantity: the iterate's; ∞ if it is free, 0 on an equality
    double* dual  # likewise: 0 if it is free, ∞ on an equality
    int* position  # per line: where it was last solved for, or −1
    double* multipliers
    double* column
    double* work


cdef bint has_cheap_pivots(const Run* run) noexcept nogil:
    cdef const Lines* B = &run.form.A.lines
    return not run.form.A.is_sparse and 0 < B.count * B.length <= T(64) and B.length <= T(68) * B.count + 500


cdef bint finish_at_vertex(Run* run, const Iterate* start, double limit) except -1 nogil:
    cdef Mark mark = run.arena.top
    cdef Vertex self
    new_vertex(&self, run.form, run.arena)
    choose_bounds(&self, start)
    build_tableau(&self)
    cdef bint found = reach_guess(&self) and follow_path(&self) and submit(&self, run) <= limit
    rewind(run.arena, mark)
    return found


cdef int new_side(Side* side, int count, int first, Arena* arena) except -1 nogil:
    cdef int k
    side.count = count
    side.quantity = ints(arena, count)
    side.free = doubles(arena, count)
    side.weight = doubles(arena, count)
    for k in range(count):
        side.quantity[k] = first + k
    return 0


cdef int new_vertex(Vertex* self, const Form* form, Arena* arena) except -1 nogil:
    cdef Lines B = form.A.lines
    self.form, self.tall = form, form.A.by_columns
    # The values and the long side's slopes ride along, as one more entry and two more lines.
    cdef Py_ssize_t stride = round_up(B.length + 1, PADDING) | PADDING
    self.T = Tableau(doubles(arena, (B.count + 2) * stride), B.count + 2, B.length + 1, stride)
    self.multipliers = doubles(arena, (B.count // 2 + 2) * (B.count // 2 + 2))
    self.position = ints(arena, B.count)
    new_side(&self.short, B.count, 0 if self.tall else form.A.cols, arena)
    new_side(&self.long, B.length, form.A.cols if self.tall else 0, arena)
    self.short.value, self.short.slope = doubles(arena, B.count), doubles(arena, B.count)
    self.long.value, self.long.slope = line(self, B.count), line(self, B.count + 1)
    self.sign = doubles(arena, form.quantities)
    self.base = doubles(arena, form.quantities)
    self.slack = doubles(arena, form.quantities)
    self.dual = doubles(arena, form.quantities)
    self.column = doubles(arena, B.count)
    self.work = doubles(arena, round_up(form.quantities, PADDING))
    return 0


cdef void choose_bounds(Vertex* self, const Iterate* start) noexcept nogil:
    """Keep the nearer bound of each quantity. The referee sees to the other."""
    cdef const Form* form = self.form
    cdef int k, q, free = form.first_lower, first = form.quantities - form.equalities
    fill(form.quantities, 1, self.sign)
    fill(free, 0, self.base)
    fill(free, INFINITY, self.slack)
    fill(free, 0, self.dual)
    copy(form.lowers, form.bound, self.base + free)
    copy(form.lowers, start.s, self.slack + free)
    copy(form.lowers, start.z, self.dual + free)
    copy(form.equalities, form.bound + form.sides, self.base + first)
    fill(form.equalities, 0, self.slack + first)
    fill(form.equalities, INFINITY, self.dual + first)
    for k in range(form.lowers, form.sides):
        q = form.first_upper + k - form.lowers
        if start.s[k] < self.slack[q]:
            self.sign[q], self.base[q] = -1, -form.bound[k]
            self.slack[q], self.dual[q] = start.s[k], start.z[k]


cdef void build_tableau(Vertex* self) noexcept nogil:
    """At first the columns are on their bounds and the rows are basic."""
    cdef const Form* form = self.form
    cdef Lines B = form.A.lines
    cdef Side* columns = &self.short if self.tall else &self.long
    cdef Side* rows = &self.long if self.tall else &self.short
    cdef Py_ssize_t i, cols = form.A.cols
    for i in range(self.T.count):
        fill(self.T.stride - B.length, 0, line(self, i) + B.length)
    copy(cols, form.cost, columns.value)
    multiply(&form.A, self.base, rows.value)
    axpy(form.A.rows, -1, self.base + cols, rows.value, rows.value)
    if form.uppers:
        times(cols, self.sign, columns.value, columns.value)
        times(form.A.rows, self.sign + cols, rows.value, rows.value)
    for i in range(B.count):
        scale(
            B.length, (-1 if self.tall else 1) * self.sign[self.short.quantity[i]],
            B.values + i * B.stride, line(self, i),
        )
        if form.uppers:
            times(B.length, self.sign + self.long.quantity[0], line(self, i), line(self, i))
        line(self, i)[B.length] = self.short.value[i]


cdef inline double* line(const Vertex* self, Py_ssize_t i) noexcept nogil:
    return self.T.values + i * self.T.stride


cdef inline void load_column(const Vertex* self, Py_ssize_t k, double* out) noexcept nogil:
    cdef Py_ssize_t i
    for i in range(self.short.count):
        out[i] = line(self, i)[k]


cdef void exchange(Vertex* self, Py_ssize_t i, Py_ssize_t k) noexcept nogil:
    """Solve line i for the variable at position k."""
    cdef double inverse = 1 / line(self, i)[k]
    scale(self.T.stride, -inverse, line(self, i), line(self, i))
    line(self, i)[k] = inverse
    self.position[i] = k
    self.short.quantity[i], self.long.quantity[k] = self.long.quantity[k], self.short.quantity[i]


cdef void substitute(
    Vertex* self, Py_ssize_t solved, Py_ssize_t solved_end, Py_ssize_t first, Py_ssize_t last
) noexcept nogil:
    """Put the lines [solved, solved_end) into the lines [first, last)."""
    cdef Py_ssize_t i, r, k, depth = solved_end - solved, length = self.T.length
    cdef Py_ssize_t stride = self.T.stride
    cdef double* M = self.multipliers
    for i in range(first, last):
        for r in range(depth):
            k = self.position[solved + r]
            M[(i - first) * depth + r] = line(self, i)[k] if k >= 0 else 0
            if k >= 0:
                line(self, i)[k] = 0
    if min(depth, last - first) >= T(78):
        gemm(
            b"N", b"N", length, last - first, depth, 1, line(self, solved), stride, M, depth, 1,
            line(self, first), stride,
        )
    else:
        add_product(
            Tableau(line(self, first), last - first, length, stride), M,
            Tableau(line(self, solved), depth, length, stride),
        )


cdef void pivot(Vertex* self, Py_ssize_t i, Py_ssize_t k) noexcept nogil:
    """`column` holds column k."""
    cdef double entering = -self.short.slope[i] / line(self, i)[k]
    axpy(self.short.count, entering, self.column, self.short.slope, self.short.slope)
    self.short.slope[i] = entering
    exchange(self, i, k)
    substitute(self, i, i + 1, 0, i)
    substitute(self, i, i + 1, i + 1, self.T.count)
    load_column(self, self.long.count, self.short.value)


cdef inline double short_share(const Vertex* self, int q) noexcept nogil:
    """The iterate's value of what a quantity has on the short side: a slack, or if tall a dual."""
    return self.dual[q] if self.tall else self.slack[q]


cdef inline double long_share(const Vertex* self, int q) noexcept nogil:
    return self.slack[q] if self.tall else self.dual[q]


cdef inline double leaning(const Vertex* self, int q) noexcept nogil:
    return sqrt(min(max(short_share(self, q) / long_share(self, q), T(65)), 1 / T(65)))


cdef void pivot_lines(Vertex* self, Py_ssize_t first, Py_ssize_t last) noexcept nogil:
    """Pivot on each line where that enlarges the determinant of the weighted basis.

    It goes by halves, so that most of the work is in matrix products.
    """
    cdef Py_ssize_t k, middle = (first + last) // 2
    cdef double gain, weight
    if last - first > 1:
        pivot_lines(self, first, middle)
        substitute(self, first, middle, middle, last)
        pivot_lines(self, middle, last)
        substitute(self, middle, last, first, middle)
        return
    k = largest_weighted(self.long.count, line(self, first), self.long.weight, &gain)
    weight = leaning(self, self.short.quantity[first])
    self.position[first] = -1
    if gain > weight and fabs(line(self, first)[k]) > T(66):
        exchange(self, first, k)
        self.long.weight[k] = weight


cdef bint reach_guess(Vertex* self) noexcept nogil:
    cdef Py_ssize_t k, count = self.short.count
    for k in range(self.long.count):
        self.long.weight[k] = leaning(self, self.long.quantity[k])
    pivot_lines(self, 0, count)
    substitute(self, 0, count, count, count + 1)
    load_column(self, self.long.count, self.short.value)
    return perturb(self, &self.short, True) and perturb(self, &self.long, False)


cdef bint perturb(Vertex* self, Side* side, bint short) noexcept nogil:
    """Make each value at t = 1 the iterate's. False if one that must be zero is not at the vertex."""
    cdef int k, q
    cdef double share
    for k in range(side.count):
        q = side.quantity[k]
        share = short_share(self, q) if short else long_share(self, q)
        if share == 0:
            return False
        side.free[k] = INFINITY if share == INFINITY else 0
        side.slope[k] = 0 if share == INFINITY else max(share - side.value[k], T(69) * share)
    return True


cdef Py_ssize_t first_zero(Vertex* self, const Side* side, double* t) noexcept nogil:
    """The value that reaches zero first as t falls."""
    axpy(side.count, 1, side.free, side.value, side.weight)
    return largest_ratio(side.count, -1, side.weight, T(67), side.slope, 0, side.slope, self.work, t)


cdef Py_ssize_t blocking(
    Vertex* self, const Side* side, double sign, const double* rates, double t
) noexcept nogil:
    """The value that the rates take to zero first, or −1."""
    cdef double ratio
    axpy(side.count, 1, side.free, side.value, side.weight)
    cdef Py_ssize_t found = largest_ratio(
        side.count, sign, rates, T(66), side.weight, t, side.slope, self.work, &ratio
    )
    return found if ratio > 0 else -1


cdef bint follow_path(Vertex* self) noexcept nogil:
    cdef Py_ssize_t i, k, _
    cdef double short_t, long_t
    for _ in range(<int>(T(70) * self.short.count) + 8):
        i = first_zero(self, &self.short, &short_t)
        k = first_zero(self, &self.long, &long_t)
        if short_t == 0 and long_t == 0:
            if T(50):
                printf("pivots %d of %d\n", <int>_, <int>self.T.count)
            return is_only_optimum(self)
        if short_t > long_t:
            k = blocking(self, &self.long, 1, line(self, i), short_t)
            if k < 0:
                return False
            load_column(self, k, self.column)
        else:
            load_column(self, k, self.column)
            i = blocking(self, &self.short, -1, self.column, long_t)
            if i < 0:
                return False
        pivot(self, i, k)
    return False


cdef bint is_only_optimum(Vertex* self) noexcept nogil:
    """Every bound that defines the vertex has a positive dual."""
    cdef const Side* duals = &self.short if self.tall else &self.long
    axpy(duals.count, 1, duals.free, duals.value, duals.weight)
    return smallest(duals.count, duals.weight) > T(71)


cdef double submit(Vertex* self, Run* run) noexcept nogil:
    cdef const Side* duals = &self.short if self.tall else &self.long
    cdef const Side* slacks = &self.long if self.tall else &self.short
    cdef double* primal = self.base
    cdef int k, q
    fill(self.form.quantities, 0, self.dual)
    for k in range(slacks.count):
        q = slacks.quantity[k]
        primal[q] += self.sign[q] * slacks.value[k]
    for k in range(duals.count):
        q = duals.quantity[k]
        self.dual[q] = self.sign[q] * duals.value[k]
    return run.referee.judge_point(run.referee.context, primal, self.dual + self.form.A.cols, True)
