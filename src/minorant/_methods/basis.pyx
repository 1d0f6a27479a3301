"""The tableau of a vertex, and its pivots."""

from minorant._kernels.arena cimport Arena, doubles, ints
from minorant._kernels.cholesky cimport PADDING, round_up
from minorant._kernels.products cimport Lines, combine_lines, dot_lines
from minorant._kernels.tableau cimport Tableau, add_product
from minorant._kernels.vector cimport axpy, scale
from minorant._methods.form cimport Form

include "../thresholds.pxi"


cdef int new_side(
    Side* side, int count, double falls, int quantities, Arena* arena
) except -1 nogil:
    side.count, side.falls = count, falls
    side.quantity = ints(arena, count)
    side.slope = doubles(arena, count)
    side.share = doubles(arena, quantities)
    return 0


cdef int new_basis(Basis* self, const Form* form, Arena* arena) except -1 nogil:
    """While T is being built, it carries the values as one more line and one more column."""
    cdef int count = form.A.lines.count, length = form.A.lines.length
    cdef Py_ssize_t stride = round_up(length + 1, PADDING) | PADDING
    self.form = form
    self.depth = min(count, DEFERRED_PIVOTS)
    self.T = Tableau(doubles(arena, (count + 1) * stride), count, length + 1, stride)
    self.P = Tableau(doubles(arena, self.depth * stride), 0, length + 1, stride)
    self.U = doubles(arena, <Py_ssize_t>count * self.depth)
    self.work = doubles(arena, self.depth)
    new_side(&self.short, count, -1, form.quantities, arena)
    new_side(&self.long, length, 1, form.quantities, arena)
    self.short.value, self.short.rates = doubles(arena, count), doubles(arena, count)
    self.long.value, self.long.rates = line(self.T, count), doubles(arena, stride)
    self.slacks = &self.long if form.A.by_columns else &self.short
    self.duals = opposite(self, self.slacks)
    self.sign = doubles(arena, form.quantities)
    self.bound = doubles(arena, form.quantities)
    self.range = doubles(arena, form.quantities)
    return 0


cdef void load_rates(Basis* self, const Side* side, Py_ssize_t entry) noexcept nogil:
    cdef Tableau T = self.T, P = self.P
    cdef double* out = opposite(self, side).rates
    cdef Py_ssize_t i
    if side == &self.short:
        combine_lines(
            Lines(P.values, P.count, P.stride, P.stride), self.U + entry * self.depth, out, False
        )
        axpy(T.stride, 1, line(T, entry), out, out)
    else:
        for i in range(P.count):
            self.work[i] = line(P, i)[entry]
        dot_lines(Lines(self.U, T.count, P.count, self.depth), self.work, out, False)
        for i in range(T.count):
            out[i] += line(T, i)[entry]


cdef void scale_entry(Basis* self, const Side* side, Py_ssize_t entry, double a) noexcept nogil:
    """Multiply a line or a column of the tableau by a."""
    cdef Py_ssize_t i
    if side == &self.short:
        scale(self.T.stride, a, line(self.T, entry), line(self.T, entry))
        scale(self.P.count, a, self.U + entry * self.depth, self.U + entry * self.depth)
    else:
        for i in range(self.T.count):
            line(self.T, i)[entry] *= a
        for i in range(self.P.count):
            line(self.P, i)[entry] *= a


cdef inline void exchange(
    const Side* side, Py_ssize_t entry, double inverse, double* values
) noexcept nogil:
    """The entry's zero rises until its value vanishes."""
    cdef double step = values[entry] * inverse
    axpy(side.count, -step, side.rates, values, values)
    values[entry] = side.falls * step


cdef void pivot(Basis* self, Py_ssize_t i, Py_ssize_t k) noexcept nogil:
    cdef double inverse = 1 / self.long.rates[k]
    cdef double* solved = line(self.P, self.P.count)
    cdef Py_ssize_t r
    exchange(&self.short, i, inverse, self.short.value)
    exchange(&self.short, i, inverse, self.short.slope)
    exchange(&self.long, k, inverse, self.long.value)
    exchange(&self.long, k, inverse, self.long.slope)
    self.short.quantity[i], self.long.quantity[k] = self.long.quantity[k], self.short.quantity[i]

    scale_entry(self, &self.short, i, 0)
    scale_entry(self, &self.long, k, 0)
    scale(self.P.stride, -inverse, self.long.rates, solved)
    solved[k] = inverse
    for r in range(self.T.count):
        self.U[r * self.depth + self.P.count] = 1 if r == i else self.short.rates[r]
    self.P.count += 1
    if self.P.count == self.depth:
        add_product(self.T, self.U, self.P)
        self.P.count = 0


cdef void flip(Basis* self, Side* side, Py_ssize_t entry) noexcept nogil:
    cdef int q = side.quantity[entry]
    cdef Side* slacks = self.slacks
    if side == slacks:
        side.value[entry] -= self.range[q]
    else:
        axpy(slacks.count, -slacks.falls * self.range[q], slacks.rates, slacks.value, slacks.value)
    side.value[entry], side.slope[entry] = -side.value[entry], -side.slope[entry]
    scale_entry(self, side, entry, -1)
    self.bound[q] += self.sign[q] * self.range[q]
    self.sign[q] = -self.sign[q]
