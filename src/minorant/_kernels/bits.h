/* The places of the lowest and the highest set bit of a word that is not zero. */
#ifndef MINORANT_BITS_H
#define MINORANT_BITS_H
#include <stdint.h>
#ifdef _MSC_VER
#include <intrin.h>
static __inline int lowest_bit(uint64_t word) {
    unsigned long place;
    _BitScanForward64(&place, word);
    return (int)place;
}
static __inline int highest_bit(uint64_t word) {
    unsigned long place;
    _BitScanReverse64(&place, word);
    return (int)place;
}
#else
static inline int lowest_bit(uint64_t word) { return __builtin_ctzll(word); }
static inline int highest_bit(uint64_t word) { return 63 - __builtin_clzll(word); }
#endif
#endif
