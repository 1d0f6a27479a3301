"""The arena allocator."""

from libc.stdlib cimport free, malloc
from libc.string cimport memset

cdef extern from "machine.h" nogil:
    const bint MINORANT_CHECKS
    double physical_memory()

cdef enum:
    ALIGNMENT = 64  # a cache line, and the widest vector
    SMALLEST_BLOCK = 1 << 16
    SURELY_FITS = 1 << 28  # below this, asking the system costs more than it saves

cdef struct Block:
    Block* next
    char* data
    size_t size


cdef int out_of_memory(double size) except -1 with gil:
    raise MemoryError(f"could not allocate {size / 2.0**20:,.1f} MiB of working memory")


cdef int too_large(double size, const char* what) except -1 with gil:
    raise MemoryError(
        f"{what.decode()} needs {size / 2.0**30:,.1f} GiB, "
        f"but this machine has {physical_memory() / 2.0**30:,.1f} GiB"
    )


cdef int require_memory(double size, const char* what) except -1 nogil:
    if size > SURELY_FITS and size > physical_memory():
        too_large(size, what)
    return 0


cdef int insert_block(Arena* arena, Block** link, size_t size) except -1 nogil:
    require_memory(<double>size, "one working array")
    cdef Block* block = <Block*>malloc(sizeof(Block) + size + (0 if MINORANT_CHECKS else ALIGNMENT))
    if block == NULL:
        return out_of_memory(<double>size)
    arena.allocations += 1
    block.data = <char*>(block + 1)
    if not MINORANT_CHECKS:
        block.data += -<size_t>block.data % ALIGNMENT
    block.size = size
    block.next = link[0]
    link[0] = block
    return 0


cdef int advance(Arena* arena, size_t size) except -1 nogil:
    """Move on to a block of at least `size` bytes: an idle one if there is one."""
    cdef Block** head = &arena.top.block.next if arena.top.block else &arena.first
    cdef Block** link = head
    cdef Block* block
    while link[0] != NULL and link[0].size < size:
        link = &link[0].next
    if link[0] == NULL:
        insert_block(arena, head, size if MINORANT_CHECKS else max(size, <size_t>SMALLEST_BLOCK))
    elif link != head:
        block = link[0]
        link[0] = block.next
        block.next = head[0]
        head[0] = block
    arena.top = Mark(head[0], 0)
    return 0


cdef inline bint fits(const Arena* arena, size_t size) noexcept nogil:
    return arena.top.block != NULL and size <= arena.top.block.size - arena.top.used


cdef int reserve(Arena* arena, size_t size) except -1 nogil:
    if not MINORANT_CHECKS and not fits(arena, size):
        advance(arena, size)
    return 0


cdef void* take(Arena* arena, size_t size) except NULL nogil:
    if arena.fail_at:
        arena.fail_at -= 1
        if arena.fail_at == 0:
            out_of_memory(<double>size)
    if not MINORANT_CHECKS:
        size += -size % ALIGNMENT
    if MINORANT_CHECKS or not fits(arena, size):
        advance(arena, size)
    arena.top.used += size
    return arena.top.block.data + arena.top.used - size


cdef void* take_zeroed(Arena* arena, size_t size) except NULL nogil:
    return memset(take(arena, size), 0, size)


cdef void free_from(Block** link) noexcept nogil:
    cdef Block* block
    while link[0] != NULL:
        block = link[0]
        link[0] = block.next
        free(block)


cdef void rewind(Arena* arena, Mark mark) noexcept nogil:
    arena.top = mark
    if MINORANT_CHECKS:  # so that the sanitiser sees a use after the rewind
        free_from(&mark.block.next if mark.block else &arena.first)


cdef void rewind_all(Arena* arena) noexcept nogil:
    rewind(arena, Mark(NULL, 0))


cdef void release(Arena* arena) noexcept nogil:
    free_from(&arena.first)
    arena.top = Mark(NULL, 0)
