// Many single-row steps of mirror descent in one call.
#include "functions/elementary.h"
#include "functions/shrink.h"
#include "linalg/differences.h"
#include "methods/stored-rows.h"

// x is the dual vector itself, or that with a floor, clamped, thresholded, or thresholded, scaled and
// clamped, or its exponential, or that with a mass.
typedef enum { IDENTITY, FLOOR, CLAMP, SOFT, SHRINK, EXPONENTIAL, DENSITY } Kind;

// The fields of `settings` in src/methods/iterative-regularisation/sweep.ts.
typedef struct {
  double threshold, factor, low, high, mass;
} Map;

INLINE Pair primal(Kind kind, Map map, double shift, Pair dual) {
  if (kind == IDENTITY) return dual;
  if (kind == FLOOR) return pair_max(dual, both(map.low));
  if (kind >= EXPONENTIAL) return pair_exp(dual + shift);
  if (kind == SOFT) return soft_threshold(dual, both(map.threshold));
  if (kind == SHRINK) dual = map.factor * soft_threshold(dual, both(map.threshold));
  return pair_clamp(dual, both(map.low), both(map.high));
}

// One step's update of the dual vector, and the product of the next step's row with the new x. The weights
// are equal from `from` to `to`, which for most quadrature rules leaves only the ends to be read.
typedef struct {
  size_t n, from, to;
  const double *last, *next, *inverse, *weights;
  double move, shift, total, *dual;
  // For the entropy: x = exp(dual + shift) on the even run, and a bound on how far dual has moved since x was
  // last computed from it.
  double *x, drift;
} Pass;

// Up to these sizes of z, Taylor's series of degree 4 and of degree 8 give exp(z) to rounding.
#define REACH_OF_4 1.5e-3
#define REACH_OF_8 6.5e-2
#define MAX_DRIFT 20

// exp(z) - 1
INLINE Pair growth(int degree, Pair z) {
  Pair z2 = z * z, tail = both(1. / 24);
  if (degree == 8) tail = (tail + z * (1. / 120)) + z2 * ((1. / 720 + z * (1. / 5040)) + z2 * (1. / 40320));
  return z + z2 * ((1. / 2 + z * (1. / 6)) + z2 * tail);
}

enum { UNROLLED = 8 };

// Pointers that move, with constant offsets, cost V8 no address arithmetic. With a degree, x is not computed
// afresh but multiplied by the exponential of the small change.
INLINE double even_run(Kind kind, int degree, Map map, Pass *pass) {
  size_t from = pass->from;
  const double *last = pass->last + from, *next = pass->next + from;
  double move = -pass->move * (pass->inverse ? pass->inverse[pass->n / 2] : 1), shift = pass->shift;
  double *kept = pass->x + from;
  Pair sums[4] = {0}, total = {0};
  for (double *dual = pass->dual + from, *end = pass->dual + pass->to; dual < end;
       dual += UNROLLED, last += UNROLLED, next += UNROLLED, kept += UNROLLED) {
#pragma clang loop unroll(full)
    for (size_t k = 0; k < UNROLLED; k += 2) {
      Pair change = move * load(last + k), moved = load(dual + k) + change;
      Pair x =
          degree ? load(kept + k) + load(kept + k) * growth(degree, change) : primal(kind, map, shift, moved);
      store(dual + k, moved);
      sums[kind == DENSITY ? 0 : k / 2] += load(next + k) * x;
      if (kind != DENSITY) continue;
      store(kept + k, x);
      total += x;
    }
  }
  pass->total = lane_sum(total) * (pass->weights ? pass->weights[pass->n / 2] : 1);
  return lane_sum((sums[0] + sums[1]) + (sums[2] + sums[3]));
}

INLINE double uneven_run(Kind kind, Map map, Pass *pass, size_t from, size_t to) {
  const double *last = pass->last + from, *next = pass->next + from;
  const double *inverse = part_from(pass->inverse, from), *weights = part_from(pass->weights, from);
  double move = pass->move, shift = pass->shift, *dual = pass->dual + from;
  Pair sum = {0}, total = {0};
  EACH_PAIR(to - from, {
    Pair moved = AT(dual) - move * AT_OR(inverse, 1) * AT(last);
    PUT(dual, moved);
    // A lone entry fills both lanes.
    Pair x = primal(kind, map, shift, moved) * (lanes_ == 2 ? 1 : 0.5);
    sum += AT(next) * x;
    if (kind == DENSITY) total += x * AT_OR(weights, 1);
  })
  pass->total += lane_sum(total);
  return lane_sum(sum);
}

