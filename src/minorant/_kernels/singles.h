/* A vector of 2·WIDTH floats. `widened_sum` gives a vector of doubles with the same total. */
#ifndef MINORANT_SINGLES_H
#define MINORANT_SINGLES_H
#include "simd.h"

#if defined(__AVX512F__)
typedef __m512 singles;
SIMD singles zero_singles(void) { return _mm512_setzero_ps(); }
SIMD singles load_singles(const float *p) { return _mm512_loadu_ps(p); }
SIMD void store_narrowed(float *p, vec a) { _mm256_storeu_ps(p, _mm512_cvtpd_ps(a)); }
SIMD singles fma_singles(singles a, singles b, singles c) { return _mm512_fmadd_ps(a, b, c); }
SIMD vec widened_sum(singles a) {
    return _mm512_cvtps_pd(_mm256_add_ps(_mm512_castps512_ps256(a), _mm512_extractf32x8_ps(a, 1)));
}

#elif defined(__AVX2__)
typedef __m256 singles;
SIMD singles zero_singles(void) { return _mm256_setzero_ps(); }
SIMD singles load_singles(const float *p) { return _mm256_loadu_ps(p); }
SIMD void store_narrowed(float *p, vec a) { _mm_storeu_ps(p, _mm256_cvtpd_ps(a)); }
SIMD singles fma_singles(singles a, singles b, singles c) { return _mm256_fmadd_ps(a, b, c); }
SIMD vec widened_sum(singles a) {
    return _mm256_cvtps_pd(_mm_add_ps(_mm256_castps256_ps128(a), _mm256_extractf128_ps(a, 1)));
}

#elif defined(__aarch64__)
typedef float32x4_t singles;
SIMD singles zero_singles(void) { return vdupq_n_f32(0); }
SIMD singles load_singles(const float *p) { return vld1q_f32(p); }
SIMD void store_narrowed(float *p, vec a) { vst1_f32(p, vcvt_f32_f64(a)); }
SIMD singles fma_singles(singles a, singles b, singles c) { return vfmaq_f32(c, a, b); }
SIMD vec widened_sum(singles a) { return vcvt_f64_f32(vadd_f32(vget_low_f32(a), vget_high_f32(a))); }

#else
typedef struct { float at[4]; } singles;
SIMD singles zero_singles(void) { singles a = {{0}}; return a; }
SIMD singles load_singles(const float *p) { singles a = {{p[0], p[1], p[2], p[3]}}; return a; }
SIMD void store_narrowed(float *p, vec a) { p[0] = (float)a.low, p[1] = (float)a.high; }
SIMD singles fma_singles(singles a, singles b, singles c) {
    for (int i = 0; i < 4; i++) c.at[i] += a.at[i] * b.at[i];
    return c;
}
SIMD vec widened_sum(singles a) { return pair(a.at[0] + a.at[2], a.at[1] + a.at[3]); }
#endif
#endif
