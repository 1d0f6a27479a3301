/* Transposes WIDTH vectors in place. */
#include "simd.h"

#if defined(__AVX512F__)
SIMD void interleave(const vec *a, vec *out) {
    const __m512i low = _mm512_setr_epi64(0, 8, 1, 9, 2, 10, 3, 11);
    const __m512i high = _mm512_setr_epi64(4, 12, 5, 13, 6, 14, 7, 15);
    for (int i = 0; i < 4; i++) {
        out[2 * i] = _mm512_permutex2var_pd(a[i], low, a[i + 4]);
        out[2 * i + 1] = _mm512_permutex2var_pd(a[i], high, a[i + 4]);
    }
}
SIMD void transpose_vectors(vec *a) { /* three perfect shuffles */
    vec b[8], c[8];
    interleave(a, b), interleave(b, c), interleave(c, a);
}
#elif defined(__AVX2__)
SIMD void transpose_vectors(vec *a) {
    vec even01 = _mm256_unpacklo_pd(a[0], a[1]), odd01 = _mm256_unpackhi_pd(a[0], a[1]);
    vec even23 = _mm256_unpacklo_pd(a[2], a[3]), odd23 = _mm256_unpackhi_pd(a[2], a[3]);
    a[0] = _mm256_insertf128_pd(even01, _mm256_castpd256_pd128(even23), 1);
    a[1] = _mm256_insertf128_pd(odd01, _mm256_castpd256_pd128(odd23), 1);
    a[2] = _mm256_permute2f128_pd(even01, even23, 0x31);
    a[3] = _mm256_permute2f128_pd(odd01, odd23, 0x31);
}
#elif defined(__aarch64__)
SIMD void transpose_vectors(vec *a) {
    vec first = vzip1q_f64(a[0], a[1]);
    a[1] = vzip2q_f64(a[0], a[1]);
    a[0] = first;
}
#else
SIMD void transpose_vectors(vec *a) {
    vec first = pair(a[0].low, a[1].low);
    a[1] = pair(a[0].high, a[1].high);
    a[0] = first;
}
#endif
