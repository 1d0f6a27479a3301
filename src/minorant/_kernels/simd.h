/* A vector of doubles, as wide as the instruction set that this file is compiled for.
   C compilers may not reorder a sum, so reductions and register blocking are spelt out with it.
   `left` is the number of entries that remain: at most WIDTH of them are touched. */
#ifndef MINORANT_SIMD_H
#define MINORANT_SIMD_H
#include <math.h>
#include <stddef.h>

#include "inline.h"

#define SIMD static CYTHON_INLINE

#if defined(__AVX512F__)
#include <immintrin.h>
enum { WIDTH = 8, REGISTERS = 32 };
typedef __m512d vec;
SIMD __mmask8 lanes(ptrdiff_t left) { return (__mmask8)((1u << left) - 1); }
SIMD vec splat(double a) { return _mm512_set1_pd(a); }
SIMD vec load_or(const double *p, ptrdiff_t left, double fill) {
    return left >= WIDTH ? _mm512_loadu_pd(p) : _mm512_mask_loadu_pd(splat(fill), lanes(left), p);
}
SIMD void store(double *p, vec a, ptrdiff_t left) {
    if (left >= WIDTH) _mm512_storeu_pd(p, a);
    else _mm512_mask_storeu_pd(p, lanes(left), a);
}
SIMD vec vadd(vec a, vec b) { return _mm512_add_pd(a, b); }
SIMD vec vsub(vec a, vec b) { return _mm512_sub_pd(a, b); }
SIMD vec vmul(vec a, vec b) { return _mm512_mul_pd(a, b); }
SIMD vec vdiv(vec a, vec b) { return _mm512_div_pd(a, b); }
SIMD vec vfma(vec a, vec b, vec c) { return _mm512_fmadd_pd(a, b, c); }
SIMD vec vmin(vec a, vec b) { return _mm512_min_pd(a, b); }
SIMD vec vmax(vec a, vec b) { return _mm512_max_pd(a, b); }
SIMD vec vabs(vec a) { return _mm512_abs_pd(a); }
SIMD vec if_greater(vec a, vec b, vec then, vec otherwise) {
    return _mm512_mask_blend_pd(_mm512_cmp_pd_mask(a, b, _CMP_GT_OQ), otherwise, then);
}
SIMD double sum_of(vec a) { return _mm512_reduce_add_pd(a); }
SIMD double min_of(vec a) { return _mm512_reduce_min_pd(a); }
SIMD double max_of(vec a) { return _mm512_reduce_max_pd(a); }
SIMD void four_sums(double *out, vec a, vec b, vec c, vec d) {
    vec ab = vadd(_mm512_unpacklo_pd(a, b), _mm512_unpackhi_pd(a, b));
    vec cd = vadd(_mm512_unpacklo_pd(c, d), _mm512_unpackhi_pd(c, d));
    vec all = vadd(_mm512_shuffle_f64x2(ab, cd, 0x88), _mm512_shuffle_f64x2(ab, cd, 0xdd));
    all = _mm512_shuffle_f64x2(all, all, 0xd8);
    _mm256_storeu_pd(out, _mm256_add_pd(_mm512_castpd512_pd256(all), _mm512_extractf64x4_pd(all, 1)));
}

#elif defined(__AVX2__)
#include <immintrin.h>
enum { WIDTH = 4, REGISTERS = 16 };
typedef __m256d vec;
SIMD __m256i lanes(ptrdiff_t left) {
    return _mm256_cmpgt_epi64(_mm256_set1_epi64x(left), _mm256_setr_epi64x(0, 1, 2, 3));
}
SIMD vec splat(double a) { return _mm256_set1_pd(a); }
SIMD vec load_or(const double *p, ptrdiff_t left, double fill) {
    if (left >= WIDTH) return _mm256_loadu_pd(p);
    __m256i mask = lanes(left);
    return _mm256_blendv_pd(splat(fill), _mm256_maskload_pd(p, mask), _mm256_castsi256_pd(mask));
}
SIMD void store(double *p, vec a, ptrdiff_t left) {
    if (left >= WIDTH) _mm256_storeu_pd(p, a);
    else _mm256_maskstore_pd(p, lanes(left), a);
}
SIMD vec vadd(vec a, vec b) { return _mm256_add_pd(a, b); }
SIMD vec vsub(vec a, vec b) { return _mm256_sub_pd(a, b); }
SIMD vec vmul(vec a, vec b) { return _mm256_mul_pd(a, b); }
SIMD vec vdiv(vec a, vec b) { return _mm256_div_pd(a, b); }
SIMD vec vfma(vec a, vec b, vec c) { return _mm256_fmadd_pd(a, b, c); }
SIMD vec vmin(vec a, vec b) { return _mm256_min_pd(a, b); }
SIMD vec vmax(vec a, vec b) { return _mm256_max_pd(a, b); }
SIMD vec vabs(vec a) { return _mm256_andnot_pd(splat(-0.0), a); }
SIMD vec if_greater(vec a, vec b, vec then, vec otherwise) {
    return _mm256_blendv_pd(otherwise, then, _mm256_cmp_pd(a, b, _CMP_GT_OQ));
}
#define FOLD(name, op) \
    SIMD double name(vec a) { \
        a = op(a, _mm256_permute2f128_pd(a, a, 1)); \
        return _mm256_cvtsd_f64(op(a, _mm256_permute_pd(a, 5))); \
    }
