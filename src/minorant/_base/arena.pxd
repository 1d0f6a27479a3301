# All of the core's memory. Arrays are cut from a few large blocks and given back together, so
# nothing is freed one by one, an error leaks nothing, and a repeated solve calls no allocator.

from libc.string cimport memset

cdef enum:
    ALIGNMENT = 64  # a cache line, and the widest vector
    REUSED_BYTES = 1 << 25  # for a larger block, the allocator maps fresh pages every time

cdef struct Block

cdef struct Mark:
    Block* block
    char* free  # the start of its unused part
    size_t room  # the size of that; always 0 in a build with checks

cdef struct Arena:  # all zeros is an empty arena
    Block* first
    Mark top
    size_t held  # bytes in all its blocks
    double limit  # on them; 0 until it matters
    size_t allocations  # calls to malloc so far
    Py_ssize_t fail_at  # for tests: the request with this number fails, counting from 1

# The slow way of `take`.
cdef int make_room(Arena* arena, size_t size) except -1 nogil
# Make sure that the next `size` bytes come from one block.
cdef int reserve(Arena* arena, size_t size) except -1 nogil
# Give back everything taken since `mark = arena.top`, keeping the blocks.
cdef void rewind(Arena* arena, Mark mark) noexcept nogil
cdef void rewind_all(Arena* arena) noexcept nogil
cdef void release(Arena* arena) noexcept nogil
# Whether the machine, or its container, can hold `size` bytes beside those that are in use here.
cdef bint has_memory_for(Arena* arena, double size) except -1 nogil
# Raise MemoryError, naming `what`, if it cannot.
cdef int require_room(Arena* arena, double size, const char* what) except -1 nogil
# The same for memory outside any arena.
cdef int require_memory(double size, const char* what) except -1 nogil


cdef inline void* take(Arena* arena, size_t size) except NULL nogil:
    """Uninitialised, and aligned. Raises MemoryError."""
    if size >= arena.top.room or arena.fail_at:
        make_room(arena, size)
    cdef char* start = arena.top.free
    size = min(size + -size % ALIGNMENT, arena.top.room)
    arena.top.free += size
    arena.top.room -= size
    return start


cdef inline void* take_zeroed(Arena* arena, size_t size) except NULL nogil:
    return memset(take(arena, size), 0, size)


cdef inline double* doubles(Arena* arena, Py_ssize_t count) except NULL nogil:
    return <double*>take(arena, count * sizeof(double))


cdef inline double* zeros(Arena* arena, Py_ssize_t count) except NULL nogil:
    return <double*>take_zeroed(arena, count * sizeof(double))


cdef inline int* ints(Arena* arena, Py_ssize_t count) except NULL nogil:
    return <int*>take(arena, count * sizeof(int))


cdef inline int* int_zeros(Arena* arena, Py_ssize_t count) except NULL nogil:
    return <int*>take_zeroed(arena, count * sizeof(int))
