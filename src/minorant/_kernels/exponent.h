/* Splits positive, normal doubles as a = mantissa · 2^exponent, with the mantissa in [1, 2). */
#ifndef MINORANT_EXPONENT_H
#define MINORANT_EXPONENT_H
#include "simd.h"

#if defined(__AVX512F__)
SIMD vec exponent_of(vec a) { return _mm512_getexp_pd(a); }
SIMD vec mantissa_of(vec a) { return _mm512_getmant_pd(a, _MM_MANT_NORM_1_2, _MM_MANT_SIGN_zero); }
SIMD vec common_bits(vec a, vec b) { return _mm512_and_pd(a, b); }

#elif defined(__AVX2__)
SIMD vec exponent_of(vec a) { /* an integer put in the low bits of 2^52 is added to it */
    vec biased = _mm256_castsi256_pd(_mm256_srli_epi64(_mm256_castpd_si256(a), 52));
    return vsub(_mm256_or_pd(biased, splat(0x1p52)), splat(0x1p52 + 1023));
}
SIMD vec mantissa_of(vec a) { return _mm256_or_pd(_mm256_andnot_pd(splat(HUGE_VAL), a), splat(1)); }
SIMD vec common_bits(vec a, vec b) { return _mm256_and_pd(a, b); }

#elif defined(__aarch64__)
SIMD vec exponent_of(vec a) {
    return vsub(vcvtq_f64_u64(vshrq_n_u64(vreinterpretq_u64_f64(a), 52)), splat(1023));
}
SIMD vec mantissa_of(vec a) { return vbslq_f64(vreinterpretq_u64_f64(splat(HUGE_VAL)), splat(1), a); }
SIMD vec common_bits(vec a, vec b) { return vbslq_f64(vreinterpretq_u64_f64(b), a, splat(0)); }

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
SIMD double common_part(double a, double b) {
    binary64 x = {a}, y = {b};
    x.bits &= y.bits;
    return x.value;
}
SIMD vec common_bits(vec a, vec b) {
    return pair(common_part(a.low, b.low), common_part(a.high, b.high));
}
#endif

/* Within a factor of 4. The mask drops the mantissa and the two low bits of the biased exponent. */
SIMD vec nearest_power_of_16(vec a) {
    return vmul(common_bits(vmul(a, splat(8)), splat(0x1p1021)), splat(0.5));
}
/* For a line whose largest entry has this size. It is so coarse that data of ordinary size keep
   their geometry, which the simplex method's edges are measured in. */
SIMD vec equilibrating_factor(vec size) {
    return if_greater(size, splat(1e-100), vdiv(splat(1), nearest_power_of_16(size)), splat(1));
}
#endif
