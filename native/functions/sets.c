// Projections on boxes, the simplex and the l1 ball. Outputs may be x.
#include "functions/prox-maps.h"
#include "functions/shrink.h"
#include "linalg/vector.h"
#include "runtime/parallel.h"

HOT void clamp_range(size_t n, const double *x, const double *lower, const double *upper, double *out) {
  EACH_PAIR(n, PUT(out, pair_clamp(AT(x), AT(lower), AT(upper))))
}

KERNEL void box_project(size_t n, const double *x, const double *lower, const double *upper, double *out) {
  parallel_for(n, 3.0 * n, ^(size_t at, size_t count) {
    clamp_range(count, x + at, lower + at, upper + at, out + at);
  });
}

// The most by which x breaks a bound. Bounds left out are `low` and `high`.
KERNEL double box_violation(size_t n, const double *x, const double *_Nullable lower,
                            const double *_Nullable upper, double low, double high) {
  return MAX_PAIRS(n, pair_max(AT_OR(lower, low) - AT(x), AT(x) - AT_OR(upper, high)));
}

// The largest <v, x> over the box.
KERNEL double box_support(size_t n, const double *v, const double *_Nullable lower,
                          const double *_Nullable upper, double low, double high) {
  return SUM_PAIRS(n, AT(v) * pair_select(AT(v) > 0, AT_OR(upper, high),
                                          pair_select(AT(v) < 0, AT_OR(lower, low), both(0))));
}

// Heights are measured from the highest, so that a small total is not lost in large entries.
INLINE Pair depth(Pair x, bool magnitudes, double top) { return (magnitudes ? pair_abs(x) : x) - top; }

// The sum and the number of the depths above `level`.
HOT Pair tally(size_t n, const double *x, bool magnitudes, double top, double level) {
  Pair sum = both(0), count = both(0);
  EACH_PAIR(n, {
    Pair value = depth(AT(x), magnitudes, top);
    if (lanes_ == 1) value[1] = -INFINITY;
    sum += pair_select(value > level, value, both(0));
    count += pair_select(value > level, both(1), both(0));
  })
  return (Pair){lane_sum(sum), lane_sum(count)};
}

HOT void cut(size_t n, const double *x, bool magnitudes, double top, double level, double *out) {
  EACH_PAIR(n, {
    Pair kept = pair_max(depth(AT(x), magnitudes, top) - level, both(0));
    PUT(out, pair_select(AT(x) < (magnitudes ? 0 : -INFINITY), 0 - kept, kept));
  })
}

// Lowers all entries, or with `magnitudes` their absolute values, by one amount and cuts them off at zero, so
// that they sum to `total`. `top` is the largest of them. Michelot's iteration raises the level until the
// number of entries above it stops falling, which takes about ten passes.
KERNEL void simplex_project(size_t n, const double *x, bool magnitudes, double top, double total,
                            double *out) {
  if (total == 0) return fill(n, 0, out);
  Pair tallies[MAX_CHUNKS], *partial = tallies;
  size_t chunks = chunk_count(n, 2.0 * n);
  double level = -total;
  for (double before = INFINITY;;) {
    parallel_chunks(chunks, 2.0 * n, ^(size_t chunk) {
      size_t at = chunk_start(n, chunks, chunk);
      partial[chunk] = tally(chunk_start(n, chunks, chunk + 1) - at, x + at, magnitudes, top, level);
    });
    Pair above = both(0);
    for (size_t chunk = 0; chunk < chunks; chunk++) above += partial[chunk];
    if (above[1] >= before || above[1] == 0) break;
    before = above[1];
    level = (above[0] - total) / above[1];
  }
  parallel_for(n, 2.0 * n, ^(size_t at, size_t count) {
    cut(count, x + at, magnitudes, top, level, out + at);
  });
}

// The point within the bounds whose entries add up to `total` that is nearest to x: x less a shift, clamped.
// If there is none, it is the nearer corner. `out` may be x.
KERNEL void bounded_simplex_project(size_t n, const double *x, const double *lower, const double *upper,
                                    double total, double *out) {
  double below = -MAX_PAIRS(n, AT(lower) - AT(x)) - total, above = MAX_PAIRS(n, AT(x) - AT(lower));
  for (int halvings = 0; halvings < 1100; halvings++) {
    double shift = 0.5 * (below + above);
    if (shift <= below || shift >= above) break;
    double sum = SUM_PAIRS(n, pair_min(pair_max(AT(x) - shift, AT(lower)), AT(upper)));
    if (sum >= total) below = shift;
    if (sum <= total) above = shift;
  }
  EACH_PAIR(n, PUT(out, pair_min(pair_max(AT(x) - above, AT(lower)), AT(upper))))
  // A large x leaves the sum off by its rounding error, which the entries with room for it take up.
  double missing = total - SUM_PAIRS(n, AT(out));
  for (int pass = 0; pass < 2; pass++)
    for (size_t j = 0; j < n && fabs(missing) > (pass == 0 ? 0 : 1e-13 * total); j++) {
      if (pass == 0 && !(out[j] > lower[j] && out[j] < upper[j])) continue;
      double moved = min_of(max_of(out[j] + missing, lower[j]), upper[j]);
      missing -= moved - out[j], out[j] = moved;
    }
}

// out = the weights, and zero where x is at a bound that the gradient holds it to.
KERNEL void box_free_weights(size_t n, const double *x, const double *gradient, const double *lower,
                             const double *upper, const double *weights, double *out) {
  EACH_PAIR(n, PUT(out, pair_select(((AT(x) <= AT(lower)) & (AT(gradient) >= 0)) |
                                        ((AT(x) >= AT(upper)) & (AT(gradient) <= 0)),
                                    both(0), AT(weights))))
}
