// Fenchel-Young gaps f(u) + f*(y) - u y, in forms that do not cancel. A duality gap is a sum of these.
#include "runtime/kernel.h"
#include <string.h>

INLINE double clamped(double x, double low, double high) { return min_of(max_of(x, low), high); }
INLINE double at_or(const double *array, size_t i, double fallback) { return array ? array[i] : fallback; }

// The slope at u of a loss whose slopes lie in [-below, above], and grow as u / softness between.
INLINE double slope_at(double u, double below, double above, double softness) {
  if (softness > 0) return clamped(u / softness, -below, above);
  return u > 0 ? above : u < 0 ? -below : 0;
}

// y = the weights times that slope, and zero where |u| is at most `floor`.
KERNEL void loss_slopes(size_t n, const double *u, const double *_Nullable weights, double below,
                        double above, double softness, double floor, double *y) {
  for (size_t i = 0; i < n; i++)
    y[i] = fabs(u[i]) <= floor ? 0 : at_or(weights, i, 1) * slope_at(u[i], below, above, softness);
}

// The least factor by which the range of slopes must grow to hold y.
KERNEL double loss_reach(size_t n, const double *y, const double *_Nullable weights, double below,
                         double above) {
  double most = 0;
  for (size_t i = 0; i < n; i++)
    most = max_of(most, max_of(y[i] / above, y[i] < 0 ? -y[i] / below : 0) / at_or(weights, i, 1));
  return most;
}

// The gap of that loss at u and factor y.
KERNEL double loss_gap(size_t n, const double *u, const double *y, double factor,
                       const double *_Nullable weights, double below, double above, double softness) {
  double sum = 0;
  for (size_t i = 0; i < n; i++) {
    double w = at_or(weights, i, 1);
    if (w == 0) continue;
    double own = slope_at(u[i], below, above, softness), given = clamped(factor * y[i] / w, -below, above);
    sum += w * (own - given) * (u[i] - 0.5 * softness * (own + given));
  }
  return sum;
}

// The same for the Poisson loss, whose means are u + counts. A mean below zero is charged for.
KERNEL double counts_gap(size_t n, const double *u, const double *y, double factor,
                         const double *_Nullable weights, const double *counts) {
  double sum = 0;
  for (size_t i = 0; i < n; i++) {
    double w = at_or(weights, i, 1), b = counts[i], mean = u[i] + b;
    if (w == 0) continue;
    double slope = min_of(factor * y[i] / w, 1), excess = (u[i] - slope * mean) / b;
    if (b == 0)
      sum += w * ((1 - slope) * fabs(mean) + max_of(0, -mean));
    else
      sum += excess > -1 ? w * b * (excess - log1p(excess)) : INFINITY;
  }
  return sum;
}

// How far each y can move, within its range and at a cost of about `budget` in the gap. `give` is the share
// of the range by which it may leave it.
KERNEL void dual_mobility(size_t n, const double *u, const double *y, const double *_Nullable weights,
                          double below, double above, double softness, double budget, double give,
                          double *out) {
  for (size_t i = 0; i < n; i++) {
    double w = at_or(weights, i, 1), slope = y[i] / w;
    double room = max_of(0, min_of(above - slope, below + slope)) + give * min_of(below, above);
    double affordable = softness > 0 ? sqrt(budget / (w * softness)) : budget / (w * fabs(u[i]));
    out[i] = w > 0 ? w * min_of(room, affordable) : 0;
  }
}

enum { FREE, SIMPLEX, L1_BALL, L2_BALL };

// The sum of w (l1 |x| + l2 x^2 / 2) + entropy KL(x, prior), within bounds.
typedef struct {
  const double *weights, *lower, *upper, *prior, *slack;
  double l1, l2, low, high, entropy, level;
} Entries;

typedef struct {
  double l1, l2, low, high, entropy, prior;
} Entry;

INLINE Entry entry_at(const Entries *all, size_t j) {
  double w = at_or(all->weights, j, 1);
  return (Entry){w * all->l1,
                 w * all->l2,
                 at_or(all->lower, j, all->low),
                 at_or(all->upper, j, all->high),
                 all->entropy,
                 at_or(all->prior, j, all->level)};
}

// The subgradient at x that is nearest to v.
INLINE double nearest_slope(Entry f, double x, double v) {
  double smooth = f.l2 * x + (f.entropy > 0 ? f.entropy * log(x / f.prior) : 0);
  double least = x <= f.low ? -INFINITY : smooth + (x > 0 ? f.l1 : -f.l1);
  double most = x >= f.high ? INFINITY : smooth + (x < 0 ? -f.l1 : f.l1);
  return clamped(v, least, most);
}

// The s with a s + c exp(s) = v, by Newton's method from above.
INLINE double entropy_exponent(double a, double c, double v) {
  if (c == 0) return v / a;
  double s = min_of(v / a, v > c ? log(v) - log(c) : 0);
  for (double step = 1; step > 1e-12 * (1 + fabs(s)); s -= step) {
    double curve = exp(s + log(c));
    step = (a * s + curve - v) / (a + curve);
  }
  return s;
}

