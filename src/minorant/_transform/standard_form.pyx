"""From an LP to the sorted, scaled form of _kernels/form.pxd, and back."""

from libc.math cimport INFINITY
from libc.string cimport memset

from minorant._base.arena cimport Arena, Mark, doubles, ints, require_memory, rewind, zeros
from minorant._base.status cimport AT_LOWER, AT_UPPER, BASIC
from minorant._kernels.cholesky cimport BLOCK, PADDING, round_up
from minorant._kernels.products cimport Lines
from minorant._kernels.vector cimport dot, fill
from minorant._linalg.form cimport Form
from minorant._linalg.matrix cimport (
    LP, Compressed, add_columns, dense_matrix, multiply, new_compressed, nonzeros, sparse_matrix,
)
from minorant._transform.scaling cimport Scaling

cdef enum Group:  # in the order of the form
    FREE_COL
    ONE_SIDED_COL
    BOXED_COL
    BOXED_ROW
    ONE_SIDED_ROW
    EQUALITY
    FIXED_COL
    FREE_ROW
    GROUPS


cdef inline Group group_of(const LP* lp, Py_ssize_t q) noexcept nogil:
    cdef bint is_col = q < lp.A.cols
    cdef int bounds = (lp.lower[q] > -INFINITY) + (lp.upper[q] < INFINITY)
    if bounds == 1:
        return ONE_SIDED_COL if is_col else ONE_SIDED_ROW
    if bounds == 0:
        return FREE_COL if is_col else FREE_ROW
    if lp.lower[q] == lp.upper[q]:
        return FIXED_COL if is_col else EQUALITY
    return BOXED_COL if is_col else BOXED_ROW


cdef void sort_variables(StandardForm* self) noexcept nogil:
    cdef const LP* lp = self.lp
    cdef Form* form = &self.form
    cdef int start[GROUPS + 1]
    cdef int q, group
    memset(start, 0, sizeof(start))
    for q in range(lp.A.cols + lp.A.rows):
        start[group_of(lp, q) + 1] += 1
    for group in range(GROUPS):
        start[group + 1] += start[group]
    form.variables = start[<int>FIXED_COL]
    form.A.cols = start[<int>BOXED_ROW]
    form.A.rows = form.variables - form.A.cols
    form.first_lower = start[<int>ONE_SIDED_COL]
    form.lowers = start[<int>EQUALITY] - form.first_lower
    form.first_upper = start[<int>BOXED_COL]
    form.uppers = start[<int>ONE_SIDED_ROW] - form.first_upper
    form.sides = form.lowers + form.uppers
    form.equalities = form.variables - start[<int>EQUALITY]
    for q in range(lp.A.cols + lp.A.rows):
        group = group_of(lp, q)
        self.origin[start[group]] = q
        start[group] += 1


cdef int set_vectors(StandardForm* self, Scaling scaling, Arena* arena) except -1 nogil:
    cdef const LP* lp = self.lp
    cdef Form* form = &self.form
    cdef Mark mark = arena.top
    cdef double* fixed = NULL  # what the fixed columns add to each variable
    cdef double lower, upper
    cdef int k, q
    form.offset = 0
    if form.A.cols < lp.A.cols:
        fixed = zeros(arena, lp.A.cols + lp.A.rows)
        for k in range(form.variables, form.variables + lp.A.cols - form.A.cols):
            fixed[self.origin[k]] = lp.lower[self.origin[k]]
        multiply(&lp.A, fixed, fixed + lp.A.cols)
        form.offset = dot(lp.A.cols, lp.cost, fixed) / scaling.objective
    for k in range(form.variables):
        q = self.origin[k]
        lower, upper = lp.lower[q], lp.upper[q]
        if fixed != NULL:
            lower, upper = lower - fixed[q], upper - fixed[q]
        self.unit[k] = scaling.unit[q]
        if lower == -INFINITY and upper < INFINITY:
            self.unit[k], lower = -self.unit[k], upper
        if k >= form.first_lower + form.lowers:
            form.bound[k - form.first_lower + form.uppers] = lower / self.unit[k]
        elif k >= form.first_lower:
            form.bound[k - form.first_lower] = lower / self.unit[k]
        if 0 <= k - form.first_upper < form.uppers:
            form.bound[form.lowers + k - form.first_upper] = -upper / self.unit[k]
    for k in range(form.A.cols):
        form.cost[k] = lp.cost[self.origin[k]] * self.unit[k] / scaling.objective
    rewind(arena, mark)
    return 0


cdef int* column_places(const StandardForm* self, Arena* arena) except NULL nogil:
    """For each column of the LP, its place in the form, or −1."""
    cdef int k
    cdef int* place = ints(arena, self.lp.A.cols)
    memset(place, 0xff, self.lp.A.cols * sizeof(int))
    for k in range(self.form.A.cols):
        place[self.origin[k]] = k
    return place


cdef int set_sparse_matrix(StandardForm* self, Arena* arena) except -1 nogil:
    cdef const Compressed* source = &self.lp.A.csr
    cdef int i, k, p, row, entries = 0, cols = self.form.A.cols
    cdef int* place = column_places(self, arena)
    cdef double factor
    cdef Compressed csr
    new_compressed(&csr, self.form.A.rows, nonzeros(&self.lp.A), arena)
    for i in range(csr.count):
        row, factor = self.origin[cols + i] - self.lp.A.cols, 1 / self.unit[cols + i]
        for p in range(source.start[row], source.start[row + 1]):
            k = place[source.index[p]]
            if k >= 0:
                csr.index[entries] = k
                csr.values[entries] = source.values[p] * self.unit[k] * factor
                entries += 1
        csr.start[i + 1] = entries
    self.form.A = sparse_matrix(cols, csr)
    return add_columns(&self.form.A, arena)


