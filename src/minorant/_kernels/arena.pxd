# All of the core's memory. Arrays are cut from a few large blocks and given back together, so
# nothing is freed one by one, an error leaks nothing, and a repeated solve calls no allocator.

cdef struct Block

cdef struct Mark:
    Block* block
    size_t used

cdef struct Arena:  # all zeros is an empty arena
    Block* first
    Mark top
    size_t allocations  # calls to malloc so far
    Py_ssize_t fail_at  # for tests: the request with this number fails, counting from 1

# Uninitialised, and aligned to 64 bytes. Raises MemoryError.
cdef void* take(Arena* arena, size_t size) except NULL nogil
cdef void* take_zeroed(Arena* arena, size_t size) except NULL nogil
# Make sure that the next `size` bytes come from one block.
cdef int reserve(Arena* arena, size_t size) except -1 nogil
# Give back everything taken since `mark = arena.top`, keeping the blocks.
cdef void rewind(Arena* arena, Mark mark) noexcept nogil
cdef void rewind_all(Arena* arena) noexcept nogil
cdef void release(Arena* arena) noexcept nogil
# Raise MemoryError, naming `what`, if the machine cannot hold `size` bytes.
cdef int require_memory(double size, const char* what) except -1 nogil


cdef inline double* doubles(Arena* arena, Py_ssize_t count) except NULL nogil:
    return <double*>take(arena, count * sizeof(double))


cdef inline double* zeros(Arena* arena, Py_ssize_t count) except NULL nogil:
    return <double*>take_zeroed(arena, count * sizeof(double))


cdef inline int* ints(Arena* arena, Py_ssize_t count) except NULL nogil:
    return <int*>take(arena, count * sizeof(int))


cdef inline int* int_zeros(Arena* arena, Py_ssize_t count) except NULL nogil:
    return <int*>take_zeroed(arena, count * sizeof(int))
