"""Keeping a point and a basis while rows and columns come and go."""

from libc.string cimport memcpy

from minorant._base.arena cimport Arena, doubles, ints, release, rewind_all, take, zeros
from minorant._base.status cimport AT_ZERO, BASIC
from minorant._kernels.vector cimport copy, fill
from minorant._simplex.revised.simplex cimport Simplex


cdef void forget(WarmStart* self) noexcept nogil:
    self.has_point = self.has_basis = self.has_units = self.has_factors = False
    self.has_tableau = self.is_same_matrix = self.is_basis_new = False
    self.failures = self.pause = self.moved = 0
    self.fresh_work = 0
    fill(<Py_ssize_t>self.cols + self.rows, 1, self.last.edge_weight)
    self.wants_vertex = False
    forget_detours(&self.detours)


cdef void forget_detours(Detours* self) noexcept nogil:
    self.has_latest = False
    self.outer.cuts = self.inner.cuts = 0


cdef void forget_matrix(WarmStart* self) noexcept nogil:
    drop_factors(self)
    self.has_units = False


cdef void release_warm_start(WarmStart* self) noexcept nogil:
    release(&self.arena)
    release(&self.spare_arena)
    release(&self.method_arena)


cdef void note_basis_of_factors(WarmStart* self) noexcept nogil:
    """A nonbasic variable keeps the weight that it last had."""
    cdef const Simplex* simplex = &self.factors.simplex
    cdef int position
    if self.has_factors and not self.is_basis_new:
        memcpy(self.last.status, simplex.status, <size_t>self.cols + self.rows)
        for position in range(self.rows):
            self.last.edge_weight[simplex.basic[position]] = simplex.edge_weights[position]
        self.has_basis = True


cdef void drop_factors(WarmStart* self) noexcept nogil:
    note_basis_of_factors(self)
    self.has_factors = self.has_tableau = self.is_same_matrix = False
    forget_detours(&self.detours)


cdef int new_remembered(Remembered* out, Py_ssize_t variables, Arena* arena) except -1 nogil:
    rewind_all(arena)
    out.point, out.status = zeros(arena, variables), <signed char*>take(arena, variables)
    out.unit, out.edge_weight = zeros(arena, variables), doubles(arena, variables)
    fill(variables, 1, out.edge_weight)
    return 0


cdef int new_vertex(KeptVertex* out, Py_ssize_t variables, Arena* arena) except -1 nogil:
    out.value, out.status = doubles(arena, variables), <signed char*>take(arena, variables)
    return 0


cdef int new_detour(Detour* out, Py_ssize_t variables, Arena* arena) except -1 nogil:
    out.edge_weight, out.cut = doubles(arena, variables), ints(arena, variables)
    return new_vertex(&out.origin, variables, arena)


cdef int new_detours(Detours* out, int rows, int cols, Arena* arena) except -1 nogil:
    cdef Py_ssize_t variables = <Py_ssize_t>rows + cols
    forget_detours(out)
    out.cost = zeros(arena, cols)
    new_detour(&out.outer, variables, arena)
    new_detour(&out.inner, variables, arena)
    return new_vertex(&out.latest, variables, arena)


cdef void adopt(
    WarmStart* self, int rows, int cols, Remembered fresh, Detours detours
) noexcept nogil:
    self.rows, self.cols, self.last, self.detours = rows, cols, fresh, detours
    self.arena, self.spare_arena = self.spare_arena, self.arena


cdef int set_shape(WarmStart* self, int rows, int cols) except -1 nogil:
    cdef Remembered fresh
    cdef Detours detours
    if self.last.point == NULL or rows != self.rows or cols != self.cols:
        new_remembered(&fresh, <Py_ssize_t>rows + cols, &self.spare_arena)
        new_detours(&detours, rows, cols, &self.spare_arena)
        adopt(self, rows, cols, fresh, detours)
        forget(self)
    return 0


cdef int renumber(WarmStart* self, int rows, int cols, const int* origin) except -1 nogil:
    """A new row is basic and a new column is not, so the basis stays dual or primal feasible."""
    cdef Remembered fresh, last = self.last
    cdef Detours detours
    cdef int q
    if not (self.has_factors or self.has_basis or self.has_point):
        return set_shape(self, rows, cols)
    new_remembered(&fresh, <Py_ssize_t>rows + cols, &self.spare_arena)
    new_detours(&detours, rows, cols, &self.spare_arena)
    drop_factors(self)
    for q in range(rows + cols):
        if origin[q] < 0:
            fresh.status[q] = AT_ZERO if q < cols else BASIC
            self.joined += 1
        else:
            fresh.point[q], fresh.status[q] = last.point[origin[q]], last.status[origin[q]]
            fresh.unit[q], fresh.edge_weight[q] = last.unit[origin[q]], last.edge_weight[origin[q]]
    adopt(self, rows, cols, fresh, detours)
    return 0


cdef void remember_basis(WarmStart* self, const signed char* status) noexcept nogil:
    memcpy(self.last.status, status, <size_t>self.cols + self.rows)
    fill(<Py_ssize_t>self.cols + self.rows, 1, self.last.edge_weight)
    self.has_basis, self.has_factors = True, False


cdef void return_to_basis(WarmStart* self, const signed char* status) noexcept nogil:
    note_basis_of_factors(self)
    memcpy(self.last.status, status, <size_t>self.cols + self.rows)
    self.has_basis = self.is_basis_new = True
    self.pause = 0


cdef void remember_point(WarmStart* self, const double* x, const double* y) noexcept nogil:
    copy(self.cols, x, self.last.point)
    copy(self.rows, y, self.last.point + self.cols)
    self.has_point = self.is_same_matrix = True


cdef void remember_optimum(
    WarmStart* self, const double* x, const double* y, const signed char* basis
) noexcept nogil:
    remember_point(self, x, y)
    self.has_basis = self.has_factors = self.has_tableau = self.is_basis_new = False
    if basis != NULL:
        remember_basis(self, basis)
