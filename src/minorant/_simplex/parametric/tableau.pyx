"""The tableau of a vertex, and its pivots."""

from minorant._base.arena cimport Arena, doubles, ints
from minorant._kernels.cholesky cimport PADDING, round_up
from minorant._kernels.pivoting cimport Slab, add_product
from minorant._kernels.products cimport Lines, combine_lines, dot_lines
from minorant._kernels.vector cimport axpy, scale
from minorant._linalg.form cimport Form


cdef int new_border(
    Border* border, int count, double falls, int variables, Arena* arena
) except -1 nogil:
    border.count, border.falls = count, falls
    border.variable = ints(arena, count)
    border.slope = doubles(arena, count)
    border.interior = doubles(arena, variables)
    return 0


cdef int new_tableau(Tableau* self, const Form* form, Arena* arena) except -1 nogil:
    """While T is being built, it carries the values as one more line and one more column."""
    cdef int count = form.A.lines.count, length = form.A.lines.length
    cdef Py_ssize_t stride = round_up(length + 1, PADDING) | PADDING
    self.form = form
    self.depth = min(count, DEFERRED_PIVOTS)
    self.T = Slab(doubles(arena, (count + 1) * stride), count, length + 1, stride)
    self.P = Slab(doubles(arena, self.depth * stride), 0, length + 1, stride)
    self.U = doubles(arena, <Py_ssize_t>count * self.depth)
    self.work = doubles(arena, self.depth)
    new_border(&self.short, count, -1, form.variables, arena)
    new_border(&self.long, length, 1, form.variables, arena)
    self.short.value, self.short.alpha = doubles(arena, count), doubles(arena, count)
    self.long.value, self.long.alpha = line(self.T, count), doubles(arena, stride)
    self.slacks = &self.long if form.A.by_columns else &self.short
    self.duals = opposite(self, self.slacks)
    self.sign = doubles(arena, form.variables)
    self.bound = doubles(arena, form.variables)
    self.range = doubles(arena, form.variables)
    return 0


cdef void load_alpha(Tableau* self, const Border* border, Py_ssize_t entry) noexcept nogil:
    cdef Slab T = self.T, P = self.P
    cdef double* out = opposite(self, border).alpha
    cdef Py_ssize_t i
    if border == &self.short:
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


cdef void scale_entry(
    Tableau* self, const Border* border, Py_ssize_t entry, double a
) noexcept nogil:
    """Multiply a line or a column of the tableau by a."""
    cdef Py_ssize_t i
    if border == &self.short:
        scale(self.T.stride, a, line(self.T, entry), line(self.T, entry))
        scale(self.P.count, a, self.U + entry * self.depth, self.U + entry * self.depth)
    else:
        for i in range(self.T.count):
            line(self.T, i)[entry] *= a
        for i in range(self.P.count):
            line(self.P, i)[entry] *= a


cdef inline void exchange(
    const Border* border, Py_ssize_t entry, double inverse, double* values
) noexcept nogil:
    """The entry's zero rises until its value vanishes."""
    cdef double step = values[entry] * inverse
    axpy(border.count, -step, border.alpha, values, values)
    values[entry] = border.falls * step


cdef void pivot(Tableau* self, Py_ssize_t i, Py_ssize_t k) noexcept nogil:
    cdef double inverse = 1 / self.long.alpha[k]
    cdef double* solved = line(self.P, self.P.count)
    cdef Py_ssize_t r
    exchange(&self.short, i, inverse, self.short.value)
    exchange(&self.short, i, inverse, self.short.slope)
    exchange(&self.long, k, inverse, self.long.value)
    exchange(&self.long, k, inverse, self.long.slope)
    self.short.variable[i], self.long.variable[k] = self.long.variable[k], self.short.variable[i]

    scale_entry(self, &self.short, i, 0)
    scale_entry(self, &self.long, k, 0)
    scale(self.P.stride, -inverse, self.long.alpha, solved)
    solved[k] = inverse
    for r in range(self.T.count):
        self.U[r * self.depth + self.P.count] = 1 if r == i else self.short.alpha[r]
    self.P.count += 1
    if self.P.count == self.depth:
        add_product(self.T, self.U, self.P)
        self.P.count = 0


cdef void flip(Tableau* self, Border* border, Py_ssize_t entry) noexcept nogil:
    cdef int q = border.variable[entry]
    cdef Border* slacks = self.slacks
    if border == slacks:
        border.value[entry] -= self.range[q]
    else:
        axpy(slacks.count, -slacks.falls * self.range[q], slacks.alpha, slacks.value, slacks.value)
    border.value[entry], border.slope[entry] = -border.value[entry], -border.slope[entry]
    scale_entry(self, border, entry, -1)
    self.bound[q] += self.sign[q] * self.range[q]
    self.sign[q] = -self.sign[q]
