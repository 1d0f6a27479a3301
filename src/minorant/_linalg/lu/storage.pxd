# Sparse vectors, and lines of entries that grow. Their memory is kept from one use to the next.

from minorant._base.arena cimport Arena

cdef struct Packed:  # a sparse vector
    int count
    int* index
    double* values

cdef struct Span:
    int start, end, limit  # a line is index[start:end], and may grow up to `limit`

cdef struct Store:
    Span* span  # per line
    int* index
    double* values
    int used, room

cdef int new_packed(Packed* self, Py_ssize_t room, Arena* arena) except -1 nogil
cdef int new_store(Store* self, Py_ssize_t lines, Py_ssize_t room, Arena* arena) except -1 nogil
cdef int enlarge(Store* self, Py_ssize_t room, Arena* arena) except -1 nogil
# Move a line to the end of the store, with room for `extra` more entries at least.
cdef int relocate(Store* self, int line, int extra, Arena* arena) except -1 nogil


cdef inline void scatter(Packed vector, double* dense) noexcept nogil:
    cdef int k
    for k in range(vector.count):
        dense[vector.index[k]] = vector.values[k]


cdef inline void clear(Packed vector, double* dense) noexcept nogil:
    """Undo `scatter` into a vector of zeros."""
    cdef int i
    for i in vector.index[:vector.count]:
        dense[i] = 0


cdef inline int open_line(Store* self, int line, Py_ssize_t room, Arena* arena) except -1 nogil:
    """Start an empty line at the end of the store."""
    if self.used + room > self.room:
        enlarge(self, self.used + room, arena)
    self.span[line] = Span(self.used, self.used, self.used + room)
    self.used += room
    return 0


cdef inline int make_space(Store* self, int line, int extra, Arena* arena) except -1 nogil:
    if self.span[line].limit - self.span[line].end < extra:
        relocate(self, line, extra, arena)
    return 0


cdef inline void push(Store* self, int line, int index, double value) noexcept nogil:
    """The line must have the space."""
    cdef int end = self.span[line].end
    self.index[end], self.values[end], self.span[line].end = index, value, end + 1


cdef inline int line_length(const Store* self, int line) noexcept nogil:
    return self.span[line].end - self.span[line].start
