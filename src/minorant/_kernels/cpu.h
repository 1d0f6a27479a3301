/* The vector instructions that the processor and the operating system both support:
   0 for neither, 1 for AVX2 with FMA, 2 for AVX-512 F, DQ and VL as well. */
#if defined(_M_X64) && defined(_MSC_VER)
#include <intrin.h>
static int vector_level(void) {
    const unsigned fma_osxsave_avx = 1u << 12 | 1u << 27 | 1u << 28;
    const unsigned avx2 = 1u << 5, avx512 = 1u << 16 | 1u << 17 | 1u << 31;
    int info[4];
    __cpuid(info, 0);
    if (info[0] < 7) return 0;
    __cpuid(info, 1);
    if (((unsigned)info[2] & fma_osxsave_avx) != fma_osxsave_avx) return 0;
    const unsigned long long saved = _xgetbv(0);
    __cpuidex(info, 7, 0);
    if ((saved & 0x6) != 0x6 || !((unsigned)info[1] & avx2)) return 0;
    return (saved & 0xe0) == 0xe0 && ((unsigned)info[1] & avx512) == avx512 ? 2 : 1;
}
#elif defined(__x86_64__)
static int vector_level(void) {
    __builtin_cpu_init();
    if (!__builtin_cpu_supports("avx2") || !__builtin_cpu_supports("fma")) return 0;
    return __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq") &&
           __builtin_cpu_supports("avx512vl") ? 2 : 1;
}
#else
static int vector_level(void) { return 0; }
#endif
