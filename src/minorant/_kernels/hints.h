/* Requests to the processor: to fetch memory early, and to round subnormal results to zero.
   Fill decays along a chain of time steps until it is subnormal, where x86 is many times slower. */
#include <stddef.h>
#include <stdint.h>

#if defined(__x86_64__) || defined(_M_X64)
#include <xmmintrin.h>
#define prefetch(p, bytes) _mm_prefetch((const char *)((uintptr_t)(p) + (bytes)), _MM_HINT_T0)
static inline void set_float_mode(unsigned mode) { _mm_setcsr(mode); }
static inline unsigned flush_subnormals(void) {
    unsigned mode = _mm_getcsr();
    _mm_setcsr(mode | _MM_FLUSH_ZERO_ON);
    return mode;
}
#else
#ifdef __GNUC__
#define prefetch(p, bytes) __builtin_prefetch((const void *)((uintptr_t)(p) + (bytes)))
#else
#define prefetch(p, bytes) ((void)0)
#endif
static inline void set_float_mode(unsigned mode) { (void)mode; }
static inline unsigned flush_subnormals(void) { return 0; }
#endif
