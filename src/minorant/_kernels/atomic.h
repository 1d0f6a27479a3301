/* Counters that threads share, and what a thread does while it waits for one. */
#ifndef MINORANT_ATOMIC_H
#define MINORANT_ATOMIC_H
#ifdef _WIN32
#include "win32.h"
static inline long process_id(void) { return (long)GetCurrentProcessId(); }
static inline void yield_processor(void) { SwitchToThread(); }
#else
#include <sched.h>
#include <unistd.h>
static inline long process_id(void) { return (long)getpid(); }
static inline void yield_processor(void) { sched_yield(); }
#endif

#ifdef _MSC_VER
#include <intrin.h>
#ifdef _M_ARM64
static inline void keep_order(void) { __dmb(_ARM64_BARRIER_ISH); }
static inline void pause_processor(void) { __yield(); }
#else /* x86 keeps the order that is needed here, so only the compiler must be told. */
static inline void keep_order(void) { _ReadWriteBarrier(); }
static inline void pause_processor(void) { _mm_pause(); }
#endif
static inline int shared_get(const int *p) {
    int a = *(const volatile int *)p;
    keep_order();
    return a;
}
static inline void shared_set(int *p, int a) {
    keep_order();
    *(volatile int *)p = a;
}
static inline void shared_add(int *p, int a) { _InterlockedExchangeAdd((volatile long *)p, a); }
static inline int shared_replace(int *p, int old, int a) {
    return _InterlockedCompareExchange((volatile long *)p, a, old) == old;
}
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
