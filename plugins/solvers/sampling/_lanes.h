/* Arithmetic modulo a prime p just below 2^48, on LANES numbers at once.

   A residue is a double that holds an integer of magnitude at most about p/2. Nothing is rounded
   away: a sum of products is kept in two parts. `high` starts at 1.5 * 2^100, where doubles are
   2^48 apart, and takes the products by fused multiply-add; a second one gives exactly what the
   first has dropped, which is added to `low`. So each product costs four instructions, and up to
   MOST_PRODUCTS of them share one reduction.

   Each function is written once, as plain loops over the lanes, and is compiled for each set of
   vector instructions. Without any, fma() is the C library's, which is exact but slow. */
#ifndef LSSS_LANES_H
#define LSSS_LANES_H
#include <math.h>
#include <stdint.h>
#include <string.h>

#define LANES 16
#define MOST_PRODUCTS 28
#define HIGH 0x1.8p100
#define ROUND 0x1.8p52
#define EACH for (int l = 0; l < LANES; l++)
#if defined(__GNUC__)
#define INLINE static inline __attribute__((always_inline))
#define LOOP _Pragma("GCC unroll 4")
#else
#define INLINE static inline
#define LOOP
#endif

typedef struct { double at[LANES]; } Lanes;
typedef struct { double p, inverse; } Prime;

INLINE double reduced(double x, Prime m) { return fma(ROUND - fma(x, m.inverse, ROUND), m.p, x); }

/* `sum` plus a*b, for a `sum` of at most 2^52. */
INLINE double with_product(double sum, double a, double b, Prime m) {
  double high = fma(a, b, HIGH) - HIGH;
  return reduced(reduced(high, m) + (fma(a, b, -high) + sum), m);
}

INLINE double from_word(uint64_t word, Prime m) { return reduced((double)(int64_t)word, m); }
INLINE uint64_t to_word(double x, Prime m) { return (uint64_t)(int64_t)(x + (x < 0 ? m.p : 0)); }

/* Adds the `count` products LEFT * RIGHT, in which `k` counts them and `l` is the lane, to `sum`. */
#define ADD_PRODUCTS(sum, count, LEFT, RIGHT)                                   \
  for (int64_t first = 0; first < (count); first += MOST_PRODUCTS) {            \
    int64_t last = first + MOST_PRODUCTS < (count) ? first + MOST_PRODUCTS : (count); \
    Lanes high;                                                                 \
    EACH high.at[l] = HIGH;                                                     \
    for (int64_t k = first; k < last; k++) LOOP EACH {                          \
      double a = (LEFT), b = (RIGHT), higher = fma(a, b, high.at[l]);           \
      sum.at[l] += fma(a, b, high.at[l] - higher);                              \
      high.at[l] = higher;                                                      \
    }                                                                           \
    LOOP EACH sum.at[l] = reduced(reduced(high.at[l] - HIGH, m) + sum.at[l], m); \
  }

/* The inverse by Euclid, or 0 for 0. */
INLINE double inverse_of(double value, Prime m) {
  int64_t a = (int64_t)to_word(value, m), b = (int64_t)m.p, x = 1, y = 0;
  while (a > 1) {
    int64_t quotient = b / a, rest = b - quotient * a, next = y - quotient * x;
    b = a, a = rest, y = x, x = next;
  }
  return a ? reduced((double)x, m) : 0;
}

/* -1/x in each lane, by one inversion of their product. Returns 0 if one is 0. */
INLINE int minus_inverses(const Lanes *x, Lanes *result, Prime m) {
  double tree[2 * LANES], inverses[2 * LANES];
  EACH tree[LANES + l] = x->at[l];
  for (int n = LANES / 2; n; n /= 2)
    for (int k = 0; k < n; k++) tree[n + k] = with_product(0, tree[2 * n + k], tree[3 * n + k], m);
  inverses[1] = -inverse_of(tree[1], m);
  for (int n = 1; n < LANES; n *= 2)
    for (int k = 0; k < n; k++) {
      inverses[2 * n + k] = with_product(0, inverses[n + k], tree[3 * n + k], m);
      inverses[3 * n + k] = with_product(0, inverses[n + k], tree[2 * n + k], m);
    }
  EACH result->at[l] = inverses[LANES + l];
  return inverses[1] != 0;
}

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

INLINE int replay(const Replay *job, Prime m) {
  Lanes *slots = job->slots;
  for (int64_t start = 0; start < job->count; start += LANES) {
    int64_t used = job->count - start < LANES ? job->count - start : LANES;
    for (const int32_t *step = job->program; step < job->end;) {
      int32_t kind = step[0], operand = step[2];
      Lanes *slot = slots + step[1], sum = {{0}};
      if (kind > 0) {
        ADD_PRODUCTS(sum, kind, slots[step[2 + 2 * k]].at[l], slots[step[3 + 2 * k]].at[l])
        EACH slot->at[l] = sum.at[l];
        step += 2 + 2 * kind;
        continue;
      }
      if (kind == INVERT) {
        if (!minus_inverses(slots + operand, slot, m)) return 0;
      } else if (kind == STORE) {
        uint64_t *values = job->values + start * job->outputs + operand;
        for (int l = 0; l < used; l++) values[l * job->outputs] = to_word(slot->at[l], m);
      } else if (operand < job->variables) {
        const uint64_t *points = job->points + start * job->variables + operand;
        EACH slot->at[l] = from_word(points[(l < used ? l : 0) * job->variables], m);
      } else {
        double number = from_word(job->numbers[operand - job->variables], m);
        EACH slot->at[l] = number;
      }
      step += 3;
    }
  }
  return 1;
}

