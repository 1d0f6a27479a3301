"""The sizes of a model's data, on which its allowances depend."""

from libc.math cimport INFINITY, fabs

from minorant._kernels.arena cimport Arena, doubles, take
from minorant._kernels.matrix cimport LP, Matrix, Row, column_at, row_of
from minorant._kernels.vector cimport fill, largest_size


cdef int new_checker(Checker* self, const LP* lp, double tol, Arena* arena) except -1 nogil:
    cdef Py_ssize_t variables = <Py_ssize_t>lp.A.cols + lp.A.rows
    self.lp, self.tol, self.activity, self.has_sizes = lp, tol, NULL, False
    self.bound_size = self.cost_size = -1
    self.sums, self.terms = doubles(arena, variables), doubles(arena, variables)
    self.largest, self.weight = doubles(arena, variables), doubles(arena, variables)
    self.dust, self.is_blank = doubles(arena, variables), <char*>take(arena, variables)
    return 0


cdef inline double finite_size(double bound) noexcept nogil:
    return fabs(bound) if fabs(bound) < INFINITY else 0


cdef inline double bound_size(const LP* lp, Py_ssize_t q) noexcept nogil:
    return max(finite_size(lp.lower[q]), finite_size(lp.upper[q]))


cdef double model_size(Checker* self, bint of_costs) noexcept nogil:
    cdef Py_ssize_t q
    if self.bound_size < 0:
        self.cost_size, self.bound_size = min(largest_size(self.lp.A.cols, self.lp.cost), 1), 0
        for q in range(<Py_ssize_t>self.lp.A.cols + self.lp.A.rows - 1, -1, -1):
            self.bound_size = min(max(self.bound_size, bound_size(self.lp, q)), 1)
            if self.bound_size == 1:
                break
        if 0 < self.bound_size <= NOISE:  # such bounds say nothing of the model's size
            self.bound_size = 1
    return self.cost_size if of_costs else self.bound_size


cdef void largest_entries(const LP* lp, const double* divisors, double* out) noexcept nogil:
    """Of each line. An entry is first divided by its other line's divisor, if that exceeds 1."""
    cdef Py_ssize_t i, j, k, cols = lp.A.cols
    cdef Row row
    fill(cols + lp.A.rows, 0, out)
    for i in range(cols, cols + lp.A.rows):
        row = row_of(&lp.A, i - cols)
        for k in range(row.count):
            j = column_at(row, k)
            out[i] = max(out[i], fabs(row.values[k]) / (max(divisors[j], 1) if divisors else 1))
            out[j] = max(out[j], fabs(row.values[k]) / (max(divisors[i], 1) if divisors else 1))


cdef bint has_tiny_entry(const Matrix* A) noexcept nogil:
    cdef Row row
    cdef double entry
    cdef Py_ssize_t i, count = 0
    for i in range(A.rows):
        row = row_of(A, i)
        for entry in row.values[:row.count]:
            count += (entry != 0) & (fabs(entry) <= NOISE)
    return count > 0


cdef void find_sizes(Checker* self) noexcept nogil:
    """A blank line counts as an empty one in a model of ordinary size."""
    cdef const LP* lp = self.lp
    cdef Py_ssize_t q
    if self.has_sizes:
        return
    largest_entries(lp, NULL, self.largest)
    self.has_tiny_entry = has_tiny_entry(&lp.A)
    largest_entries(lp, self.largest, self.weight)
    for q in range(<Py_ssize_t>lp.A.cols + lp.A.rows):
        self.is_blank[q] = self.largest[q] <= ROUNDING and (
            lp.cost[q] if q < lp.A.cols else bound_size(lp, q)
        ) == 0
        if self.is_blank[q]:
            self.largest[q] = self.weight[q] = 1
    self.has_sizes = True


cdef double allowance(Checker* self, Py_ssize_t q, double datum, double terms) noexcept nogil:
    find_sizes(self)
    cdef double size = model_size(self, q < self.lp.A.cols)
    return allowance_at(self.tol, datum, terms, self.weight[q], size)


cdef void sum_dust(Checker* self, const double* v, bint transposed) noexcept nogil:
    cdef const LP* lp = self.lp
    cdef Py_ssize_t i, j, k
    cdef Row row
    find_sizes(self)
    fill(lp.A.cols if transposed else lp.A.rows, 0, self.dust)
    for i in range(lp.A.rows if self.has_tiny_entry else 0):
        row = row_of(&lp.A, i)
        for k in range(0 if transposed and v[i] == 0 else row.count):
            j = column_at(row, k)
            if is_dust(self, row.values[k], i, j):
                self.dust[j if transposed else i] += fabs(row.values[k] * v[i if transposed else j])


cdef double least_allowance(Checker* self, Py_ssize_t i, double bound) noexcept nogil:
    cdef const LP* lp = self.lp
    cdef Row row = row_of(&lp.A, i)
    cdef Py_ssize_t j, k
    cdef double terms = 0
    for k in range(row.count):
        j = column_at(row, k)
        terms += fabs(row.values[k]) * max(lp.lower[j], -lp.upper[j], 0)
    return allowance(self, lp.A.cols + i, bound, min(terms, MOST_TOLERANCES))
