// The function sum w (l1 |x| + l2 x^2 / 2). Weights left out are one.
#include "functions/prox-maps.h"
#include "functions/shrink.h"
#include "runtime/parallel.h"

HOT double value(size_t n, const double *x, const double *weights, double l1, double l2) {
  return SUM_PAIRS(n, AT_OR(weights, 1) * pair_abs(AT(x)) * (l1 + 0.5 * l2 * pair_abs(AT(x))));
}

KERNEL double elastic_value(size_t n, const double *x, const double *_Nullable weights, double l1,
                            double l2) {
  return parallel_sum(n, n, ^(size_t at, size_t count) {
    return value(count, x + at, part_from(weights, at), l1, l2);
  });
}

HOT void prox(size_t n, const double *x, const double *weights, double l1, double l2, Pair low, double *out) {
  if (weights) {
    EACH_PAIR(n, PUT(out, pair_max(soft_threshold(AT(x), l1 * AT(weights)), low) / (1 + l2 * AT(weights))))
    return;
  }
  double factor = 1 / (1 + l2);
  EACH_PAIR(n, PUT(out, factor * pair_max(soft_threshold(AT(x), both(l1)), low)))
}

// `out` may be x.
KERNEL void elastic_prox(size_t n, const double *x, const double *_Nullable weights, double l1, double l2,
                         bool nonnegative, double *out) {
  parallel_for(n, 2.0 * n, ^(size_t at, size_t count) {
    prox(count, x + at, part_from(weights, at), l1, l2, both(nonnegative ? 0 : -INFINITY), out + at);
  });
}

// |v|, or max(v, 0) if `mirror` is zero.
INLINE Pair pull(Pair v, double mirror) { return pair_max(v, mirror * v); }

HOT double dual_norm(size_t n, const double *v, const double *weights, double mirror) {
  if (!weights) return MAX_PAIRS(n, pull(AT(v), mirror));
  return MAX_PAIRS(n, pair_select(AT(weights) > 0, pull(AT(v), mirror) / AT(weights), both(0)));
}

// The largest |v| / w, or v / w with `nonnegative`, over the positive weights; at least zero.
KERNEL double elastic_dual_norm(size_t n, const double *v, const double *_Nullable weights,
                                bool nonnegative) {
  return max_of(0, parallel_max(n, n, ^(size_t at, size_t count) {
                  return dual_norm(count, v + at, part_from(weights, at), nonnegative ? 0 : -1);
                }));
}

// The sum of max(|v| - l1 w, 0)^2 / w, with v for |v| if `nonnegative`.
KERNEL double elastic_excess(size_t n, const double *v, const double *_Nullable weights, double l1,
                             bool nonnegative) {
  double mirror = nonnegative ? 0 : -1;
  return SUM_PAIRS(n, pair_squared(pair_max(pull(AT(v), mirror) - l1 * AT_OR(weights, 1), both(0))) /
                          AT_OR(weights, 1));
}
