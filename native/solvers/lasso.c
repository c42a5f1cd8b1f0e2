// Coordinate descent for |A x - b|^2 / 2 + sum of t[j] |x[j]|, optionally for x >= 0.
// `correlations` is A'(b - A x), and an inverse norm is zero for a zero column.
#include "linalg/vector.h"
#include "runtime/parallel.h"

INLINE double shrunk(double value, double threshold, bool nonnegative) {
  return value > threshold ? value - threshold : value < -threshold && !nonnegative ? value + threshold : 0;
}

INLINE Pair pull_of(Pair correlation, bool nonnegative) {
  return nonnegative ? correlation : pair_abs(correlation);
}

// The coordinates that have moved in a block, as their rows of the Gram matrix and the negated moves.
enum { BLOCK = 96 };
typedef struct {
  size_t count;
  const double *rows[BLOCK + 3];
  double factors[BLOCK + 3];
} Moves;

HOT void sweep_block(size_t first, size_t width, const double *gram, size_t stride, const double *thresholds,
                     bool nonnegative, double *x, const double *correlations, Moves *moves) {
  double own[BLOCK];
  copy(width, correlations + first, own);
  size_t count = 0;
  for (size_t i = 0, j = first; i < width; i++, j++) {
    const double *row = gram + j * stride;
    double value = shrunk(own[i] + row[j] * x[j], thresholds[j], nonnegative);
    value = value != 0 && row[j] > 0 ? value / row[j] : 0;
    if (value == x[j]) continue;
    double factor = x[j] - value;
    EACH_PAIR(width - i - 1, PUT(own + i + 1, AT(own + i + 1) + factor * AT(row + j + 1)))
    moves->rows[count] = row, moves->factors[count++] = factor;
    x[j] = value;
  }
  for (; count % 4 != 0; count++) moves->rows[count] = gram, moves->factors[count] = 0;
  moves->count = count;
}

HOT void apply_moves(const Moves *moves, size_t at, size_t length, double *out) {
  for (size_t i = 0; i < moves->count; i += 4) {
    const double *a = moves->rows[i] + at, *b = moves->rows[i + 1] + at;
    const double *c = moves->rows[i + 2] + at, *d = moves->rows[i + 3] + at, *factors = moves->factors + i;
    Pair fa = both(factors[0]), fb = both(factors[1]), fc = both(factors[2]), fd = both(factors[3]);
    EACH_PAIR(length, PUT(out, AT(out) + ((fa * AT(a) + fb * AT(b)) + (fc * AT(c) + fd * AT(d)))))
  }
}

// One sweep over k coordinates, from their Gram matrix. It keeps the correlations up to date. Within a block
// the coordinates need only each other's, so the rest are updated once a block, on all threads.
KERNEL void lasso_gram_sweep(size_t k, const double *gram, size_t stride, const double *thresholds,
                             bool nonnegative, double *x, double *correlations) {
  Moves moves, *shared = &moves;
  for (size_t first = 0; first < k; first += BLOCK) {
    sweep_block(first, smaller(BLOCK, k - first), gram, stride, thresholds, nonnegative, x, correlations,
                &moves);
    // Long strips stream well, and the cut does not change the result.
    size_t strips = smaller(thread_count(), chunk_count(k / 128, 2.0 * moves.count * k));
    parallel_chunks(strips, (double)moves.count * k, ^(size_t strip) {
      size_t at = chunk_start(k, strips, strip);
      apply_moves(shared, at, chunk_start(k, strips, strip + 1) - at, correlations + at);
    });
  }
}

HOT void sweep_columns(size_t k, const int32_t *starts, const int32_t *rows, const double *values,
                       const double *inverse_norms, const double *thresholds, bool nonnegative, double *x,
                       double *residual) {
  for (size_t j = 0; j < k; j++) {
    int32_t first = starts[j], end = starts[j + 1];
    double correlation = 0, step = inverse_norms[j] * inverse_norms[j];
    for (int32_t i = first; i < end; i++) correlation += values[i] * residual[rows[i]];
    double value = shrunk(x[j] + step * correlation, step * thresholds[j], nonnegative),
           change = x[j] - value;
    if (change == 0) continue;
    for (int32_t i = first; i < end; i++) residual[rows[i]] += change * values[i];
    x[j] = value;
  }
}

