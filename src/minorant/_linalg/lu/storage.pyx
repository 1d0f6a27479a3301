"""The growth of the LU's storage."""

from libc.limits cimport INT_MAX
from libc.string cimport memcpy

from minorant._base.arena cimport Arena, doubles, ints, take


cdef int new_packed(Packed* self, Py_ssize_t room, Arena* arena) except -1 nogil:
    """One spare entry lets a loop write first, and decide afterwards whether to count it."""
    self[0] = Packed(0, ints(arena, room + 1), doubles(arena, room + 1))
    return 0


cdef int new_store(Store* self, Py_ssize_t lines, Py_ssize_t room, Arena* arena) except -1 nogil:
    self[0] = Store(<Span*>take(arena, lines * sizeof(Span)), NULL, NULL, 0, 0)
    return enlarge(self, room, arena)


cdef int too_many_entries() except -1 with gil:
    raise MemoryError("the LU factors of the basis do not fit in 32-bit indices")


cdef int enlarge(Store* self, Py_ssize_t room, Arena* arena) except -1 nogil:
    """By doubling, so that the arrays left behind in the arena are at most as large again."""
    if room > INT_MAX:
        too_many_entries()
    room = min(max(room, 2 * <Py_ssize_t>self.room), <Py_ssize_t>INT_MAX)
    cdef int* index = ints(arena, room)
    cdef double* values = doubles(arena, room)
    if self.used:
        memcpy(index, self.index, self.used * sizeof(int))
        memcpy(values, self.values, self.used * sizeof(double))
    self.index, self.values, self.room = index, values, room
    return 0


cdef int relocate(Store* self, int line, int extra, Arena* arena) except -1 nogil:
    cdef Py_ssize_t start = self.span[line].start, length = line_length(self, line)
    open_line(self, line, length + length // 2 + extra + 4, arena)
    memcpy(self.index + self.span[line].start, self.index + start, length * sizeof(int))
    memcpy(self.values + self.span[line].start, self.values + start, length * sizeof(double))
    self.span[line].end += length
    return 0
