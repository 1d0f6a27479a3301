"""The arena allocator."""

from libc.stdlib cimport free, malloc
from libc.string cimport memset

cdef extern from "machine.h" nogil:
    const bint MINORANT_CHECKS
    double physical_memory()
    void prefer_huge_pages(char* start, size_t size)

cdef enum:
    SMALLEST_BLOCK = 1 << 16
    LARGE_ARRAY = 1 << 22  # from here, page faults cost as much as filling the array
    SURELY_FITS = 1 << 28  # below this, asking the system costs more than it saves

cdef struct Block:
    Block* next
    char* data
    size_t size


cdef int out_of_memory(double size) except -1 with gil:
    raise MemoryError(f"could not allocate {size / 2.0**20:,.1f} MiB of working memory")


cdef double memory_limit() except -1 with gil:
    from minorant._base.machine import container_memory
    return min(physical_memory(), <double>container_memory())


cdef int too_large(const Arena* arena, double size, const char* what) except -1 with gil:
    raise MemoryError(
        f"{what.decode()} needs {size / 2.0**30:,.1f} GiB, but this machine has "
        f"{arena.limit / 2.0**30:,.1f} GiB, and {arena.held / 2.0**30:,.1f} GiB are in use"
    )


cdef void free_from(Arena* arena, Block** link) noexcept nogil:
    cdef Block* block
    while link[0] != NULL:
        block = link[0]
        link[0] = block.next
        arena.held -= block.size
        free(block)


cdef inline Block** idle_blocks(Arena* arena) noexcept nogil:
    return &arena.top.block.next if arena.top.block else &arena.first


cdef bint has_memory_for(Arena* arena, double size) except -1 nogil:
    if arena.held + size <= SURELY_FITS or size <= arena.top.room:
        return True
    if arena.limit == 0:
        arena.limit = memory_limit()
    if arena.held + size > arena.limit:
        free_from(arena, idle_blocks(arena))
    return arena.held + size <= arena.limit


cdef int require_room(Arena* arena, double size, const char* what) except -1 nogil:
    return 0 if has_memory_for(arena, size) else too_large(arena, size, what)


cdef int require_memory(double size, const char* what) except -1 nogil:
    cdef Arena empty
    memset(&empty, 0, sizeof(Arena))
    return require_room(&empty, size, what)


cdef Block* new_block(Arena* arena, size_t size) noexcept nogil:
    cdef Block* block = <Block*>malloc(sizeof(Block) + size + (0 if MINORANT_CHECKS else ALIGNMENT))
    if block != NULL:
        arena.allocations += 1
        arena.held += size
        block[0] = Block(NULL, <char*>(block + 1), size)
        if not MINORANT_CHECKS:
            block.data += -<size_t>block.data % ALIGNMENT
    return block


cdef int insert_block(Arena* arena, Block** link, size_t size) except -1 nogil:
    require_room(arena, <double>size, "one working array")
    cdef Block* block = new_block(arena, size)
    if block == NULL:
        return out_of_memory(<double>size)
    block.next = link[0]
    link[0] = block
    return 0


cdef inline size_t block_size(size_t size) noexcept nogil:
    return max(size + -size % ALIGNMENT, <size_t>SMALLEST_BLOCK)


cdef bint advance(Arena* arena, size_t size) except -1 nogil:
    """Move on to a block of at least `size` bytes: an idle one if there is one. True if new."""
    cdef Block** head = idle_blocks(arena)
    cdef Block** link = head
    cdef Block* block
    while link[0] != NULL and link[0].size < size:
        link = &link[0].next
    cdef bint is_new = link[0] == NULL
    if is_new:
        insert_block(arena, head, size if MINORANT_CHECKS else block_size(size))
    elif link != head:
        block = link[0]
        link[0] = block.next
        block.next = head[0]
        head[0] = block
    arena.top = Mark(head[0], head[0].data, 0 if MINORANT_CHECKS else head[0].size)
    return is_new


cdef int reserve(Arena* arena, size_t size) except -1 nogil:
    if not MINORANT_CHECKS and size > arena.top.room:
        advance(arena, size)
    return 0


cdef int make_room(Arena* arena, size_t size) except -1 nogil:
    if arena.fail_at:
        arena.fail_at -= 1
        if arena.fail_at == 0:
            out_of_memory(<double>size)
    if size >= arena.top.room and advance(arena, size) and size >= LARGE_ARRAY:
        prefer_huge_pages(arena.top.free, size)
    return 0


cdef void rewind(Arena* arena, Mark mark) noexcept nogil:
    arena.top = mark
    if MINORANT_CHECKS:  # so that the sanitiser sees a use after the rewind
        free_from(arena, idle_blocks(arena))


cdef void rewind_all(Arena* arena) noexcept nogil:
    """Several blocks become one. The same requests might not find the same blocks again."""
    rewind(arena, Mark(NULL, NULL, 0))
    if arena.first == NULL or arena.first.next == NULL:
        return
    cdef size_t size = arena.held + arena.held // 2  # what is never touched costs nothing
    if arena.limit and size > arena.limit:
        return
    cdef Block* block = new_block(arena, block_size(size))
    if block != NULL:
        free_from(arena, &arena.first)
        arena.first = block


cdef void release(Arena* arena) noexcept nogil:
    free_from(arena, &arena.first)
    arena.top = Mark(NULL, NULL, 0)
