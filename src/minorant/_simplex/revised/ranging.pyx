"""Sensitivity ranging (Chvátal, 1983, chapter 10): a ratio test in each direction."""

from libc.math cimport INFINITY, fabs

from minorant._base.status cimport AT_ZERO, BASIC
from minorant._simplex.revised.simplex cimport Simplex, compute_column, compute_rho, compute_row


cdef inline void narrow(Leeway* self, double gap, double rate) noexcept nogil:
    """Keep gap − rate·change >= 0. A gap below zero is a rounding error."""
    if rate > 0:
        self.most = min(self.most, max(gap, 0) / rate)
    else:
        self.least = max(self.least, max(gap, 0) / rate)


cdef inline void keep_dual_feasible(
    const Simplex* self, Leeway* change, int variable, double rate
) noexcept nogil:
    cdef double direction = self.direction[variable]
    if self.status[variable] == AT_ZERO:
        change[0] = Leeway(0, 0)
    elif direction != 0:
        narrow(change, direction * self.dual[variable], direction * rate)


cdef Leeway cost_range(Simplex* self, int variable, int position) noexcept nogil:
    cdef Leeway change = Leeway(-INFINITY, INFINITY)
    cdef int k
    if self.status[variable] != BASIC:
        keep_dual_feasible(self, &change, variable, -1)
        return change
    compute_rho(self, position)
    compute_row(self)
    for k in range(self.row.count):
        if fabs(self.row.values[k]) > self.pivot_tolerance:
            keep_dual_feasible(self, &change, self.row.index[k], self.row.values[k])
    return change


cdef Leeway move_range(Simplex* self, int variable) noexcept nogil:
    cdef Leeway move = Leeway(-INFINITY, INFINITY)
    cdef int k, position
    cdef double fall
    compute_column(self, variable)
    for k in range(self.column.count):
        position, fall = self.column.index[k], self.column.values[k]
        if fabs(fall) > self.pivot_tolerance:
            narrow(&move, self.basic_value[position] - self.basic_lower[position], fall)
            narrow(&move, self.basic_upper[position] - self.basic_value[position], -fall)
    return move
