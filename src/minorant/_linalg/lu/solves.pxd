# Solves with the factors. A right-hand side is first summed up inside the LU.

from libc.stdint cimport uint64_t

from minorant._linalg.lu.factors cimport LU
from minorant._linalg.lu.storage cimport Packed

# out = B⁻¹·rhs, by positions, after `add_by_rows`. `entering` keeps what an update needs.
cdef void ftran(LU* self, Packed* out, bint entering) noexcept nogil
# out = B⁻ᵀ·rhs, by rows, after `add_at_position`. `leaving` keeps what an update needs.
cdef void btran(LU* self, Packed* out, bint leaving) noexcept nogil
# The halves of those two that an update needs, where the solution is not wanted.
cdef void find_spike(LU* self) noexcept nogil
cdef void find_partial_row(LU* self) noexcept nogil
# The entry of B⁻¹·(the entering column) at the leaving position, from those halves.
cdef double pivot_of_update(LU* self) noexcept nogil
# Replace a column of B by the entering one, whose solution has `pivot` at that position.
cdef int update(LU* self, int position, double pivot) except -1 nogil


cdef inline void mark(uint64_t* marks, unsigned int step) noexcept nogil:
    marks[step >> 6] |= <uint64_t>1 << (step & 63)


cdef inline void add_by_rows(LU* self, Packed vector, double factor) noexcept nogil:
    cdef int k, step
    for k in range(vector.count):
        step = self.step_of_row[vector.index[k]]
        self.work[step] += factor * vector.values[k]
        mark(self.marks, step)


cdef inline void add_at_position(LU* self, int position, double value) noexcept nogil:
    self.work[self.step_of_position[position]] += value
    mark(self.marks, self.step_of_position[position])
