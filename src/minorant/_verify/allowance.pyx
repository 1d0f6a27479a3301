"""The allowances of a model's rows and columns."""

from libc.math cimport fabs

from minorant._base.arena cimport Arena, doubles, ints, take
from minorant._base.precision cimport NOISE
from minorant._linalg.matrix cimport LP, Row, column_at, row_of
from minorant._verify.sizes cimport (
    DUAL, PRIMAL, SPREADING_ROUNDS, Side, bound_size, count_sums, data_sizes, first_sum,
    new_entries, spread_to_sums, spread_to_terms, survey_entries,
)


cdef int new_checker(Checker* self, const LP* lp, double tol, Arena* arena) except -1 nogil:
    cdef Py_ssize_t variables = <Py_ssize_t>lp.A.cols + lp.A.rows
    self.lp, self.tol, self.activity = lp, tol, NULL
    self.has_scale[<int>PRIMAL] = self.has_scale[<int>DUAL] = False
    self.waived[<int>PRIMAL] = self.waived[<int>DUAL] = 0
    self.scale, self.sizes = doubles(arena, variables), doubles(arena, variables)
    self.sums, self.terms = doubles(arena, variables), doubles(arena, variables)
    self.negligible, self.rooms = doubles(arena, variables), doubles(arena, variables)
    self.is_forced, self.links = <char*>take(arena, variables), ints(arena, 2 * variables)
    self.unforced = doubles(arena, lp.A.rows)
    self.implied, self.has_implied = doubles(arena, 2 * <Py_ssize_t>lp.A.cols), False
    return new_entries(&self.entries, lp, arena)


cdef void find_scales(Checker* self, Side side) noexcept nogil:
    """A line that no datum reaches takes the least scale of the others."""
    cdef Py_ssize_t q, first = first_sum(self.lp, side), end = first + count_sums(self.lp, side)
    cdef double least = 1
    cdef int _
    data_sizes(self.lp, side, self.sizes)
    spread_to_sums(&self.entries, side, self.sizes)
    for _ in range(SPREADING_ROUNDS):
        spread_to_terms(&self.entries, side, self.sizes)
        spread_to_sums(&self.entries, side, self.sizes)
    for q in range(first, end):
        least = min(least, self.sizes[q] or 1)
    for q in range(first, end):
        self.scale[q] = min(self.sizes[q] or least, 1)
    self.has_scale[<int>side] = True


cdef bint has_large_term(const LP* lp, Py_ssize_t i) noexcept nogil:
    """Of size 1 or more, at a bound. Sizes only grow as they spread."""
    cdef Row row = row_of(&lp.A, i)
    cdef double entry, size
    cdef Py_ssize_t k
    for k in range(row.count):
        entry, size = fabs(row.values[k]), bound_size(lp, column_at(row, k))
        if entry * size >= 1 and min(entry, size) > NOISE:
            return True
    return False


cdef double line_scale(Checker* self, Py_ssize_t q) noexcept nogil:
    cdef Side side = DUAL if q < self.lp.A.cols else PRIMAL
    if not self.has_scale[<int>side]:
        if side == PRIMAL and has_large_term(self.lp, q - self.lp.A.cols):
            return 1
        find_scales(self, side)
    return self.scale[q]


cdef double allowance(Checker* self, Py_ssize_t q, double datum, double terms) noexcept nogil:
    survey_entries(&self.entries)
    return allowance_at(self.tol, datum, terms, min(line_scale(self, q), self.entries.weight[q]))


cdef double least_allowance(Checker* self, Py_ssize_t i, double bound) noexcept nogil:
    cdef const LP* lp = self.lp
    cdef Row row = row_of(&lp.A, i)
    cdef Py_ssize_t j, k
    cdef double terms = 0
    for k in range(row.count):
        j = column_at(row, k)
        terms += fabs(row.values[k]) * max(lp.lower[j], -lp.upper[j], 0)
    return allowance(self, lp.A.cols + i, bound, min(terms, MOST_TOLERANCES))
