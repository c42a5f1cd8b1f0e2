// The interior-point method on terms f(u) = max y u - m y^2 / 2 over an interval of y, entry by entry.
//
// The optimality conditions are u = m y + z+ - z- and s z = c + mu at either end of the interval, where s is
// the distance of y from it. The Poisson loss has its weighted counts as c at the upper end. An end at
// infinity has z = 0, and an entry that takes no part has an infinite m. The logistic loss has
// log(s- / s+) in place of m y.
#include "runtime/kernel.h"

typedef struct {
  double distance, force, force_step;
} End;

typedef struct {
  double softness, count;
  End upper, lower;
  bool is_logistic;
} Interval;

KERNEL size_t intervals_size(size_t n) { return n * sizeof(Interval) / sizeof(double); }

INLINE bool is_open(const End *end) { return isinf(end->distance); }
INLINE bool is_equation(const Interval *f) {
  return f->softness == 0 && is_open(&f->upper) && is_open(&f->lower);
}

// 1 - t / (1 + sqrt(1 + t^2)), without cancellation.
INLINE double centred_distance(double t) {
  double root = hypot(1, t);
  return (1 + (t > 0 ? 1 / (root + t) : root - t)) / (1 + root);
}

// Puts y in [-below w, above w] so that every product is c + mu, and returns the number of finite ends. An
// interval with one end takes z from u, but no less than `floor`. An infinite weight makes an equation.
KERNEL size_t intervals_start(size_t n, const double *u, const double *_Nullable weights, double factor,
                              double below, double above, double softness, const double *_Nullable counts,
                              const double *_Nullable labels, const double *floor, double mu, double *state,
                              double *y) {
  size_t ends = 0;
  for (size_t i = 0; i < n; i++) {
    Interval *f = (Interval *)state + i;
    double w = factor * (weights ? weights[i] : 1), high = w * above, low = -w * below;
    if (labels) high = w * (1 - labels[i]), low = -w * labels[i];
    *f = (Interval){w > 0 ? softness / w : INFINITY,
                    counts ? w * counts[i] : 0,
                    {INFINITY, 0, 0},
                    {INFINITY, 0, 0},
                    labels && w > 0};
    y[i] = 0;
    if (w == 0 || isinf(w)) continue;
    if (isfinite(high) && isfinite(low)) {
      double half = 0.5 * (high - low), t = u[i] * half / mu;
      f->upper.distance = half * centred_distance(t);
      f->lower.distance = half * centred_distance(-t);
      y[i] = 0.5 * (high + low) + half * t / (1 + hypot(1, t));
    } else if (isfinite(high)) {
      f->upper.distance = (f->count + mu) / max_of(u[i], floor[i]);
      y[i] = high - f->upper.distance;
    } else if (isfinite(low)) {
      f->lower.distance = mu / max_of(-u[i], floor[i]);
      y[i] = low + f->lower.distance;
    }
    f->upper.force = (f->count + mu) / f->upper.distance;
    f->lower.force = mu / f->lower.distance;
    ends += !is_open(&f->upper) + !is_open(&f->lower);
  }
  return ends;
}

// The derivative of y by u, which `softening` keeps below its inverse. It is zero for an equation.
KERNEL void intervals_curvature(size_t n, const double *state, double softening, double *curvature) {
  for (size_t i = 0; i < n; i++) {
    const Interval *f = (const Interval *)state + i;
    double sum = f->softness + f->upper.force / f->upper.distance + f->lower.force / f->lower.distance;
    if (f->is_logistic) sum += 1 / f->upper.distance + 1 / f->lower.distance;
    curvature[i] = sum > 0 ? 1 / (sum + softening) : 0;
  }
}

// An equation gets its `stiffness` in place of an infinite curvature.
KERNEL void intervals_stiffen(size_t n, const double *state, const double *stiffness, double *curvature) {
  for (size_t i = 0; i < n; i++)
    if (is_equation((const Interval *)state + i)) curvature[i] = stiffness[i];
}

// The step in y for no step in u, towards products of c + mu. It allows for `second_order` times the
// products of the last step.
KERNEL void intervals_aim(size_t n, const double *u, const double *y, const double *curvature, double mu,
                          double second_order, double *state, double *dy) {
  for (size_t i = 0; i < n; i++) {
    Interval *f = (Interval *)state + i;
    double last = second_order > 0 ? second_order * dy[i] : 0;
    double upper = (f->count + mu + last * f->upper.force_step) / f->upper.distance;
    double lower = (mu - last * f->lower.force_step) / f->lower.distance;
    f->upper.force_step = upper - f->upper.force;
    f->lower.force_step = lower - f->lower.force;
    double own = f->is_logistic ? log(f->lower.distance / f->upper.distance) : f->softness * y[i];
    dy[i] = isinf(f->softness) ? 0 : curvature[i] * (u[i] - own - upper + lower);
  }
}

// Adds to the step in y what it takes to hold the equations at u + du.
KERNEL void intervals_insist(size_t n, const double *state, const double *u, const double *du,
                             const double *curvature, double *dy) {
  for (size_t i = 0; i < n; i++)
    if (is_equation((const Interval *)state + i)) dy[i] += curvature[i] * (u[i] + du[i]);
}

INLINE double finish_end(End *end, double approach) {
  if (is_open(end)) return 0;
  end->force_step += end->force / end->distance * approach;
  return max_of(approach / end->distance, -end->force_step / end->force);
}

// Completes the step, and returns the inverse of the longest that stays inside.
KERNEL double intervals_finish(size_t n, const double *dy, double *state) {
  double most = 0;
  for (size_t i = 0; i < n; i++) {
    Interval *f = (Interval *)state + i;
    most = max_of(most, max_of(finish_end(&f->upper, dy[i]), finish_end(&f->lower, -dy[i])));
  }
  return most;
}

INLINE double product_after(const End *end, double approach, double length) {
  return is_open(end) ? 0 : (end->distance - length * approach) * (end->force + length * end->force_step);
}

// The sum of |s z - c| after a step of this length.
KERNEL double intervals_products(size_t n, const double *state, const double *dy, double length) {
  double sum = 0;
  for (size_t i = 0; i < n; i++) {
    const Interval *f = (const Interval *)state + i;
    sum +=
        fabs(product_after(&f->upper, dy[i], length) - f->count) + product_after(&f->lower, -dy[i], length);
  }
  return sum;
}

KERNEL void intervals_move(size_t n, const double *dy, double length, double *state) {
  for (size_t i = 0; i < n; i++) {
    Interval *f = (Interval *)state + i;
    f->upper.distance -= length * dy[i];
    f->lower.distance += length * dy[i];
    f->upper.force += length * f->upper.force_step;
    f->lower.force += length * f->lower.force_step;
  }
}

// out = x + dx within the bounds, and exactly at a bound, or at zero where `weights` penalise, if dx leaves
// less than `share` of the way there.
KERNEL void interior_snap(size_t n, const double *x, const double *dx, const double *lower,
                          const double *upper, const double *weights, double share, double *out) {
  for (size_t j = 0; j < n; j++) {
    double next = x[j] + dx[j];
    if (weights[j] > 0 && fabs(next) < share * fabs(x[j])) next = 0;
    if (next - lower[j] <= share * (x[j] - lower[j]) && isfinite(lower[j])) next = lower[j];
    if (upper[j] - next <= share * (upper[j] - x[j]) && isfinite(upper[j])) next = upper[j];
    out[j] = next;
  }
}