cdef int scatter_rows(
    const StandardForm* self, double* values, Py_ssize_t row_step, Py_ssize_t col_step, Arena* arena
) except -1 nogil:
    cdef const Compressed* source = &self.lp.A.csr
    cdef Py_ssize_t i, k, p, row, cols = self.form.A.cols
    cdef int* place = column_places(self, arena)
    cdef double factor
    for i in range(self.form.A.rows):
        row, factor = self.origin[cols + i] - self.lp.A.cols, 1 / self.unit[cols + i]
        for p in range(source.start[row], source.start[row + 1]):
            k = place[source.index[p]]
            if k >= 0:
                values[i * row_step + k * col_step] = source.values[p] * self.unit[k] * factor
    return 0


cdef inline void gather_rows(
    const StandardForm* self, double* values, Py_ssize_t row_step, Py_ssize_t col_step
) noexcept nogil:
    """A block of rows at a time. The last block runs into the padding, and writes zeros there."""
    cdef Lines source = self.lp.A.lines
    cdef Py_ssize_t i, j, k, q, r, rows = self.form.A.rows, cols = self.form.A.cols
    cdef const double* row[BLOCK]
    cdef double factor[BLOCK]
    cdef double entry[BLOCK]
    for i from 0 <= i < rows by BLOCK:
        for r in range(BLOCK):
            q = cols + min(i + r, rows - 1)
            row[r] = source.values + (self.origin[q] - source.length) * source.stride
            factor[r] = 1 / self.unit[q] if i + r < rows else 0
        for k in range(cols):
            j = self.origin[k]
            for r in range(BLOCK):
                entry[r] = row[r][j] * self.unit[k] * factor[r]
            for r in range(BLOCK):
                values[(i + r) * row_step + k * col_step] = entry[r]


cdef int set_dense_matrix(StandardForm* self, Arena* arena) except -1 nogil:
    """Lines along the longer side, padded for the kernels."""
    cdef Py_ssize_t i, rows = self.form.A.rows, cols = self.form.A.cols
    cdef Py_ssize_t count = min(rows, cols), length = max(rows, cols), filled
    cdef Py_ssize_t stride = round_up(length, PADDING) | PADDING  # odd, to spread over the cache
    cdef bint tall = rows > cols
    require_memory(8.0 * count * stride, "the dense matrix")
    cdef double* values = doubles(arena, round_up(count, BLOCK) * stride)
    for i in range(round_up(count, BLOCK)):
        filled = 0 if self.lp.A.is_sparse or i >= count else length
        fill(stride - filled, 0, values + i * stride + filled)
    if self.lp.A.is_sparse:
        scatter_rows(self, values, 1 if tall else stride, stride if tall else 1, arena)
    elif tall:
        gather_rows(self, values, 1, stride)
    else:
        gather_rows(self, values, stride, 1)
    self.form.A = dense_matrix(rows, cols, values)
    self.form.A.lines = Lines(values, count, length, stride)
    self.form.A.by_columns = tall
    return 0


cdef int standardise(
    const LP* lp, Scaling scaling, bint dense, StandardForm* out, Arena* arena
) except -1 nogil:
    out.lp = lp
    out.objective_unit = scaling.objective
    out.origin = ints(arena, lp.A.cols + lp.A.rows)
    sort_variables(out)
    out.unit = doubles(arena, out.form.variables)
    out.form.cost = doubles(arena, out.form.A.cols)
    out.form.bound = doubles(arena, out.form.sides + out.form.equalities)
    set_vectors(out, scaling, arena)
    return set_dense_matrix(out, arena) if dense else set_sparse_matrix(out, arena)


cdef void restore_x(
    const StandardForm* self, const double* x, bint direction, double* out
) noexcept nogil:
    cdef int k, cols = self.form.A.cols, first_fixed = self.form.variables
    for k in range(cols):
        out[self.origin[k]] = x[k] * self.unit[k]
    for k in range(first_fixed, first_fixed + self.lp.A.cols - cols):
        out[self.origin[k]] = 0 if direction else self.lp.lower[self.origin[k]]


cdef void restore_y(const StandardForm* self, const double* y, double* out) noexcept nogil:
    cdef int k, cols = self.form.A.cols
    if self.form.A.rows < self.lp.A.rows:
        fill(self.lp.A.rows, 0, out)
    for k in range(cols, self.form.variables):
        out[self.origin[k] - self.lp.A.cols] = y[k - cols] * self.objective_unit / self.unit[k]


cdef void restore_statuses(
    const StandardForm* self, const signed char* status, signed char* out
) noexcept nogil:
    cdef int k
    memset(out, AT_LOWER, self.lp.A.cols)
    memset(out + self.lp.A.cols, BASIC, self.lp.A.rows)
    for k in range(self.form.variables):
        out[self.origin[k]] = status[k] if self.unit[k] > 0 else AT_UPPER - status[k]


cdef void reduce_x(const StandardForm* self, const double* x, double* out) noexcept nogil:
    cdef int k
    for k in range(self.form.A.cols):
        out[k] = x[self.origin[k]] / self.unit[k]


cdef void reduce_y(const StandardForm* self, const double* y, double* out) noexcept nogil:
    cdef int k, cols = self.form.A.cols
    for k in range(cols, self.form.variables):
        out[k - cols] = y[self.origin[k] - self.lp.A.cols] * self.unit[k] / self.objective_unit
