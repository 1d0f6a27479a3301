/* The machine's physical memory in bytes, and a hint on how to map a large array. */
#include <math.h>
#include <stddef.h>

#ifdef _WIN32
#include "win32.h"
static inline double physical_memory(void) {
    memory_status status = {sizeof status};
    int is_known = GlobalMemoryStatusEx((struct _MEMORYSTATUSEX *)&status);
    return is_known ? (double)status.physical : HUGE_VAL;
}
#else
#include <unistd.h>
static inline double physical_memory(void) {
    long pages = sysconf(_SC_PHYS_PAGES);
    return pages > 0 ? (double)pages * (double)sysconf(_SC_PAGESIZE) : HUGE_VAL;
}
#endif

#ifdef __linux__
#include <sys/mman.h>
#endif
static inline void prefer_huge_pages(char *start, size_t size) {
#ifdef MADV_HUGEPAGE
    size_t to_page = -(size_t)start % (size_t)sysconf(_SC_PAGESIZE);
    madvise(start + to_page, size - to_page, MADV_HUGEPAGE);
#endif
}
