// The logistic loss of labels b in {0, 1}, as a function of the residual r = z - b. With the sign s = 1 - 2
// b, a row costs w log(1 + exp(t)) for t = s z, and p = 1 / (1 + exp(-t)) is the probability of the wrong
// label.
#include "functions/elementary.h"
#include "functions/shrink.h"
#include "runtime/parallel.h"

INLINE Pair sign_of(Pair label) { return 1 - 2 * label; }
INLINE Pair wrongness(Pair r, Pair label) { return sign_of(label) * (r + label); }

INLINE Pair log_one_plus(Pair u) {
  Pair sum = 1 + u;
  return pair_select(sum == 1, u, pair_log(sum) * (u / (sum - 1)));
}

INLINE Pair softplus(Pair t) { return pair_max(t, both(0)) + log_one_plus(pair_exp(-pair_abs(t))); }

INLINE Pair sigmoid(Pair t) {
  Pair small = pair_exp(-pair_abs(t));
  return pair_select(t > 0, both(1), small) / (1 + small);
}

INLINE Pair sigmoid_slope(Pair t) {
  Pair small = pair_exp(-pair_abs(t));
  return small / ((1 + small) * (1 + small));
}

// The conjugate of softplus, for q in [0, 1].
INLINE Pair negative_entropy(Pair q) {
  return pair_select((q > 0) & (q < 1), q * pair_log(q) + (1 - q) * log_one_plus(-q), both(0));
}

// The q that a dual variable y = w s q stands for.
INLINE Pair share_of(Pair y, Pair label, Pair weight) {
  return pair_select(weight > 0, pair_clamp(sign_of(label) * y / weight, both(0), both(1)), both(0));
}

KERNEL double logistic_value(size_t n, const double *r, const double *labels,
                             const double *_Nullable weights) {
  return parallel_sum(n, 20.0 * n, ^(size_t at, size_t count) {
    const double *w = part_from(weights, at);
    return SUM_PAIRS(count, AT_OR(w, 1) * softplus(wrongness(AT(r + at), AT(labels + at))));
  });
}

// `out` may be r, here and below.
KERNEL void logistic_gradient(size_t n, const double *r, const double *labels,
                              const double *_Nullable weights, double *out) {
  parallel_for(n, 10.0 * n, ^(size_t at, size_t count) {
    const double *b = labels + at, *w = part_from(weights, at);
    EACH_PAIR(count, PUT(out + at, AT_OR(w, 1) * sign_of(AT(b)) * sigmoid(wrongness(AT(r + at), AT(b)))))
  });
}

KERNEL void logistic_curvatures(size_t n, const double *r, const double *labels,
                                const double *_Nullable weights, double *out) {
  parallel_for(n, 10.0 * n, ^(size_t at, size_t count) {
    const double *w = part_from(weights, at);
    EACH_PAIR(count, PUT(out + at, AT_OR(w, 1) * sigmoid_slope(AT(r + at) + AT(labels + at))))
  });
}

// The t with t + c sigmoid(t) = v. The left side is convex below zero, where Newton's method cannot
// overshoot, and a root above zero is the mirror image of one below.
static double logistic_root(double v, double c) {
  bool is_mirrored = v > 0.5 * c;
  double target = is_mirrored ? c - v : v, t = min_of(0, target);
  for (double step = 1; step > 1e-9; t -= step) {
    double p = sigmoid(both(t))[0];
    step = (t - target + c * p) / (1 + c * p * (1 - p));
    if (t - step == t) break;
  }
  return is_mirrored ? -t : t;
}

KERNEL void logistic_prox(size_t n, const double *r, const double *labels, const double *_Nullable weights,
                          double step, double *out) {
  parallel_for(n, 100.0 * n, ^(size_t at, size_t count) {
    for (size_t i = at; i < at + count; i++) {
      double b = labels[i], sign = 1 - 2 * b;
      out[i] = sign * logistic_root(sign * (r[i] + b), step * (weights ? weights[i] : 1)) - b;
    }
  });
}

// Moves each y to the nearest slope that its row can have.
KERNEL void logistic_admit(size_t n, const double *labels, const double *_Nullable weights, double *y) {
  EACH_PAIR(n,
            PUT(y, pair_clamp(AT(y), -AT_OR(weights, 1) * AT(labels), AT_OR(weights, 1) * (1 - AT(labels)))))
}

// The Fenchel-Young gap at r and factor y, for such slopes y and a factor of at most one.
KERNEL double logistic_gap(size_t n, const double *r, const double *y, double factor, const double *labels,
                           const double *_Nullable weights) {
  return parallel_sum(n, 40.0 * n, ^(size_t at, size_t count) {
    const double *b = labels + at, *w = part_from(weights, at);
    return SUM_PAIRS(count, ({
                       Pair t = wrongness(AT(r + at), AT(b));
                       Pair q = share_of(factor * AT(y + at), AT(b), AT_OR(w, 1));
                       AT_OR(w, 1) * (softplus(t) - q * t + negative_entropy(q));
                     }));
  });
}

// The conjugate at y, which must be no larger than the weights. It is infinite if a sign is wrong.
KERNEL double logistic_conjugate(size_t n, const double *y, const double *labels,
                                 const double *_Nullable weights) {
  if (SUM_PAIRS(n, pair_min(sign_of(AT(labels)) * AT(y), both(0))) < 0) return INFINITY;
  return SUM_PAIRS(n, AT_OR(weights, 1) * negative_entropy(share_of(AT(y), AT(labels), AT_OR(weights, 1))) -
                          AT(y) * AT(labels));
}

// The position of the first entry that is neither 0 nor 1, or n.
KERNEL size_t first_non_label(size_t n, const double *b) {
  size_t i = 0;
  while (i < n && (b[i] == 0 || b[i] == 1)) i++;
  return i;
}
