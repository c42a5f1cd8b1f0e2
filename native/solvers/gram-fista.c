// Many small problems min x'G x / 2 - c'x + lambda R(x) with one G, a problem to a thread: FISTA with a fixed
// step and the gradient restart of O'Donoghue and Candes.
#include "functions/prox-maps.h"
#include "functions/shrink.h"
#include "linalg/gemv.h"
#include "linalg/vector.h"
#include "runtime/parallel.h"

// In the order of PROX_KINDS in src/functions/prox-recipe.ts.
enum { ENTRIES, ENTROPY, LINE, RING, SIMPLEX, L1_BALL, L2_BALL };

typedef struct {
  int32_t kind;
  const double *weights;
  double l1, l2, level;
  size_t group_count;
  const int32_t *labels;
  const double *lower, *upper;
  bool clamps_first;
} Recipe;

typedef struct {
  size_t n;
  const double *gram;
  double step, tolerance, rounding;
} Problem;

static void shrink(const Recipe *r, size_t n, double step, double *x, double *work) {
  switch (r->kind) {
  case ENTRIES:
    return elastic_prox(n, x, r->weights, step * r->l1, step * r->l2, false, x);
  case ENTROPY:
    if (step > 0) return entropy_prox(n, x, r->weights, r->level, step, x);
    EACH_PAIR(n, PUT(x, pair_max(AT(x), both(0))))
    return;
  case LINE:
  case RING:
    if (step > 0) variation_line_prox(n, x, step, r->kind == RING, work, x);
    return;
  case SIMPLEX:
    return simplex_project(n, x, false, MAX_PAIRS(n, AT(x)), r->level, x);
  case L1_BALL:
    if (SUM_PAIRS(n, pair_abs(AT(x))) > r->level)
      simplex_project(n, x, true, MAX_PAIRS(n, pair_abs(AT(x))), r->level, x);
    return;
  case L2_BALL: {
    double norm = sqrt(dot(n, x, x));
    if (norm > r->level) scale(n, r->level / norm, x, x);
  }
  }
}

static void shrink_groups(const Recipe *r, size_t n, double step, double *x, double *work) {
  size_t count = r->group_count;
  double *norms = work, *factors = work + count;
  fill(count, 0, norms);
  for (size_t j = 0; j < n; j++) norms[r->labels[j]] += x[j] * x[j];
  EACH_PAIR(count, Pair norm = pair_sqrt(AT(norms)); PUT(norms, norm); PUT(factors, norm))
  shrink(r, count, step, factors, NULL);
  EACH_PAIR(count, PUT(factors, pair_select(AT(norms) > 0, AT(factors) / AT(norms), both(0))))
  for (size_t j = 0; j < n; j++) x[j] = x[j] * factors[r->labels[j]] + 0.0;
}

// In place. `work` has 8 n entries.
static void prox(const Recipe *r, size_t n, double step, double *x, double *work) {
  if (r->lower && r->clamps_first) box_project(n, x, r->lower, r->upper, x);
  (r->labels ? shrink_groups : shrink)(r, n, step, x, work);
  if (r->lower && !r->clamps_first) box_project(n, x, r->lower, r->upper, x);
}

// The step is nonexpansive, so a small move from y to x proves as small a one from x.
HOT int32_t descend(const Problem *p, const Recipe *r, double lambda, const double *c, int32_t limit,
                    double *x, double *work) {
  size_t n = p->n;
  double *y = work, *next = work + n, step = p->step, weight = 1;
  double allowed = (p->tolerance + p->rounding) * step * sqrt(dot(n, c, c));
  fill(n, 0, x);
  fill(n, 0, y);
  for (int32_t steps = 1; steps <= limit; steps++) {
    dot_rows(n, n, p->gram, n, y, next);
    EACH_PAIR(n, PUT(next, AT(y) - step * (AT(next) - AT(c))))
    prox(r, n, step * lambda, next, work + 2 * n);
    double move = sqrt(SUM_PAIRS(n, pair_squared(AT(next) - AT(y))));
    double slope = SUM_PAIRS(n, (AT(y) - AT(next)) * (AT(next) - AT(x)));
    double later = slope > 0 ? 1 : 0.5 + sqrt(0.25 + weight * weight);
    double momentum = slope > 0 ? 0 : (weight - 1) / later;
    weight = later;
    EACH_PAIR(n, Pair now = AT(next); PUT(y, now + momentum * (now - AT(x))); PUT(x, now))
    if (!(move < INFINITY)) break;
    if (move <= allowed + p->rounding * sqrt(dot(n, x, x))) return steps;
  }
  return 0;
}

// How many doubles of scratch gram_fista takes.
KERNEL double gram_fista_scratch(size_t n) { return thread_count() * round_up(10 * n + 8, 8); }

// Solves for each row of c from zero, into the rows of x, until a step moves by no more than
// step tolerance |c|, up to `rounding`. `steps` gets their number, or zero if `limit` came first.
// The arguments from `kind` to `clamps_first` are those of a ProxRecipe, with a level for each problem.
KERNEL void gram_fista(size_t n, const double *gram, double step, double tolerance, double rounding,
                       int32_t limit, int32_t kind, const double *_Nullable weights, double l1, double l2,
                       const double *levels, size_t group_count, const int32_t *_Nullable labels,
                       const double *_Nullable lower, const double *_Nullable upper, bool clamps_first,
                       size_t problems, const double *lambdas, const double *c, double *x, int32_t *steps,
                       double *scratch) {
  Problem problem = {n, gram, step, tolerance, rounding};
  size_t room = gram_fista_scratch(n) / thread_count();
  parallel_for(problems, 32.0 * problems * n * (n + 16), ^(size_t at, size_t share) {
    for (size_t i = at; i < at + share; i++) {
      Recipe recipe = {kind, weights, l1, l2, levels[i], group_count, labels, lower, upper, clamps_first};
      steps[i] = descend(&problem, &recipe, lambdas[i], c + i * n, limit, x + i * n,
                         scratch + room * thread_index());
    }
  });
}