FOLD(sum_of, vadd)
FOLD(min_of, vmin)
FOLD(max_of, vmax)
SIMD void four_sums(double *out, vec a, vec b, vec c, vec d) {
    vec ab = _mm256_hadd_pd(a, b), cd = _mm256_hadd_pd(c, d);
    store(out, vadd(_mm256_permute2f128_pd(ab, cd, 0x21), _mm256_blend_pd(ab, cd, 0xc)), 4);
}

#elif defined(__aarch64__)
#include <arm_neon.h>
enum { WIDTH = 2, REGISTERS = 32 };
typedef float64x2_t vec;
SIMD vec splat(double a) { return vdupq_n_f64(a); }
SIMD vec load_or(const double *p, ptrdiff_t left, double fill) {
    return left >= WIDTH ? vld1q_f64(p) : vld1q_lane_f64(p, splat(fill), 0);
}
SIMD void store(double *p, vec a, ptrdiff_t left) {
    if (left >= WIDTH) vst1q_f64(p, a);
    else vst1q_lane_f64(p, a, 0);
}
SIMD vec vadd(vec a, vec b) { return vaddq_f64(a, b); }
SIMD vec vsub(vec a, vec b) { return vsubq_f64(a, b); }
SIMD vec vmul(vec a, vec b) { return vmulq_f64(a, b); }
SIMD vec vdiv(vec a, vec b) { return vdivq_f64(a, b); }
SIMD vec vfma(vec a, vec b, vec c) { return vfmaq_f64(c, a, b); }
SIMD vec vabs(vec a) { return vabsq_f64(a); }
SIMD vec if_greater(vec a, vec b, vec then, vec otherwise) {
    return vbslq_f64(vcgtq_f64(a, b), then, otherwise);
}
/* NEON's own minimum and maximum treat a NaN in either place alike, and the callers need b. */
SIMD vec vmin(vec a, vec b) { return if_greater(b, a, a, b); }
SIMD vec vmax(vec a, vec b) { return if_greater(a, b, a, b); }
SIMD double sum_of(vec a) { return vaddvq_f64(a); }
SIMD double min_of(vec a) { return vminvq_f64(a); }
SIMD double max_of(vec a) { return vmaxvq_f64(a); }
SIMD void four_sums(double *out, vec a, vec b, vec c, vec d) {
    vst1q_f64(out, vpaddq_f64(a, b));
    vst1q_f64(out + 2, vpaddq_f64(c, d));
}

#else /* Plain C. */
enum { WIDTH = 2, REGISTERS = 16 };
typedef struct { double low, high; } vec;
SIMD vec pair(double low, double high) { vec a = {low, high}; return a; }
SIMD double lesser(double a, double b) { return a < b ? a : b; }
SIMD double greater(double a, double b) { return a > b ? a : b; }
SIMD vec splat(double a) { return pair(a, a); }
SIMD vec load_or(const double *p, ptrdiff_t left, double fill) {
    return pair(p[0], left >= WIDTH ? p[1] : fill);
}
SIMD void store(double *p, vec a, ptrdiff_t left) {
    p[0] = a.low;
    if (left >= WIDTH) p[1] = a.high;
}
SIMD vec vadd(vec a, vec b) { return pair(a.low + b.low, a.high + b.high); }
SIMD vec vsub(vec a, vec b) { return pair(a.low - b.low, a.high - b.high); }
SIMD vec vmul(vec a, vec b) { return pair(a.low * b.low, a.high * b.high); }
SIMD vec vdiv(vec a, vec b) { return pair(a.low / b.low, a.high / b.high); }
SIMD vec vfma(vec a, vec b, vec c) { return vadd(vmul(a, b), c); }
SIMD vec vmin(vec a, vec b) { return pair(lesser(a.low, b.low), lesser(a.high, b.high)); }
SIMD vec vmax(vec a, vec b) { return pair(greater(a.low, b.low), greater(a.high, b.high)); }
SIMD vec vabs(vec a) { return pair(fabs(a.low), fabs(a.high)); }
SIMD vec if_greater(vec a, vec b, vec then, vec otherwise) {
    return pair(a.low > b.low ? then.low : otherwise.low, a.high > b.high ? then.high : otherwise.high);
}
SIMD double sum_of(vec a) { return a.low + a.high; }
SIMD double min_of(vec a) { return lesser(a.low, a.high); }
SIMD double max_of(vec a) { return greater(a.low, a.high); }
SIMD void four_sums(double *out, vec a, vec b, vec c, vec d) {
    out[0] = sum_of(a), out[1] = sum_of(b), out[2] = sum_of(c), out[3] = sum_of(d);
}
#endif

SIMD vec load(const double *p, ptrdiff_t left) { return load_or(p, left, 0.0); }
SIMD vec if_positive(vec test, vec then, vec otherwise) {
    return if_greater(test, splat(0), then, otherwise);
}
SIMD vec lane_numbers(void) {
    static const double numbers[8] = {0, 1, 2, 3, 4, 5, 6, 7};
    return load(numbers, WIDTH);
}
#endif
