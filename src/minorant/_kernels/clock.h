/* Seconds on a clock that never goes back. */
#ifdef _WIN32
#include "win32.h"
static double monotonic_seconds(void) {
    long long ticks, frequency;
    QueryPerformanceCounter((union _LARGE_INTEGER *)&ticks);
    QueryPerformanceFrequency((union _LARGE_INTEGER *)&frequency);
    return (double)ticks / (double)frequency;
}
#else
#include <time.h>
static double monotonic_seconds(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}
#endif
