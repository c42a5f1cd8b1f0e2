// Minimises |C x - c|^2 / 2 + lambda (|R x|^2 / 2 + sum of w |x|) within bounds, optionally for a given sum
// of x, by a primal active-set method: Nocedal and Wright, "Numerical Optimization", section 16.5.
//
// The Hessian of the free unknowns is kept as L L', which serves warm starts at any lambda. The last steps
// take their gradients from C and R themselves, so the normal equations cost no accuracy while they can be
// solved at all. Each column of C and of R is stored as a row.
#include "linalg/gemv.h"
#include "linalg/vector.h"
#include "runtime/parallel.h"
#include <float.h>

typedef struct {
  size_t count, length, root_length;
  const double *columns, *gram, *root, *root_gram, *weights, *lower, *upper;
  // NaN if the sum is free.
  double total;
} Problem;

typedef struct {
  Problem p;
  const double *c;
  double lambda, *x;
  // Added to every entry of the Hessian. On the plane of the sum that changes nothing, and makes it definite.
  double lift;
  // Of the sum.
  double multiplier;
  size_t size;
  int32_t *members;
  // For each free unknown, the ends of the piece on which its penalty is linear.
  double *lows, *highs;
  double *factor, *inverse, *pull, *gradient, *scales, *step, *ones, *residual, *image;
} State;

// What a solve reports.
enum { STEPS, SQUARES, PENALTY, GAP, FREEDOM, FIT_VARIANCE, VARIANCE, DATA_SQUARES, FIGURES };

static const double ROUNDING = 16 * DBL_EPSILON;
// A pivot counts as at least this share of its diagonal entry, so a dependent unknown just pushes another
// out.
static const double LEAST_PIVOT = 1e-14;
// The factor proves nothing if the evened Hessian's inverse has a larger trace.
static const double WORST_CONDITION = 1e13;

KERNEL double bounded_quadratic_workspace(size_t count, size_t length, size_t root_length) {
  return 8 * ceil((2.0 * count * count + 8.0 * count + length + root_length) / 8);
}

static State attach(Problem p, const double *c, double lambda, double *x, double *work) {
  size_t n = p.count;
  State s = {.p = p, .c = c, .lambda = lambda, .x = x, .members = (int32_t *)work};
  double **vectors[] = {&s.lows, &s.highs, &s.pull, &s.gradient, &s.scales, &s.step, &s.ones};
  for (size_t k = 0; k < 7; k++) *vectors[k] = work + (k + 1) * n;
  s.residual = work + 8 * n, s.image = s.residual + p.length;
  s.factor = s.image + p.root_length, s.inverse = s.factor + n * n;
  return s;
}

INLINE bool has_sum(const State *s) { return !isnan(s->p.total); }
INLINE double threshold(const State *s, size_t j) { return s->p.weights ? s->lambda * s->p.weights[j] : 0; }
INLINE double *factor_row(const State *s, size_t k) { return s->factor + k * s->p.count; }

INLINE double hessian(const State *s, size_t i, size_t j) {
  size_t at = i * s->p.count + j;
  return s->p.gram[at] + (s->p.root ? s->lambda * s->p.root_gram[at] : 0) + s->lift;
}

// The factor's diagonal is kept inverted.
static void forward(const State *s, double *v) {
  for (size_t k = 0; k < s->size; k++) {
    const double *row = factor_row(s, k);
    v[k] = (v[k] - SUM_PAIRS(k, AT(row) * AT(v))) * row[k];
  }
}

static void backward(const State *s, double *v) {
  for (size_t k = s->size; k-- > 0;) {
    const double *row = factor_row(s, k);
    double value = v[k] *= row[k];
    EACH_PAIR(k, PUT(v, AT(v) - value * AT(row)))
  }
}

