/* Arithmetic modulo a prime p of 48 bits, on LANES numbers at once.

   A residue is a double that holds an integer of magnitude at most about p/2. Nothing is rounded
   away: a sum of products is kept in two parts. `high` starts at 1.5 * 2^100, where doubles are
   2^48 apart, and takes the products by fused multiply-add; a second one gives exactly what the
   first has dropped, which is added to `low`. So each product costs four instructions, and
   MOST_PRODUCTS of them share one reduction.

   `_vectors.h` has the kernels. It is compiled once for each set of vector instructions, and once
   for single doubles; on a processor without fused multiply-add that is exact but slow. */
#ifndef LSSS_LANES_H
#define LSSS_LANES_H
#include <math.h>
#include <stdint.h>

#define LANES 16
#define MOST_PRODUCTS 16
#define HIGH 0x1.8p100
#define ROUND 0x1.8p52

typedef struct { double at[LANES]; } Lanes; /* which start at a multiple of 64 bytes */

/* An instruction is its kind, a slot, and then its operands. A positive kind is a sum of so many
   products of two slots. */
enum { LOAD = 0, INVERT = -1, STORE = -2 };

typedef struct {
  const int32_t *program, *end;
  Lanes *slots;
  const uint64_t *numbers, *points; /* leaf k is coordinate k of a point, or numbers[k - variables] */
  uint64_t *values;                 /* a row for each point */
  int64_t variables, count, outputs;
} Replay;

/* Line j is the rows `rows[starts[j]]`, ... of `data`, `lengths[j]` in all; the lengths fall.
   Each column of each line is transformed in a lane of its own. */
typedef struct {
  uint64_t *data;
  const int64_t *rows, *starts, *lengths;
  const uint64_t *nodes, *scales; /* without them, differences are taken */
  Lanes *line;
  int64_t width, lines;
} Lines;

typedef struct {
  const uint64_t *left, *right;
  uint64_t *result;
  double *row;
  Lanes *columns;
  int64_t height, inner, width;
} Matrices;

static inline double from_word(uint64_t word, int64_t p) {
  return (double)((int64_t)word - (p & -(int64_t)(2 * word > (uint64_t)p)));
}

static inline uint64_t to_word(double x, int64_t p) {
  int64_t n = (int64_t)x;
  return (uint64_t)(n + (p & -(int64_t)(n < 0)));
}

/* The inverse by Euclid, or 0 for 0. */
static inline double inverse_of(double value, int64_t p) {
  int64_t a = (int64_t)to_word(value, p), b = p, x = 1, y = 0;
  while (a > 1) {
    int64_t quotient = b / a, rest = b - quotient * a, next = y - quotient * x;
    b = a, a = rest, y = x, x = next;
  }
  return a ? from_word(to_word((double)x, p), p) : 0;
}

#if defined(__GNUC__)
#define UNROLLED _Pragma("GCC unroll 16")
#else
#define UNROLLED
#endif

#define NAMED(name) name##_0
#define TARGET
#define Vector double
#define FMA fma
#define ALL(x) (x)
#include "_vectors.h"

#if defined(__GNUC__) && defined(__x86_64__)
#include <immintrin.h>
#define NAMED(name) name##_1
#define TARGET __attribute__((target("avx2,fma")))
#define Vector __m256d
#define FMA _mm256_fmadd_pd
#define ALL _mm256_set1_pd
#include "_vectors.h"

#define NAMED(name) name##_2
#define TARGET __attribute__((target("avx512f,avx2,fma")))
#define Vector __m512d
#define FMA _mm512_fmadd_pd
#define ALL _mm512_set1_pd
#include "_vectors.h"

static int lsss_level(void) {
  __builtin_cpu_init();
  if (!__builtin_cpu_supports("avx2") || !__builtin_cpu_supports("fma")) return 0;
  return __builtin_cpu_supports("avx512f") ? 2 : 1;
}
#define AT_LEVEL(name, level) ((level) == 2 ? name##_2 : (level) ? name##_1 : name##_0)
#else
static int lsss_level(void) { return 0; }
#define AT_LEVEL(name, level) name##_0
#endif

/* Each runs with the instructions of a level up to lsss_level(). */
#define lsss_replay(job, p, level) AT_LEVEL(replay, level)(job, (int64_t)(p))
#define lsss_transform(job, p, level) AT_LEVEL(transform, level)(job, (int64_t)(p))
#define lsss_multiply(job, p, level) AT_LEVEL(multiply, level)(job, (int64_t)(p))
#endif
