/* The kernels of `_lanes.h`, for one type of Vector. */

#define VECTORS (int)(sizeof(Lanes) / sizeof(Vector))
#define EACH_VECTOR UNROLLED for (int v = 0; v < VECTORS; v++)
#define EACH_LANE for (int l = 0; l < LANES; l++)
#define AT(lanes) ((Vector *)(lanes).at)[v]
#define CONSTANTS const Vector prime = ALL((double)p), inverse = ALL(1 / (double)p), far = ALL(HIGH), round = ALL(ROUND);
#define REDUCED(x) NAMED(reduced)(x, prime, inverse, round)
#define WITH_PRODUCT(sum, a, b) NAMED(with_product)(sum, a, b, prime, inverse, far, round)

TARGET static inline Vector NAMED(reduced)(Vector x, Vector prime, Vector inverse, Vector round) {
  return FMA(round - FMA(x, inverse, round), prime, x);
}

TARGET static inline Vector NAMED(with_product)(
    Vector sum, Vector a, Vector b, Vector prime, Vector inverse, Vector far, Vector round) {
  Vector high = FMA(a, b, far);
  return REDUCED(REDUCED(high - far) + (FMA(a, b, far - high) + sum));
}

/* The sum of `count` products LEFT * RIGHT, in which `k` counts them. There is at least one. */
#define SUM_OF_PRODUCTS(result, count, LEFT, RIGHT) {                                        \
  Vector high[VECTORS], low[VECTORS];                                                        \
  int64_t k = 0;                                                                             \
  EACH_VECTOR high[v] = FMA(LEFT, RIGHT, far), low[v] = FMA(LEFT, RIGHT, far - high[v]);     \
  while (++k < (count)) {                                                                    \
    if (k % MOST_PRODUCTS == 0) {                                                            \
      EACH_VECTOR low[v] = REDUCED(REDUCED(high[v] - far) + low[v]), high[v] = far;          \
    }                                                                                        \
    EACH_VECTOR {                                                                            \
      Vector a = LEFT, b = RIGHT, higher = FMA(a, b, high[v]);                               \
      low[v] += FMA(a, b, high[v] - higher);                                                 \
      high[v] = higher;                                                                      \
    }                                                                                        \
  }                                                                                          \
  EACH_VECTOR AT(result) = REDUCED(REDUCED(high[v] - far) + low[v]);                         \
}

/* -1/x in each lane, by one inversion of their product. Returns 0 if one is 0. */
TARGET static int NAMED(minus_inverses)(const Lanes *x, Lanes *result, int64_t p) {
  double tree[2 * LANES], inverses[2 * LANES];
#define TIMES(a, b) with_product_0(0, a, b, (double)p, 1 / (double)p, HIGH, ROUND)
  EACH_LANE tree[LANES + l] = x->at[l];
  for (int k = LANES - 1; k; k--) tree[k] = TIMES(tree[2 * k], tree[2 * k + 1]);
  inverses[1] = -inverse_of(tree[1], p);
  for (int k = 2; k < 2 * LANES; k++) inverses[k] = TIMES(inverses[k / 2], tree[k ^ 1]);
  EACH_LANE result->at[l] = inverses[LANES + l];
  return inverses[1] != 0;
}

TARGET static int NAMED(replay)(const Replay *job, int64_t p) {
  CONSTANTS
  Lanes *slots = job->slots;
  for (int64_t start = 0; start < job->count; start += LANES) {
    int64_t used = job->count - start < LANES ? job->count - start : LANES;
    for (const int32_t *step = job->program, *end = job->end; step < end;) {
      int32_t kind = step[0], operand = step[2];
      Lanes *slot = slots + step[1];
      if (kind > 0) {
        SUM_OF_PRODUCTS(*slot, kind, AT(slots[step[2 + 2 * k]]), AT(slots[step[3 + 2 * k]]))
        step += 2 + 2 * kind;
        continue;
      }
      if (kind == INVERT) {
        if (!NAMED(minus_inverses)(slots + operand, slot, p)) return 0;
      } else if (kind == STORE) {
        uint64_t *values = job->values + start * job->outputs + operand;
        for (int l = 0; l < used; l++) values[l * job->outputs] = to_word(slot->at[l], p);
      } else if (operand < job->variables) {
        const uint64_t *points = job->points + start * job->variables + operand;
        EACH_LANE slot->at[l] = from_word(points[(l < used ? l : 0) * job->variables], p);
      } else {
        EACH_VECTOR AT(*slot) = ALL(from_word(job->numbers[operand - job->variables], p));
      }
      step += 3;
    }
  }
  return 1;
}

TARGET static int NAMED(transform)(const Lines *job, int64_t p) {
  CONSTANTS
  Lanes *c = job->line;
  const int64_t width = job->width;
  for (int64_t line = 0, column = 0; line < job->lines;) {
    int64_t size = job->lengths[line], lengths[LANES];
    const int64_t *rows[LANES];
    uint64_t *data[LANES];
    EACH_LANE {
      int is_real = line < job->lines;
      lengths[l] = is_real ? job->lengths[line] : 0, data[l] = job->data + column;
      rows[l] = job->rows + (is_real ? job->starts[line] : 0);
      if (++column == width) column = 0, line++;
    }
    for (int64_t k = 0; k < size; k++)
      EACH_LANE c[k].at[l] = k < lengths[l] ? from_word(data[l][rows[l][k] * width], p) : 0;
    if (job->nodes) { /* from Newton's form to powers */
      for (int64_t k = 1; k < size; k++) {
        Vector scale = ALL(from_word(job->scales[k], p));
        EACH_VECTOR AT(c[k]) = WITH_PRODUCT(ALL(0.0), AT(c[k]), scale);
      }
      for (int64_t j = size - 2; j >= 0; j--) {
        Vector node = ALL(-from_word(job->nodes[j], p));
        for (int64_t k = j; k < size - 1; k++) {
          EACH_VECTOR AT(c[k]) = WITH_PRODUCT(AT(c[k]), AT(c[k + 1]), node);
        }
      }
    } else {
      for (int64_t j = 1; j < size; j++)
        for (int64_t k = size - 1; k >= j; k--) {
          EACH_VECTOR AT(c[k]) = REDUCED(AT(c[k]) - AT(c[k - 1]));
        }
    }
    for (int64_t k = 0; k < size; k++)
      EACH_LANE if (k < lengths[l]) data[l][rows[l][k] * width] = to_word(c[k].at[l], p);
  }
  return 1;
}

/* `columns` has room for one more than `inner`, which is not 0. */
TARGET static int NAMED(multiply)(const Matrices *job, int64_t p) {
  CONSTANTS
  const int64_t inner = job->inner, width = job->width;
  Lanes *columns = job->columns, *sum = columns + inner;
  for (int64_t k = 0; k < job->height * inner; k++) job->row[k] = from_word(job->left[k], p);
  for (int64_t start = 0; start < width; start += LANES) {
    int64_t used = width - start < LANES ? width - start : LANES;
    for (int64_t k = 0; k < inner; k++)
      EACH_LANE columns[k].at[l] = l < used ? from_word(job->right[k * width + start + l], p) : 0;
    for (int64_t r = 0; r < job->height; r++) {
      const double *row = job->row + r * inner;
      SUM_OF_PRODUCTS(*sum, inner, ALL(row[k]), AT(columns[k]))
      for (int l = 0; l < used; l++) job->result[r * width + start + l] = to_word(sum->at[l], p);
    }
  }
  return 1;
}

#undef NAMED
#undef TARGET
#undef Vector
#undef FMA
#undef ALL