INLINE double fused(Kind kind, int degree, Map map, Pass *pass) {
  double product = even_run(kind, degree, map, pass);
#pragma clang loop unroll(disable)
  for (size_t side = 0; side < 2; side++)
    product += uneven_run(kind, map, pass, side ? pass->to : 0, side ? pass->n : pass->from);
  return product;
}

HOT double dense_pass(Kind kind, const Map *map, Pass *pass) {
  if (kind == IDENTITY) return fused(IDENTITY, 0, *map, pass);
  if (kind == FLOOR) return fused(FLOOR, 0, *map, pass);
  if (kind == CLAMP) return fused(CLAMP, 0, *map, pass);
  if (kind == SOFT) return fused(SOFT, 0, *map, pass);
  return fused(SHRINK, 0, *map, pass);
}

HOT double exponential_pass(int degree, Pass *pass) {
  if (degree == 0) return fused(DENSITY, 0, (Map){0}, pass);
  return degree == 4 ? fused(DENSITY, 4, (Map){0}, pass) : fused(DENSITY, 8, (Map){0}, pass);
}

static Pass first_pass(size_t n, const double *inverse, const double *weights, double *dual, double *x) {
  size_t from = weights ? n / 2 : 0, to = weights ? from : n;
  while (from > 0 && weights[from - 1] == weights[n / 2]) from--;
  while (to < n && weights[to] == weights[n / 2]) to++;
  // An even start keeps pairs from straddling cache lines.
  if (from % 2 && from < to) from++;
  return (Pass){n,
                from,
                to - (to - from) % UNROLLED,
                .inverse = inverse,
                .weights = weights,
                .total = 1,
                .dual = dual,
                .x = x,
                .drift = INFINITY};
}

// No entry of dual changes by more than `reach`. With a mass, the shift follows it whenever x is computed
// afresh, and is taken from the largest entry after a leap.
static double entropy_pass(Kind kind, const Map *map, double reach, Pass *pass) {
  pass->drift += reach;
  int degree = !(reach <= REACH_OF_8 && pass->drift <= MAX_DRIFT) ? 0 : reach <= REACH_OF_4 ? 4 : 8;
  if (degree == 0) pass->drift = 0;
  if (kind == EXPONENTIAL) return exponential_pass(degree, pass);
  if (degree == 0) pass->shift -= pair_log(both(pass->total))[0];
  double product = exponential_pass(degree, pass);
  if (!(pass->total > 1e-100 && pass->total < 1e100)) {
    pass->move = 0;
    pass->shift = -MAX_PAIRS(pass->n, AT(pass->dual));
    product = exponential_pass(0, pass);
  }
  return map->mass * (product / pass->total);
}

INLINE double gathered(Kind kind, Map map, Rows a, size_t i, const double *dual) {
  const double *values = a.values;
  size_t k = a.starts[i], end = a.starts[i + 1];
  Pair sum = {0};
  for (; k + 2 <= end; k += 2) {
    Pair duals = {dual[index_at(a.narrow, a.indices, k)], dual[index_at(a.narrow, a.indices, k + 1)]};
    sum += load(values + k) * primal(kind, map, 0, duals);
  }
  if (k < end) sum[0] += values[k] * primal(kind, map, 0, both(dual[index_at(a.narrow, a.indices, k)]))[0];
  return lane_sum(sum);
}

HOT double sparse_product(Kind kind, const Map *map, const Rows *a, size_t i, const double *dual) {
  if (kind == IDENTITY) return row_dot(a, i, dual);
  return kind == EXPONENTIAL ? gathered(EXPONENTIAL, *map, *a, i, dual) : gathered(SHRINK, *map, *a, i, dual);
}

HOT void descend(const Stored *a, size_t i, double move, const double *inverse, double *dual) {
  const Rows *rows = &a->rows;
  if (!inverse) return stored_add(a, i, -move, dual);
  if (!rows->starts) {
    const double *row = dense_row(a, i);
    EACH_PAIR(a->cols, PUT(dual, AT(dual) - move * (AT(row) * AT(inverse))))
    return;
  }
  for (int32_t k = rows->starts[i]; k < rows->starts[i + 1]; k++) {
    size_t j = index_at(rows->narrow, rows->indices, k);
    dual[j] -= move * ((const double *)rows->values)[k] * inverse[j];
  }
}

