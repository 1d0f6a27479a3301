/* The few calls to Windows. They are declared here because windows.h defines hundreds of common
   words as macros, such as `near`, `far` and `ERROR`, and Cython keeps a field's name in C. */
#if defined(_WIN32) && !defined(MINORANT_WIN32_H)
#define MINORANT_WIN32_H
union _LARGE_INTEGER; /* a long long */
struct _MEMORYSTATUSEX;
typedef struct { /* the layout of the latter */
    unsigned long length, load;
    unsigned long long physical, others[6];
} memory_status;

__declspec(dllimport) unsigned long __stdcall GetCurrentProcessId(void);
__declspec(dllimport) int __stdcall GlobalMemoryStatusEx(struct _MEMORYSTATUSEX *);
__declspec(dllimport) int __stdcall QueryPerformanceCounter(union _LARGE_INTEGER *);
__declspec(dllimport) int __stdcall QueryPerformanceFrequency(union _LARGE_INTEGER *);
__declspec(dllimport) int __stdcall SwitchToThread(void);
#endif
