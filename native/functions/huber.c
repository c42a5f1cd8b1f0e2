// The sum of w h(x), where h is x^2 / 2 up to the threshold and grows linearly beyond. Outputs may be x.
#include "functions/shrink.h"
#include "runtime/parallel.h"

INLINE Pair slope(Pair x, double threshold) { return pair_clamp(x, both(-threshold), both(threshold)); }
INLINE Pair huber(Pair x, double threshold) { return slope(x, threshold) * (x - 0.5 * slope(x, threshold)); }

KERNEL double huber_value(size_t n, const double *x, const double *_Nullable weights, double threshold) {
  return parallel_sum(n, 2.0 * n, ^(size_t at, size_t count) {
    const double *w = part_from(weights, at);
    return SUM_PAIRS(count, AT_OR(w, 1) * huber(AT(x + at), threshold));
  });
}

INLINE Pair prox(Pair x, Pair step, double threshold) {
  Pair inside = x / (1 + step);
  return pair_select(pair_abs(inside) <= threshold, inside, x - step * slope(inside, threshold));
}

HOT void prox_range(size_t n, const double *x, const double *weights, double threshold, double step,
                    double *out) {
  EACH_PAIR(n, PUT(out, prox(AT(x), step * AT_OR(weights, 1), threshold)))
}

KERNEL void huber_prox(size_t n, const double *x, const double *_Nullable weights, double threshold,
                       double step, double *out) {
  parallel_for(n, 3.0 * n, ^(size_t at, size_t count) {
    prox_range(count, x + at, part_from(weights, at), threshold, step, out + at);
  });
}

KERNEL void huber_curvatures(size_t n, const double *x, const double *_Nullable weights, double threshold,
                             double *out) {
  EACH_PAIR(n, PUT(out, pair_select(pair_abs(AT(x)) <= threshold, AT_OR(weights, 1), both(0))))
}
