/* The machine's physical memory in bytes. */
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
