/* The few machine operations that C has no portable name for. */
#ifndef LSSS_BITS_H
#define LSSS_BITS_H
#include <stdint.h>
#include <string.h>

/* Eight bytes as one word, the first in the lowest bits. */
static inline uint64_t lsss_load8(const unsigned char *p) {
#if defined(__BYTE_ORDER__) && __BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__
  uint64_t word;
  memcpy(&word, p, 8);
  return word;
#else
  return (uint64_t)p[0] | (uint64_t)p[1] << 8 | (uint64_t)p[2] << 16 | (uint64_t)p[3] << 24 |
         (uint64_t)p[4] << 32 | (uint64_t)p[5] << 40 | (uint64_t)p[6] << 48 | (uint64_t)p[7] << 56;
#endif
}

/* How many bits stand above the highest set one, in a word that is not zero. */
static inline int lsss_leading_zeros(uint64_t word) {
#if defined(__GNUC__)
  return __builtin_clzll(word);
#else
  int n = 0;
  while (!(word >> 63)) word <<= 1, n++;
  return n;
#endif
}

/* The position of the lowest set bit of a word that is not zero. */
static inline int lsss_lowest_bit(uint64_t word) {
#if defined(__GNUC__)
  return __builtin_ctzll(word);
#else
  int n = 0;
  while (!(word & 1)) word >>= 1, n++;
  return n;
#endif
}

/* The upper word of a product. */
static inline uint64_t lsss_high_product(uint64_t a, uint64_t b) {
#if defined(__SIZEOF_INT128__)
  return (uint64_t)((unsigned __int128)a * b >> 64);
#else
  uint64_t a0 = (uint32_t)a, a1 = a >> 32, b0 = (uint32_t)b, b1 = b >> 32;
  uint64_t middle = a1 * b0 + (a0 * b0 >> 32);
  return a1 * b1 + (middle >> 32) + ((a0 * b1 + (uint32_t)middle) >> 32);
#endif
}

/* a * 2^64 / p rounded down, for a < p < 2^63. */
static inline uint64_t lsss_ratio(uint64_t a, uint64_t p) {
#if defined(__SIZEOF_INT128__)
  return (uint64_t)(((unsigned __int128)a << 64) / p);
#else
  uint64_t quotient = 0;
  for (int k = 0; k < 64; k++) {
    a <<= 1, quotient <<= 1;
    if (a >= p) a -= p, quotient |= 1;
  }
  return quotient;
#endif
}
#endif