// One sweep over k compressed columns. It keeps the residual b - A x up to date.
KERNEL void lasso_sparse_sweep(size_t k, const int32_t *starts, const int32_t *rows, const double *values,
                               const double *inverse_norms, const double *thresholds, bool nonnegative,
                               double *x, double *residual) {
  for (size_t j = 0; j < k; j += 256)
    sweep_columns(smaller(256, k - j), starts + j, rows, values, inverse_norms + j, thresholds + j,
                  nonnegative, x + j, residual);
}

// The sum of t[j] |x[j]|.
KERNEL double lasso_penalty(size_t n, const double *thresholds, const double *x) {
  return SUM_PAIRS(n, AT(thresholds) * pair_abs(AT(x)));
}

// The largest factor by which a correlation exceeds its threshold, over the penalised columns.
KERNEL double lasso_excess(size_t n, const double *thresholds, bool nonnegative, const double *correlations) {
  return MAX_PAIRS(
      n, pair_select(AT(thresholds) > 0, pull_of(AT(correlations), nonnegative) / AT(thresholds), both(0)));
}

// The largest breach of an optimality condition, for columns of unit length: over the unpenalised columns
// if `unpenalised_only`, or else over all.
KERNEL double lasso_breach(size_t n, const double *thresholds, bool nonnegative, bool unpenalised_only,
                           const double *inverse_norms, const double *x, const double *correlations) {
  Pair ceiling = both(unpenalised_only ? 0 : INFINITY);
  return MAX_PAIRS(n, ({
                     Pair t = AT(thresholds), g = AT(correlations);
                     Pair moving = pair_abs(g - pair_select(AT(x) > 0, t, -t));
                     Pair breach = pair_select(AT(x) == 0, pull_of(g, nonnegative) - t, moving);
                     pair_select(t <= ceiling, breach * AT(inverse_norms), both(0));
                   }));
}

// Puts at its bound each correlation that breaks its optimality condition by no more than `rounding`, for
// columns of unit length.
KERNEL void lasso_snap(size_t n, const double *thresholds, bool nonnegative, double rounding,
                       const double *inverse_norms, const double *x, double *correlations) {
  for (size_t j = 0; j < n; j++) {
    double g = correlations[j], t = thresholds[j];
    double bound = x[j] > 0 ? t : x[j] < 0 ? -t : min_of(t, nonnegative ? g : max_of(-t, g));
    if (fabs(g - bound) * inverse_norms[j] <= rounding) correlations[j] = bound;
  }
}

// Gives a sign to each column that has none and whose correlation is beyond its bound. Returns how many.
KERNEL int32_t lasso_hold(size_t n, const double *thresholds, bool nonnegative, const double *correlations,
                          double *signs) {
  int32_t count = 0;
  for (size_t j = 0; j < n; j++)
    if (signs[j] == 0 && (nonnegative ? correlations[j] : fabs(correlations[j])) > thresholds[j])
      signs[j] = correlations[j] > 0 ? 1 : -1, count++;
  return count;
}

// out = (|correlation| factor - threshold) / norm: positive for a column that wants to move from zero.
KERNEL void lasso_scores(size_t n, const double *thresholds, bool nonnegative, double factor,
                         const double *inverse_norms, const double *correlations, double *out) {
  EACH_PAIR(n,
            PUT(out, (pull_of(AT(correlations), nonnegative) * factor - AT(thresholds)) * AT(inverse_norms)))
}

// out = correlation - threshold sign(x): the negative gradient on the support, while no sign changes.
KERNEL void lasso_slopes(size_t n, const double *thresholds, const double *x, const double *correlations,
                         double *out) {
  EACH_PAIR(n, PUT(out, AT(correlations) - pair_select(AT(x) > 0, AT(thresholds), -AT(thresholds))))
}

// Zeroes the entries of `target` whose sign is not that of x. Returns the share of the way from x to the
// target at which the first sign changes, or 1.
KERNEL double lasso_keep_signs(size_t n, const double *x, double *target) {
  double share = 1;
  for (size_t j = 0; j < n; j++) {
    if (x[j] > 0 ? target[j] > 0 : x[j] < 0 && target[j] < 0) continue;
    if (x[j] != 0) share = min_of(share, x[j] / (x[j] - target[j]));
    target[j] = 0;
  }
  return share;
}
