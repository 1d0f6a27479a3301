/* Splits positive, normal doubles as a = mantissa · 2^exponent, with the mantissa in [1, 2). */
#ifndef MINORANT_EXPONENT_H
#define MINORANT_EXPONENT_H
#include "simd.h"

#if defined(__AVX512F__)
SIMD vec exponent_of(vec a) { return _mm512_getexp_pd(a); }
SIMD vec mantissa_of(vec a) { return _mm512_getmant_pd(a, _MM_MANT_NORM_1_2, _MM_MANT_SIGN_zero); }

#elif defined(__AVX2__)
SIMD vec exponent_of(vec a) { /* an integer put in the low bits of 2^52 is added to it */
    vec biased = _mm256_castsi256_pd(_mm256_srli_epi64(_mm256_castpd_si256(a), 52));
    return vsub(_mm256_or_pd(biased, splat(0x1p52)), splat(0x1p52 + 1023));
}
SIMD vec mantissa_of(vec a) { return _mm256_or_pd(_mm256_andnot_pd(splat(HUGE_VAL), a), splat(1)); }

#else
#include <stdint.h>
typedef union { double value; uint64_t bits; } binary64;
SIMD double exponent_part(double a) {
    binary64 x = {a};
    return (int)(x.bits >> 52) - 1023;
}
SIMD double mantissa_part(double a) {
    binary64 x = {a}, one = {1};
    x.bits = x.bits << 12 >> 12 | one.bits;
    return x.value;
}
SIMD vec exponent_of(vec a) { return pair(exponent_part(a.low), exponent_part(a.high)); }
SIMD vec mantissa_of(vec a) { return pair(mantissa_part(a.low), mantissa_part(a.high)); }
#endif
#endif