// Frees unknown j on the side of zero that `sign` gives, and leaves its row of the factor to `extend`.
static void enlist(State *s, size_t j, double sign) {
  size_t k = s->size;
  bool has_kink = threshold(s, j) > 0;
  s->lows[k] = has_kink && sign > 0 ? max_of(0, s->p.lower[j]) : s->p.lower[j];
  s->highs[k] = has_kink && sign < 0 ? min_of(0, s->p.upper[j]) : s->p.upper[j];
  s->members[s->size++] = j;
}

// Computes the factor's rows from `first` on. Going by columns, no entry waits for the one before.
static void extend(const State *s, size_t first) {
  for (size_t i = 0; i < s->size; i++) {
    size_t j = s->members[i];
    double *above = factor_row(s, i);
    if (i >= first) {
      double diagonal = hessian(s, j, j), pivot = diagonal - SUM_PAIRS(i, AT(above) * AT(above));
      above[i] = 1 / sqrt(max_of(pivot, LEAST_PIVOT * diagonal + DBL_MIN));
    }
    for (size_t k = i < first ? first : i + 1; k < s->size; k++) {
      double *row = factor_row(s, k);
      row[i] = (hessian(s, s->members[k], j) - SUM_PAIRS(i, AT(row) * AT(above))) * above[i];
    }
  }
}

static void dismiss(State *s, size_t place) {
  size_t size = --s->size;
  for (size_t k = place; k < size; k++) {
    copy(k + 2, factor_row(s, k + 1), factor_row(s, k));
    s->members[k] = s->members[k + 1], s->lows[k] = s->lows[k + 1], s->highs[k] = s->highs[k + 1];
  }
  for (size_t k = place; k < size; k++) {
    double *corner = factor_row(s, k) + k, a = corner[0], b = 1 / corner[1];
    double inverse = corner[0] = 1 / sqrt(a * a + b * b), cosine = a * inverse, sine = b * inverse;
    for (size_t i = k + 1; i < size; i++) {
      double *pair = factor_row(s, i) + k, first = pair[0];
      pair[0] = cosine * first + sine * pair[1];
      pair[1] = cosine * pair[1] - sine * first;
    }
  }
}

// The slope of the l1 part for free unknown k.
INLINE double tilt(const State *s, size_t k) {
  return threshold(s, s->members[k]) * (s->lows[k] >= 0 ? 1 : -1);
}

// Of the quadratic part, from the Gram matrices.
static void estimate_gradient(const State *s) {
  size_t n = s->p.count;
  double *g = s->gradient;
  scale(n, -1, s->pull, g);
  for (size_t j = 0; j < n; j++) {
    double x = s->x[j], y = s->lambda * x;
    if (x == 0) continue;
    const double *row = s->p.gram + j * n, *other = s->p.root ? s->p.root_gram + j * n : NULL;
    if (s->p.root)
      EACH_PAIR(n, PUT(g, AT(g) + x * AT(row) + y * AT(other)))
    else
      EACH_PAIR(n, PUT(g, AT(g) + x * AT(row)))
  }
}

static void measure_residuals(const State *s) {
  Problem p = s->p;
  scale(p.length, -1, s->c, s->residual);
  fill(p.root_length, 0, s->image);
  for (size_t j = 0; j < p.count; j++) {
    if (s->x[j] == 0) continue;
    axpy(p.length, s->x[j], p.columns + j * p.length, s->residual);
    if (p.root) axpy(p.root_length, s->x[j], p.root + j * p.root_length, s->image);
  }
}

// The gradient from the residuals, which it leaves.
static void measure_gradient(const State *s) {
  Problem p = s->p;
  measure_residuals(s);
  dot_rows(p.count, p.length, p.columns, p.length, s->residual, s->gradient);
  if (!p.root) return;
  dot_rows(p.count, p.root_length, p.root, p.root_length, s->image, s->step);
  axpy(p.count, s->lambda, s->step, s->gradient);
}

