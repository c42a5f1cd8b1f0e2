// The Kullback-Leibler divergence as a function of either argument: entropy, and the Poisson data term.
#include "functions/elementary.h"
#include "functions/prox-maps.h"
#include "functions/shrink.h"
#include "runtime/parallel.h"

// The sum of x log(x / m) - x + m. The prior m is `level` where its array is left out.
KERNEL double entropy_value(size_t n, const double *x, const double *_Nullable prior, double level) {
  return parallel_sum(n, 8.0 * n, ^(size_t at, size_t count) {
    const double *m = part_from(prior, at);
    return SUM_PAIRS(count, pair_divergence(AT(x + at), AT_OR(m, level)));
  });
}

INLINE Pair exp_less_one(Pair t) {
  Pair series = t * (1 + t * (1. / 2 + t * (1. / 6 + t * (1. / 24 + t * (1. / 120)))));
  return pair_select(pair_abs(t) < 5e-3, series, pair_exp(t) - 1);
}

// The sum of m (exp(factor v) - 1).
KERNEL double entropy_conjugate(size_t n, const double *v, double factor, const double *_Nullable prior,
                                double level) {
  return SUM_PAIRS(n, AT_OR(prior, level) * exp_less_one(factor * AT(v)));
}

// The w with w + log w = z, by two steps of the fourth-order iteration of Fritsch, Shafer and Crowley.
INLINE Pair wright_omega(Pair z) {
  Pair small = pair_exp(pair_min(z, both(1)));
  Pair w = pair_select(z > 1, z - pair_log(z), small / (1 + 0.632 * small));
  for (int step = 0; step < 2; step++) {
    Pair r = z - w - pair_log(w), e = r / (1 + w), h = 2 * (1 + w) + (4. / 3) * r;
    w += w * e * ((h - e) / (h - 2 * e));
  }
  return pair_select(z < -37, small, w);
}

// The u with u + step log(u / m) = x.
static Pair entropy_root(Pair x, Pair m, double step) {
  Pair z = x / step + pair_log(m / step);
  return pair_select(pair_abs(z) < 1e300, step * wright_omega(z), pair_max(x, both(0)));
}

// `out` may be x.
KERNEL void entropy_prox(size_t n, const double *x, const double *_Nullable prior, double level, double step,
                         double *out) {
  parallel_for(n, 40.0 * n, ^(size_t at, size_t count) {
    const double *m = part_from(prior, at);
    EACH_PAIR(count, PUT(out + at, entropy_root(AT(x + at), AT_OR(m, level), step)))
  });
}

INLINE Pair weighted(Pair weight, Pair term) { return pair_select(weight > 0, weight * term, both(0)); }

// The sum of w (z - b + b log(b / z)) for the counts b and the means z = x + shift b.
KERNEL double poisson_value(size_t n, const double *x, const double *counts, double shift,
                            const double *_Nullable weights) {
  return parallel_sum(n, 8.0 * n, ^(size_t at, size_t count) {
    const double *b = counts + at, *w = part_from(weights, at);
    return SUM_PAIRS(count, weighted(AT_OR(w, 1), pair_divergence(AT(b), AT(x + at) + shift * AT(b))));
  });
}

// The root z >= 0 of z^2 - (mean - step) z - step b, in the form that does not cancel.
INLINE Pair poisson_root(Pair mean, Pair b, Pair step) {
  Pair excess = mean - step, root = pair_sqrt(excess * excess + 4 * step * b);
  return pair_select(excess >= 0, 0.5 * (excess + root), 2 * step * b / (root - excess));
}

HOT void poisson_step(size_t n, const double *x, const double *b, double shift, const double *weights,
                      double step, double *out) {
  EACH_PAIR(n, PUT(out, poisson_root(AT(x) + shift * AT(b), AT(b), step * AT_OR(weights, 1)) - shift * AT(b)))
}

// `out` may be x.
KERNEL void poisson_prox(size_t n, const double *x, const double *counts, double shift,
                         const double *_Nullable weights, double step, double *out) {
  parallel_for(n, 6.0 * n, ^(size_t at, size_t count) {
    poisson_step(count, x + at, counts + at, shift, part_from(weights, at), step, out + at);
  });
}

// The sum of -b (lambda log(1 - v / lambda) + shift v).
KERNEL double poisson_conjugate(size_t n, const double *v, const double *counts, double shift,
                                double lambda) {
  return -SUM_PAIRS(n, weighted(AT(counts), lambda * pair_log(1 - AT(v) / lambda) + shift * AT(v)));
}

// The sum of w KL(z, b) over the rows with b > 0, and its slope log(z / b), which is zero where z or b is not
// positive.
KERNEL double divergence_from_data(size_t n, const double *z, const double *b,
                                   const double *_Nullable weights, double *slope) {
  return parallel_sum(n, 10.0 * n, ^(size_t at, size_t count) {
    const double *w = part_from(weights, at);
    return SUM_PAIRS(count, ({
                       Pair data = AT(b + at), ratio = AT(z + at) / data;
                       Pair log_ratio = pair_select((data == 0) | (ratio <= 0), both(0), pair_log(ratio));
                       PUT(slope + at, log_ratio);
                       Pair term = data * (ratio * log_ratio - (pair_max(ratio, both(0)) - 1));
                       AT_OR(w, 1) * pair_select(data == 0, both(0), term);
                     }));
  });
}
