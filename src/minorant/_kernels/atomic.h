/* Counters that threads share, and what a thread does while it waits for one. */
#ifndef MINORANT_ATOMIC_H
#define MINORANT_ATOMIC_H
#ifdef _WIN32
#define WIN32_LEAN_AND_MEAN
#include <windows.h>
static inline long process_id(void) { return (long)GetCurrentProcessId(); }
static inline void yield_processor(void) { SwitchToThread(); }
#else
#include <sched.h>
#include <unistd.h>
static inline long process_id(void) { return (long)getpid(); }
static inline void yield_processor(void) { sched_yield(); }
#endif

#ifdef _MSC_VER
static inline int shared_get(const int *p) { return ReadAcquire((const volatile LONG *)p); }
static inline void shared_set(int *p, int a) { WriteRelease((volatile LONG *)p, a); }
static inline void shared_add(int *p, int a) { InterlockedExchangeAdd((volatile LONG *)p, a); }
static inline int shared_replace(int *p, int old, int a) {
    return InterlockedCompareExchange((volatile LONG *)p, a, old) == old;
}
static inline void pause_processor(void) { YieldProcessor(); }
#else
static inline int shared_get(const int *p) { return __atomic_load_n(p, __ATOMIC_ACQUIRE); }
static inline void shared_set(int *p, int a) { __atomic_store_n(p, a, __ATOMIC_RELEASE); }
static inline void shared_add(int *p, int a) { __atomic_fetch_add(p, a, __ATOMIC_ACQ_REL); }
static inline int shared_replace(int *p, int old, int a) {
    return __atomic_compare_exchange_n(p, &old, a, 0, __ATOMIC_ACQ_REL, __ATOMIC_ACQUIRE);
}
static inline void pause_processor(void) {
#if defined(__x86_64__) || defined(__i386__)
    __builtin_ia32_pause();
#elif defined(__aarch64__)
    __asm__ volatile("yield");
#endif
}
#endif
#endif