// For each chosen row i in turn, with r = a_i x - b_i and t = damping rates_i (done + k + 1)^-decay:
// dual -= t r a_i / (cell weights) and multipliers_i -= t r, unless |r| <= gates_i. Returns the sum of r^2.
// With a positive `spared`, a step instead takes only the part of r beyond spared gates_i.
// `inverse` holds 1 / weights. A density needs dense rows. For the entropy, row_squares holds the square of
// the largest entry of a_i / (cell weights), and x is overwritten.
KERNEL double row_sweep(size_t cols, size_t stride, const int32_t *_Nullable starts, bool narrow,
                        const void *_Nullable indices, const double *values, size_t count,
                        const int32_t *chosen, const double *b, const double *rates,
                        const double *_Nullable gates, double spared, double damping, double decay,
                        double done, int32_t kind, const double *settings, double cell,
                        const double *_Nullable weights, const double *_Nullable inverse,
                        const double *row_squares, double *dual, double *x, double *_Nullable multipliers) {
  Stored a = {cols, stride, {starts, indices, values, narrow, false}};
  const Map *map = (const Map *)settings;
  Pass pass = first_pass(starts ? 0 : cols, inverse, starts ? NULL : weights, dual, x);
  double squares = 0, reach = 0;
  for (size_t k = 0; k < count; k++) {
    size_t i = chosen[k];
    double r = -b[i];
    if (starts)
      r += sparse_product(kind, map, &a.rows, i, dual);
    else {
      pass.next = dense_row(&a, i);
      if (k == 0) pass.last = pass.next;
      r += kind >= EXPONENTIAL ? entropy_pass(kind, map, reach, &pass) : dense_pass(kind, map, &pass);
      pass.last = pass.next;
    }
    squares += r * r;
    if (gates && spared > 0) r = soft_threshold(both(r), both(spared * gates[i]))[0];
    if (gates && spared == 0 && fabs(r) <= gates[i]) r = 0;
    double move = damping * rates[i] * r;
    if (decay != 0) move *= pair_signed_power(both(done + k + 1), -decay)[0];
    if (multipliers) multipliers[i] -= move;
    pass.move = move / cell;
    if (kind >= EXPONENTIAL) reach = fabs(move) * sqrt(row_squares[i]);
    if ((starts || k + 1 == count) && move != 0) descend(&a, i, pass.move, inverse, dual);
  }
  return squares;
}

// slack = D x - soft(eta, threshold). Returns its squared norm.
HOT double split_slack(Grid grid, double threshold, const double *x, const double *eta, double *slack) {
  for (size_t axis = 0; axis < grid.axes; axis++)
    for (size_t line = 0; line < grid_lines(grid); line++)
      difference_line(grid, axis, line, x, slack + axis * grid_size(grid) + line * grid.width);
  return SUM_PAIRS(grid.axes * grid_size(grid), ({
                     Pair s = AT(slack) - soft_threshold(AT(eta), both(threshold));
                     PUT(slack, s);
                     s *s;
                   }));
}

// Steps on x and on the dual vector eta of z = D x, for the equations a_i x = b_i and D x = z together.
// `printed` selects the denominator r^2 row_squares_i + |D's|^2. Scratch holds a field and an image.
// Returns the sum of r^2.
KERNEL double split_sweep(size_t cols, size_t stride, const int32_t *_Nullable starts, bool narrow,
                          const void *_Nullable indices, const double *values, size_t axes, size_t depth,
                          size_t height, size_t width, bool periodic, size_t count, const int32_t *chosen,
                          const double *b, const double *row_squares, const double *_Nullable gates,
                          double relaxation, double max_step, bool printed, double threshold, double *x,
                          double *eta, double *scratch) {
  Stored a = {cols, stride, {starts, indices, values, narrow, false}};
  Grid grid = {axes, depth, height, width, periodic};
  double *slack = scratch, *gradient = scratch + axes * cols, squares = 0;
  for (size_t k = 0; k < count; k++) {
    size_t i = chosen[k];
    double r = stored_dot(&a, i, x) - b[i];
    squares += r * r;
    if (gates && fabs(r) <= gates[i]) continue;
    double slack_squares = split_slack(grid, threshold, x, eta, slack);
    fill(cols, 0, gradient);
    for (size_t line = 0; line < grid_lines(grid); line++)
      add_adjoint_line(grid, line, 1, slack, gradient + line * width);
    double denominator = printed ? r * r * row_squares[i] + dot(cols, gradient, gradient) : 0;
    stored_add(&a, i, r, gradient);
    if (!printed) denominator = dot(cols, gradient, gradient) + slack_squares;
    if (!(denominator > 0)) continue;
    double step = min_of(relaxation * (r * r + slack_squares) / denominator, max_step);
    axpy(cols, -step, gradient, x);
    axpy(axes * cols, step, slack, eta);
  }
  return squares;
}