// Newton's step on the free unknowns, for their gradient in `step`. It adds `missing` to their sum. Returns
// what it would gain.
static double newton_step(State *s, double missing) {
  size_t size = s->size;
  double *step = s->step;
  forward(s, step);
  if (has_sum(s) && size > 0) {
    fill(size, 1, s->ones);
    forward(s, s->ones);
    s->multiplier = -(dot(size, s->ones, step) + missing) / dot(size, s->ones, s->ones);
    axpy(size, s->multiplier, s->ones, step);
  }
  double gain = dot(size, step, step) / 2;
  backward(s, step);
  scale(size, -1, step, step);
  return gain;
}

// Goes to the minimum over the free unknowns, fixing those that reach the end of their piece on the way.
static void settle(State *s) {
  for (;;) {
    for (size_t k = 0; k < s->size; k++) s->step[k] = s->gradient[s->members[k]] + tilt(s, k);
    newton_step(s, has_sum(s) && s->size > 1 ? s->p.total - SUM_PAIRS(s->p.count, AT(s->x)) : 0);
    if (has_sum(s) && s->size == 1) return;
    double length = 1;
    size_t blocking = s->size;
    for (size_t k = 0; k < s->size; k++) {
      double step = s->step[k], room = (step < 0 ? s->lows[k] : s->highs[k]) - s->x[s->members[k]];
      if (fabs(room) < length * fabs(step)) length = max_of(0, room / step), blocking = k;
    }
    for (size_t k = 0; k < s->size; k++) {
      size_t j = s->members[k];
      double moved = k == blocking ? s->step[k] * INFINITY : s->x[j] + length * s->step[k];
      s->x[j] = min_of(max_of(moved, s->lows[k]), s->highs[k]);
      double balance = -tilt(s, k) - s->multiplier;
      s->gradient[j] = balance + (1 - length) * (s->gradient[j] - balance);
    }
    if (blocking == s->size) return;
    dismiss(s, blocking);
  }
}

// The fixed unknown whose move would pay most, by more than `slack` for unit curvature, or -1.
static int32_t choose(const State *s, double slack, double *sign) {
  int32_t best = -1;
  double *is_free = s->ones;
  fill(s->p.count, 0, is_free);
  for (size_t k = 0; k < s->size; k++) is_free[s->members[k]] = 1;
  for (size_t j = 0; j < s->p.count; j++) {
    double x = s->x[j], g = s->gradient[j] + s->multiplier, t = threshold(s, j);
    double up = x < s->p.upper[j] ? -g - (x < 0 ? -t : t) : 0,
           down = x > s->p.lower[j] ? g + (x > 0 ? t : -t) : 0;
    double score = max_of(up, down) * s->scales[j];
    if (!(score > slack) || is_free[j] != 0) continue;
    slack = score, best = j, *sign = x != 0 ? x : up - down;
  }
  return best;
}

// Makes x feasible. A sum is met by raising the best columns first, which makes for few free unknowns.
static void make_feasible(const State *s) {
  Problem p = s->p;
  double missing = p.total;
  for (size_t j = 0; j < p.count; j++) missing -= s->x[j] = min_of(max_of(s->x[j], p.lower[j]), p.upper[j]);
  if (!(fabs(missing) > ROUNDING * p.count * p.total)) return;
  missing = p.total;
  for (size_t j = 0; j < p.count; j++) missing -= s->x[j] = p.lower[j];
  while (missing > 0) {
    size_t best = p.count;
    double least = INFINITY;
    for (size_t j = 0; j < p.count; j++) {
      double cost = 0.5 * p.total * hessian(s, j, j) - s->pull[j];
      if (s->x[j] < p.upper[j] && cost < least) least = cost, best = j;
    }
    if (best == p.count) return;
    double room = p.upper[best] - s->x[best];
    s->x[best] = room < missing ? p.upper[best] : s->x[best] + missing;
    missing -= room;
  }
}

