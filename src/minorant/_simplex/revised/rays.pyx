"""The last digits of a primal or a dual ray."""

from minorant._linalg.lu.solves cimport add_at_position, add_by_rows, btran, ftran
from minorant._linalg.lu.storage cimport Packed, clear, scatter
from minorant._simplex.revised.simplex cimport Simplex
from minorant._simplex.revised.split_matrix cimport column_of

# The residuals are magnified, since the solves drop tiny entries.
cdef const double MAGNIFIER = 1e12


cdef void correct(Simplex* self, Packed vector) noexcept nogil:
    """By `extra`. A zero stays zero."""
    cdef int k
    scatter(self.extra, self.scattered)
    for k in range(vector.count):
        vector.values[k] += self.scattered[vector.index[k]] / MAGNIFIER
    clear(self.extra, self.scattered)


cdef void refine_rho(Simplex* self, int position) noexcept nogil:
    cdef Packed column
    cdef int i, k
    cdef double residual
    scatter(self.rho, self.scattered)
    for i in range(self.rows):
        column, residual = column_of(&self.M, self.basic[i]), i == position
        for k in range(column.count):
            residual -= column.values[k] * self.scattered[column.index[k]]
        if residual != 0:
            add_at_position(&self.lu, i, MAGNIFIER * residual)
    clear(self.rho, self.scattered)
    btran(&self.lu, &self.extra, False)
    correct(self, self.rho)


cdef void refine_column(Simplex* self, int variable) noexcept nogil:
    cdef Packed column = self.column
    cdef int k, q
    add_by_rows(&self.lu, column_of(&self.M, variable), MAGNIFIER)
    for k in range(column.count):
        q = self.basic[column.index[k]]
        add_by_rows(&self.lu, column_of(&self.M, q), -MAGNIFIER * column.values[k])
    ftran(&self.lu, &self.extra, False)
    correct(self, column)