/* Line j is the rows `rows[starts[j]]`, ... of `data`, `lengths[j]` in all; the lengths fall.
   Each column of each line is transformed in a lane of its own. */
typedef struct {
  uint64_t *data;
  const int64_t *rows, *starts, *lengths;
  const uint64_t *nodes, *scales; /* without them, differences are taken */
  Lanes *line;
  int64_t width, lines;
} Lines;

INLINE int transform(const Lines *job, Prime m) {
  Lanes *c = job->line;
  for (int64_t line = 0, column = 0; line < job->lines;) {
    int64_t size = job->lengths[line], lengths[LANES];
    const int64_t *rows[LANES];
    uint64_t *data[LANES];
    EACH {
      int is_real = line < job->lines;
      lengths[l] = is_real ? job->lengths[line] : 0, data[l] = job->data + column;
      rows[l] = job->rows + (is_real ? job->starts[line] : 0);
      if (++column == job->width) column = 0, line++;
    }
    for (int64_t k = 0; k < size; k++) {
      EACH c[k].at[l] = k < lengths[l] ? (double)(int64_t)data[l][rows[l][k] * job->width] : 0;
      LOOP EACH c[k].at[l] = reduced(c[k].at[l], m);
    }
    if (job->nodes) { /* from Newton's form to powers */
      for (int64_t k = 1; k < size; k++) {
        double scale = from_word(job->scales[k], m);
        LOOP EACH c[k].at[l] = with_product(0, c[k].at[l], scale, m);
      }
      for (int64_t j = size - 2; j >= 0; j--) {
        double node = -from_word(job->nodes[j], m);
        for (int64_t k = j; k < size - 1; k++)
          LOOP EACH c[k].at[l] = with_product(c[k].at[l], c[k + 1].at[l], node, m);
      }
    } else {
      for (int64_t j = 1; j < size; j++)
        for (int64_t k = size - 1; k >= j; k--)
          LOOP EACH c[k].at[l] = reduced(c[k].at[l] - c[k - 1].at[l], m);
    }
    for (int64_t k = 0; k < size; k++)
      EACH if (k < lengths[l]) data[l][rows[l][k] * job->width] = to_word(c[k].at[l], m);
  }
  return 1;
}

typedef struct {
  const uint64_t *left, *right;
  uint64_t *result;
  double *row;
  Lanes *columns;
  int64_t height, inner, width;
} Matrices;

INLINE int multiply(const Matrices *job, Prime m) {
  for (int64_t k = 0; k < job->height * job->inner; k++) job->row[k] = from_word(job->left[k], m);
  for (int64_t start = 0; start < job->width; start += LANES) {
    int64_t used = job->width - start < LANES ? job->width - start : LANES;
    for (int64_t k = 0; k < job->inner; k++)
      EACH job->columns[k].at[l] = l < used ? from_word(job->right[k * job->width + start + l], m) : 0;
    for (int64_t r = 0; r < job->height; r++) {
      const double *row = job->row + r * job->inner;
      Lanes sum = {{0}};
      ADD_PRODUCTS(sum, job->inner, row[k], job->columns[k].at[l])
      for (int l = 0; l < used; l++) job->result[r * job->width + start + l] = to_word(sum.at[l], m);
    }
  }
  return 1;
}

/* lsss_NAME(job, p, level) runs NAME with the instructions of a level up to lsss_level(). */
#if defined(__GNUC__) && defined(__x86_64__)
static int lsss_level(void) {
  __builtin_cpu_init();
  if (!__builtin_cpu_supports("avx2") || !__builtin_cpu_supports("fma")) return 0;
  return __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq") ? 2 : 1;
}
#define VARIANT(name, Job, suffix, features) \
  __attribute__((target(features))) static int name##suffix(const Job *job, Prime m) { return name(job, m); }
#define DISPATCHED(name, Job)                                                       \
  VARIANT(name, Job, _256, "avx2,fma")                                              \
  VARIANT(name, Job, _512, "avx2,fma,avx512f,avx512dq")                             \
  static int lsss_##name(const Job *job, uint64_t p, int level) {                   \
    Prime m = {(double)p, 1 / (double)p};                                           \
    return level == 2 ? name##_512(job, m) : level ? name##_256(job, m) : name(job, m); \
  }
#else
static int lsss_level(void) { return 0; }
#define DISPATCHED(name, Job)                                     \
  static int lsss_##name(const Job *job, uint64_t p, int level) { \
    Prime m = {(double)p, 1 / (double)p};                         \
    return name(job, m);                                          \
  }
#endif
DISPATCHED(replay, Replay)
DISPATCHED(transform, Lines)
DISPATCHED(multiply, Matrices)
#endif