static void start(State *s) {
  Problem p = s->p;
  dot_rows(p.count, p.length, p.columns, p.length, s->c, s->pull);
  double least = INFINITY;
  for (size_t j = 0; j < p.count; j++)
    if (hessian(s, j, j) > 0) least = min_of(least, hessian(s, j, j));
  s->lift = has_sum(s) ? (least < INFINITY ? least : 1) : 0;
  for (size_t j = 0; j < p.count; j++) s->scales[j] = 1 / sqrt(hessian(s, j, j) + DBL_MIN);
  make_feasible(s);
  estimate_gradient(s);
  size_t dearest = p.count;
  for (size_t j = 0; j < p.count; j++) {
    double x = s->x[j];
    if (x > p.lower[j] && x < p.upper[j] && (x != 0 || threshold(s, j) == 0)) enlist(s, j, x);
    if (x > p.lower[j] && (dearest == p.count || s->gradient[j] > s->gradient[dearest])) dearest = j;
  }
  // The sum needs one free unknown to fix its multiplier.
  if (has_sum(s) && s->size == 0) enlist(s, dearest < p.count ? dearest : 0, 1);
  extend(s, 0);
  settle(s);
}

// Row k of `inverse` gets column k of the inverse factor, from entry k on. Returns the evened inverse's
// trace.
static double invert(const State *s) {
  size_t size = s->size;
  for (size_t i = 0; i < size; i++) {
    double pivot = s->inverse[i * size + i] = factor_row(s, i)[i];
    for (size_t k = 0; k < i; k++) {
      double *row = factor_row(s, i) + k, *known = s->inverse + k * size + k;
      known[i - k] = -SUM_PAIRS(i - k, AT(row) * AT(known)) * pivot;
    }
  }
  double trace = 0;
  for (size_t k = 0; k < size; k++) {
    double *row = s->inverse + k * size + k, own = s->scales[s->members[k]];
    trace += SUM_PAIRS(size - k, AT(row) * AT(row)) / (own * own);
  }
  return trace;
}

// The traces of the derivative of C x by c, of its square, and of the square of the derivative of x. With Z
// the inverse Hessian on the free directions, the first is that of M = Z C'C. It overwrites the factor.
static void trace_response(const State *s, double *figures) {
  size_t size = s->size, n = s->p.count;
  double *z = s->factor, *m = s->inverse, *u = s->step;
  for (size_t i = 0; i < size; i++)
    for (size_t j = 0; j <= i; j++) {
      const double *one = m + i * size + i, *other = m + j * size + i;
      z[i * size + j] = z[j * size + i] = SUM_PAIRS(size - i, AT(one) * AT(other));
    }
  double total = 0;
  for (size_t i = 0; i < size; i++) total += u[i] = has_sum(s) ? SUM_PAIRS(size, AT(z + i * size)) : 0;
  for (size_t i = 0; total > 0 && i < size; i++) axpy(size, -u[i] / total, u, z + i * size);
  // The transpose of M is the projection on the free directions, less lambda R'R Z.
  for (size_t i = 0; i < size; i++) {
    double *row = m + i * size;
    scale(size, total > 0 ? -1 / total : 0, u, row);
    row[i] += 1;
    for (size_t j = 0; s->p.root && j < size; j++) {
      double entry = s->p.root_gram[s->members[i] * n + s->members[j]];
      if (entry != 0) axpy(size, -s->lambda * entry, z + j * size, row);
    }
  }
  figures[FREEDOM] = figures[FIT_VARIANCE] = 0;
  for (size_t i = 0; i < size; i++) {
    figures[FREEDOM] += m[i * size + i];
    for (size_t j = 0; j < size; j++) figures[FIT_VARIANCE] += m[i * size + j] * m[j * size + i];
  }
  figures[VARIANCE] = dot(size * size, m, z);
}

