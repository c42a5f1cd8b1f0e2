// Weighted l^p norms, duality maps and entropies. Weights that are left out are ones.
#include "functions/mirror.h"
#include "runtime/parallel.h"

KERNEL double weighted_dot(size_t n, const double *x, const double *y, const double *weights) {
  return parallel_sum(n, 1.5 * n, ^(size_t at, size_t count) {
    return SUM_PAIRS(count, AT(weights + at) * AT(x + at) * AT(y + at));
  });
}

// sign(x) |x|^p by repeated squaring, for p >= 1.
INLINE Pair whole_power(Pair x, unsigned p) {
  Pair base = pair_abs(x);
  for (unsigned rest = p - 1; rest; rest >>= 1, base *= base)
    if (rest & 1) x *= base;
  return x;
}

#define POWER_SUM(power)                                                                                     \
  SUM_PAIRS(n, ({                                                                                            \
              Pair v = AT(x) / unit, image = power;                                                          \
              if (out) PUT(out, image);                                                                      \
              AT_OR(weights, 1) * v *image;                                                                  \
            }))

HOT double power_sum(size_t n, const double *x, const double *weights, double unit, double p, double *out) {
  if (p == 0) return POWER_SUM(pair_select(v > 0, both(1), pair_select(v < 0, both(-1), v)));
  if (p == floor(p) && p <= 1024) return POWER_SUM(whole_power(v, p));
  return POWER_SUM(pair_signed_power(v, p));
}

// The sum of w |v|^p for v = x / unit, with out = sign(v) |v|^(p - 1). `out` may be x.
KERNEL double lp_power_sum(size_t n, const double *x, const double *_Nullable weights, double unit, double p,
                           double *_Nullable out) {
  return parallel_sum(n, 16.0 * n, ^(size_t at, size_t count) {
    return power_sum(count, x + at, part_from(weights, at), unit, p - 1, out ? out + at : NULL);
  });
}

HOT double exp_sum(size_t n, const double *x, const double *weights, double shift, double *out) {
  return SUM_PAIRS(n, ({
                     Pair value = pair_exp(AT(x) + shift);
                     PUT(out, value);
                     AT_OR(weights, 1) * value;
                   }));
}

// out = exp(x + shift), and returns its weighted sum.
KERNEL double weighted_exp(size_t n, const double *x, const double *_Nullable weights, double shift,
                           double *out) {
  return parallel_sum(n, 8.0 * n, ^(size_t at, size_t count) {
    return exp_sum(count, x + at, part_from(weights, at), shift, out + at);
  });
}

// x log(x / y) - x + y, where d = log x - log y. The series avoids cancellation.
INLINE Pair log_divergence(Pair x, Pair y, Pair d) {
  Pair series = 1. / 2 + d * (1. / 3 + d * (1. / 8 + d * (1. / 30 + d * (1. / 144 + d * (1. / 840)))));
  return pair_select(x == 0, y, pair_select(pair_abs(d) < 0.02, y * d * d * series, x * (d - 1) + y));
}

// The weighted Kullback-Leibler divergence of x from y. Their logarithms keep it right where y has
// underflowed.
KERNEL double entropy_distance(size_t n, const double *x, const double *log_x, const double *y,
                               const double *log_y, const double *_Nullable weights) {
  return parallel_sum(n, 4.0 * n, ^(size_t at, size_t count) {
    const double *w = part_from(weights, at);
    return SUM_PAIRS(count,
                     AT_OR(w, 1) * log_divergence(AT(x + at), AT(y + at), AT(log_x + at) - AT(log_y + at)));
  });
}

HOT void logistic(size_t n, const double *logit, const double *lower, const double *upper, double *out) {
  EACH_PAIR(n, PUT(out, pair_logistic(AT(logit), AT(lower), AT(upper))))
}

// out = lower + (upper - lower) / (1 + exp(-logit)). `out` may be `logit`.
KERNEL void box_logistic(size_t n, const double *logit, const double *lower, const double *upper,
                         double *out) {
  parallel_for(n, 10.0 * n, ^(size_t at, size_t count) {
    logistic(count, logit + at, lower + at, upper + at, out + at);
  });
}

// The inverse of box_logistic, infinite at the bounds. `out` may be x.
KERNEL void box_logit(size_t n, const double *x, const double *lower, const double *upper, double *out) {
  parallel_for(n, 10.0 * n, ^(size_t at, size_t count) {
    EACH_PAIR(count, PUT(out + at, pair_log((AT(x + at) - AT(lower + at)) / (AT(upper + at) - AT(x + at)))))
  });
}

// log(1 / (1 + exp(-t))), with the rounding of the sum put back.
static Pair log_logistic(Pair t) {
  Pair small = pair_exp(-pair_abs(t)), sum = 1 + small;
  return pair_min(t, both(0)) - (pair_log(sum) + (small - (sum - 1)) / sum);
}

static Pair side_divergence(Pair a, Pair b) {
  Pair log_a = log_logistic(a), log_b = log_logistic(b);
  return log_divergence(pair_exp(log_a), pair_exp(log_b), log_a - log_b);
}

// The Bregman distance of the Fermi-Dirac entropy, from the logits of the two points.
KERNEL double fermi_dirac_distance(size_t n, const double *to, const double *from, const double *lower,
                                   const double *upper, const double *_Nullable weights) {
  return parallel_sum(n, 100.0 * n, ^(size_t at, size_t count) {
    const double *w = part_from(weights, at), *a = to + at, *b = from + at;
    return SUM_PAIRS(count, AT_OR(w, 1) * (AT(upper + at) - AT(lower + at)) *
                                (side_divergence(AT(a), AT(b)) + side_divergence(-AT(a), -AT(b))));
  });
}