// Where f(x) - v x is least, which may be at infinity.
INLINE double minimiser(Entry f, double v) {
  double x = v - clamped(v, -f.l1, f.l1);
  if (f.entropy > 0)
    x = f.prior * exp(entropy_exponent(f.entropy, f.l2 * f.prior, v - f.l1));
  else if (x != 0)
    x /= f.l2;
  return clamped(x, f.low, f.high);
}

INLINE double entry_gap(Entry f, double x, double v, double best) {
  if (isinf(best)) return INFINITY;
  // On the side of zero where the minimiser is, the l1 part is linear and cancels against v before it is
  // scaled up.
  double slope = best > 0 ? f.l1 : best < 0 ? -f.l1 : copysign(f.l1, x);
  double gap = (f.l1 * fabs(x) - slope * x) + (x - best) * (0.5 * f.l2 * (x + best) + (slope - v));
  if (f.entropy == 0) return gap;
  double here = x > 0 ? x * log(x / f.prior) : 0, there = best > 0 ? best * log(best / f.prior) : 0;
  gap += f.entropy * (here - there - (x - best));
  return isfinite(gap) ? gap : INFINITY;
}

INLINE double usage(size_t set, double x) { return set == L2_BALL ? 0.5 * x * x : fabs(x); }

// The gap when the set's constraint has this multiplier. `used` is how much of the set the minimiser takes.
HOT double gap_at(size_t n, const Entries *all, const double *x, const double *v, double factor, size_t set,
                  double size, double multiplier, double *used) {
  double gap = 0, own = 0;
  *used = 0;
  for (size_t j = 0; j < n; j++) {
    Entry f = entry_at(all, j);
    double pull = factor * v[j], slack = at_or(all->slack, j, 0);
    if (set == SIMPLEX) pull -= multiplier;
    if (set == L1_BALL) f.l1 += multiplier;
    if (set == L2_BALL) f.l2 += multiplier;
    double slope = nearest_slope(f, x[j], pull);
    pull = clamped(slope, pull - slack, pull + slack);
    double best = minimiser(f, pull);
    gap += entry_gap(f, x[j], pull, best);
    *used += usage(set, best);
    own += usage(set, x[j]);
  }
  return gap + fabs(multiplier * (size - own));
}

// Doubles in the order of these integers, so that 64 halvings find any of them.
INLINE double double_at(int64_t place) {
  int64_t bits = place < 0 ? -place : place;
  double value;
  memcpy(&value, &bits, sizeof value);
  return place < 0 ? -value : value;
}

// The gap at x and factor v of such a sum, on no set (0), a simplex (1), or an l1 (2) or l2 (3) ball of this
// size. Each v may be off by its `slack`. Bounds and the prior are the numbers where arrays are left out.
KERNEL double entries_gap(size_t n, const double *x, const double *v, double factor,
                          const double *_Nullable slack, const double *_Nullable weights, double l1,
                          double l2, const double *_Nullable lower, double low, const double *_Nullable upper,
                          double high, double entropy, const double *_Nullable prior, double level,
                          size_t set, double size) {
  Entries all = {weights, lower, upper, prior, slack, l1, l2, low, high, entropy, level};
  double used, limit = usage(set, size), least = gap_at(n, &all, x, v, factor, set, limit, 0, &used);
  if (set == FREE || (set != SIMPLEX && used <= limit)) return least;
  const int64_t FAR = (int64_t)0x7e0 << 52;
  for (int64_t below = used > limit ? 0 : -FAR, above = used > limit ? FAR : 0; above - below > 1;) {
    int64_t middle = below + (above - below) / 2;
    least = min_of(least, gap_at(n, &all, x, v, factor, set, limit, double_at(middle), &used));
    if (used > limit)
      below = middle;
    else
      above = middle;
  }
  return least;
}

// The largest |v| / (l1 w) among the penalised entries that v drives towards no bound, or with `is_strict`
// towards none that x is at.
KERNEL double entries_reach(size_t n, const double *x, const double *v, const double *_Nullable weights,
                            double l1, const double *_Nullable lower, double low,
                            const double *_Nullable upper, double high, bool is_strict) {
  double most = 0;
  for (size_t j = 0; j < n; j++) {
    double threshold = l1 * at_or(weights, j, 1);
    double bound = v[j] > 0 ? at_or(upper, j, high) : at_or(lower, j, low);
    if (threshold > 0 && (is_strict ? x[j] != bound : isinf(bound)))
      most = max_of(most, fabs(v[j]) / threshold);
  }
  return most;
}

// Sets `pinned` to one where v has to be a given subgradient, and `change` to what that takes. Other
// entries of `pinned` stay as they are. Under a quadratic term, v may be off by what costs `budget`.
KERNEL void entries_pin(size_t n, const double *x, const double *v, const double *_Nullable weights,
                        double l1, double l2, const double *_Nullable lower, double low,
                        const double *_Nullable upper, double high, double budget, double *pinned,
                        double *change) {
  Entries all = {weights, lower, upper, NULL, NULL, l1, l2, low, high, 0, 0};
  for (size_t j = 0; j < n; j++) {
    Entry f = entry_at(&all, j);
    bool has_room = x[j] <= f.low || x[j] >= f.high || (x[j] == 0 && f.l1 > 0);
    change[j] = nearest_slope(f, x[j], v[j]) - v[j];
    if (f.l2 > 0 ? change[j] * change[j] > f.l2 * budget : !has_room || change[j] != 0) pinned[j] = 1;
  }
}