// If after one more step no fixed unknown would move, that step ends at the minimum of a problem with fewer
// bounds, and so its gain is a gap.
static double certify(State *s, double objective) {
  Problem p = s->p;
  for (size_t k = 0; k < s->size; k++) s->step[k] = s->gradient[s->members[k]] + tilt(s, k);
  double gain = newton_step(s, 0), sign;
  for (size_t k = 0; k < s->size; k++) {
    size_t at = s->members[k] * p.count;
    axpy(p.count, s->step[k], p.gram + at, s->gradient);
    if (p.root) axpy(p.count, s->lambda * s->step[k], p.root_gram + at, s->gradient);
  }
  bool holds = choose(s, ROUNDING * sqrt(2 * objective), &sign) < 0;
  return invert(s) <= WORST_CONDITION && holds ? 2 * gain : INFINITY;
}

HOT void solve(State s, int32_t limit, bool traces, double *figures) {
  start(&s);
  double sign = 0, noise = ROUNDING * sqrt(figures[DATA_SQUARES] = dot(s.p.length, s.c, s.c));
  int32_t steps = 0, entering = -1;
  for (int refinements = 0; refinements < 2;) {
    estimate_gradient(&s);
    // Traces only steer, and need no last digits.
    if ((entering = choose(&s, noise, &sign)) < 0 && !traces) {
      measure_gradient(&s);
      settle(&s);
      measure_gradient(&s);
      entering = choose(&s, noise / 16, &sign);
      refinements += entering < 0 ? 2 : 1;
    }
    if (entering < 0 || steps == limit) break;
    enlist(&s, entering, sign);
    extend(&s, s.size - 1);
    settle(&s);
    steps++;
  }
  if (traces)
    measure_residuals(&s);
  else if (entering >= 0)
    measure_gradient(&s);
  double penalty = dot(s.p.root_length, s.image, s.image) / 2;
  if (s.p.weights) penalty += SUM_PAIRS(s.p.count, AT(s.p.weights) * pair_abs(AT(s.x)));
  figures[STEPS] = entering >= 0 && steps == limit ? -1 - steps : steps;
  figures[SQUARES] = dot(s.p.length, s.residual, s.residual);
  figures[PENALTY] = penalty;
  figures[GAP] = traces ? INFINITY : certify(&s, figures[SQUARES] / 2 + s.lambda * penalty);
  figures[FREEDOM] = NAN;
  if (traces && invert(&s) <= WORST_CONDITION) trace_response(&s, figures);
}

// Solves for each row of c, from and into that row of x, in at most `limit` steps. Each problem gets eight
// `figures`: its steps, negated and less one if they did not suffice; |C x - c|^2; the penalty without
// lambda; a gap or infinity; with `traces`, those of trace_response; and |c|^2. Every thread needs a work
// space.
KERNEL void bounded_quadratic(size_t count, size_t length, const double *columns, const double *gram,
                              size_t root_length, const double *_Nullable root,
                              const double *_Nullable root_gram, const double *_Nullable weights,
                              const double *lower, const double *upper, double total, size_t problems,
                              const double *lambdas, const double *c, int32_t limit, bool traces, double *x,
                              double *figures, double *work) {
  Problem p = {count, length, root_length, columns, gram, root, root_gram, weights, lower, upper, total};
  size_t room = bounded_quadratic_workspace(count, length, root_length);
  if (problems == 1) return solve(attach(p, c, lambdas[0], x, work), limit, traces, figures);
  parallel_for(problems, 20.0 * problems * count * count, ^(size_t at, size_t share) {
    for (size_t i = at; i < at + share; i++) {
      State s = attach(p, c + i * length, lambdas[i], x + i * count, work + room * thread_index());
      solve(s, limit, traces, figures + FIGURES * i);
    }
  });
}

// How many doubles of work space a block takes.
KERNEL double bounded_quadratic_block_scratch(size_t count, size_t length, size_t root_length) {
  return thread_count() * bounded_quadratic_workspace(count, length, root_length);
}
