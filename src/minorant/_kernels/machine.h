/* The machine's physical memory in bytes, and a hint on how to map a large array. */
#ifdef _WIN32
#define WIN32_LEAN_AND_MEAN
#include <windows.h>
static double physical_memory(void) {
    MEMORYSTATUSEX status = {sizeof status};
    return GlobalMemoryStatusEx(&status) ? (double)status.ullTotalPhys : HUGE_VAL;
}
#else
#include <unistd.h>
static double physical_memory(void) {
    long pages = sysconf(_SC_PHYS_PAGES);
    return pages > 0 ? (double)pages * (double)sysconf(_SC_PAGESIZE) : HUGE_VAL;
}
#endif

#ifdef __linux__
#include <sys/mman.h>
#endif
static void prefer_huge_pages(char *start, size_t size) {
#ifdef MADV_HUGEPAGE
    size_t to_page = -(size_t)start % (size_t)sysconf(_SC_PAGESIZE);
    madvise(start + to_page, size - to_page, MADV_HUGEPAGE);
#endif
}
