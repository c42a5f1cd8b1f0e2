// Minimises |C x - c|^2 / 2 + sum of t[j] |x[j]|, optionally for x >= 0, by an active-set method: Lawson and
// Hanson, "Solving Least Squares Problems", chapter 23, with signs and a linear term added.
//
// The signed columns in use are kept as Q R, by Gram-Schmidt with reorthogonalisation and by Givens
// rotations, so the condition number is never squared. Each column of C is stored as a row of `columns`.
#include "linalg/gemv.h"
#include "linalg/vector.h"
#include "runtime/parallel.h"
#include "solvers/support-guess.h"
#include <float.h>

typedef struct {
  size_t count, length;
  const double *columns, *inverse_norms, *thresholds;
  bool nonnegative;
  double tolerance;
} Problem;

// The arrays lie behind the header in one block, which may move between calls.
typedef struct {
  size_t size;
  // From this entry on, every column of Q is zero.
  size_t extent;
  double data_norm;
  // The column for the next step, its sign, and whether those in use span it.
  int32_t entering;
  double sign;
  bool is_exchange;
  // Whether the residual meets the bounds of the dual problem.
  bool is_feasible;
} Header;

enum { HEADER_DOUBLES = 6, NONE = -1 };
_Static_assert(sizeof(Header) <= HEADER_DOUBLES * sizeof(double), "the header must fit its room");

typedef struct {
  Problem problem;
  Header *header;
  const double *c;
  size_t capacity;
  // Column k of R is row k of `r`.
  double *q, *r;
  // For each column in use: its magnitude, its sign, its entry of Q'c and of the solution of R'u = t.
  double *values, *signs, *projections, *tilts;
  double *residual, *misfit, *dual, *scores, *trial, *correction;
  int32_t *members;
} State;

// The scores of all but the candidates.
static const double BARRED = -INFINITY;
// A correlation with y that breaks its bound by this share of |C[j]| |y| is rounding error.
static const double ROUNDING = 8 * DBL_EPSILON;
// A column with no more than this share of its length outside a span lies in it.
static const double DEPENDENT = 32 * DBL_EPSILON;
// A column that keeps less than this share of its length is orthogonalised again. With any less, the errors
// of Q grow from column to column: Daniel, Gragg, Kaufman and Stewart, "Reorthogonalization and stable
// algorithms for updating the Gram-Schmidt QR factorization".
static const double KEPT = 0.7;

// How many doubles of work space one problem takes.
KERNEL double active_set_workspace(size_t count, size_t length) {
  double capacity = smaller(count, length) + 1;
  return 8 * ceil((HEADER_DOUBLES + capacity * (length + capacity + 7) + 3 * length + count) / 8);
}

static State attach(Problem problem, const double *c, double *work) {
  size_t capacity = smaller(problem.count, problem.length) + 1;
  State s = {
      .problem = problem, .header = (Header *)work, .c = c, .capacity = capacity, .q = work + HEADER_DOUBLES};
  s.r = s.q + capacity * problem.length;
  s.values = s.r + capacity * capacity;
  s.signs = s.values + capacity;
  s.projections = s.signs + capacity;
  s.tilts = s.projections + capacity;
  s.trial = s.tilts + capacity;
  s.correction = s.trial + capacity;
  s.members = (int32_t *)(s.correction + capacity);
  s.residual = s.correction + 2 * capacity;
  s.misfit = s.residual + problem.length;
  s.dual = s.misfit + problem.length;
  s.scores = s.dual + problem.length;
  return s;
}

INLINE double threshold_of(const State *s, size_t j) {
  return s->problem.thresholds ? s->problem.thresholds[j] : 0;
}

// x = R^-1 x, on the columns in use.
static void back_substitute(const State *s, double *x) {
  for (size_t k = s->header->size; k-- > 0;) {
    const double *column = s->r + k * s->capacity;
    double value = x[k] /= column[k];
    EACH_PAIR(k, PUT(x, AT(x) - value * AT(column)))
  }
}

// Writes the next columns of Q and R for column j, without taking it into use. False if it is in their span.
static bool orthogonalise(const State *s, size_t j, double sign) {
  size_t k = s->header->size, d = s->problem.length, extent = d;
  double *q = s->q + k * d, *h = s->r + k * s->capacity, inverse_norm = s->problem.inverse_norms[j];
  const double *column = s->problem.columns + j * d;
  // The first columns of a triangle end in zeros, and so does their Q.
  while (extent > s->header->extent && column[extent - 1] == 0) extent--;
  s->header->extent = extent;
  scale(d, sign, column, q);
  dot_rows(k, extent, s->q, d, q, h);
  add_rows(k, extent, -1, s->q, d, h, q);
  double norm = sqrt(SUM_PAIRS(extent, AT(q) * AT(q)));
  if (norm * inverse_norm < KEPT) {
    double *correction = s->correction;
    dot_rows(k, extent, s->q, d, q, correction);
    if (SUM_PAIRS(k, AT(correction) * AT(correction)) > (ROUNDING * norm) * (ROUNDING * norm)) {
      add_rows(k, extent, -1, s->q, d, correction, q);
      EACH_PAIR(k, PUT(h, AT(h) + AT(correction)))
      norm = sqrt(SUM_PAIRS(extent, AT(q) * AT(q)));
    }
  }
  if (k == d || !(norm * inverse_norm > DEPENDENT)) return false;
  double inverse = 1 / norm;
  s->projections[k] = SUM_PAIRS(extent, ({
                                  Pair unit = inverse * AT(q);
                                  PUT(q, unit);
                                  unit *AT(s->c);
                                }));
  h[k] = norm;
  s->tilts[k] = s->problem.thresholds ? (threshold_of(s, j) - dot(k, h, s->tilts)) / norm : 0;
  return true;
}

static void admit(const State *s, size_t j, double sign, double value) {
  size_t k = s->header->size++;
  s->members[k] = j, s->signs[k] = sign, s->values[k] = value;
}

INLINE void rotate(double cosine, double sine, double *a, double *b) {
  double first = *a;
  *a = cosine * first + sine * *b;
  *b = cosine * *b - sine * first;
}

static void dismiss(const State *s, size_t place) {
  size_t size = --s->header->size, d = s->problem.length, pitch = s->capacity;
  for (size_t k = place; k < size; k++) {
    copy(k + 2, s->r + (k + 1) * pitch, s->r + k * pitch);
    s->members[k] = s->members[k + 1], s->signs[k] = s->signs[k + 1], s->values[k] = s->values[k + 1];
  }
  for (size_t k = place; k < size; k++) {
    double *corner = s->r + k * pitch + k, *first = s->q + k * d, *second = first + d;
    double inverse = 1 / sqrt(corner[0] * corner[0] + corner[1] * corner[1]);
    double cosine = corner[0] * inverse, sine = corner[1] * inverse;
    for (size_t l = k; l < size; l++) rotate(cosine, sine, s->r + l * pitch + k, s->r + l * pitch + k + 1);
    rotate(cosine, sine, s->projections + k, s->projections + k + 1);
    EACH_PAIR(d, Pair a = AT(first), b = AT(second); PUT(first, cosine * a + sine * b);
              PUT(second, cosine * b - sine * a))
    if (s->problem.thresholds)
      s->tilts[k] = (threshold_of(s, s->members[k]) - dot(k, s->r + k * pitch, s->tilts)) / corner[0];
  }
}

// Moves the values along `direction`, by `most` or until one reaches zero. Returns its place, or -1.
static int32_t advance(const State *s, const double *direction, double *most) {
  int32_t blocking = -1;
  size_t size = s->header->size;
  for (size_t k = 0; k < size; k++)
    if (direction[k] < 0 && s->values[k] + *most * direction[k] <= 0)
      *most = -s->values[k] / direction[k], blocking = k;
  if (*most < INFINITY)
    for (size_t k = 0; k < size; k++) s->values[k] = max_of(0, s->values[k] + *most * direction[k]);
  return blocking;
}

// Goes to the minimum over the columns in use, dismissing those that would change sign on the way.
static void settle(const State *s) {
  for (;;) {
    size_t size = s->header->size;
    for (size_t k = 0; k < size; k++) s->trial[k] = s->projections[k] - s->tilts[k];
    back_substitute(s, s->trial);
    for (size_t k = 0; k < size; k++) s->correction[k] = s->trial[k] - s->values[k];
    double step = 1;
    int32_t blocking = advance(s, s->correction, &step);
    if (blocking < 0) break;
    dismiss(s, blocking);
  }
  size_t size = s->header->size, d = s->problem.length;
  for (size_t k = 0; k < size; k++) {
    // The sum of the old value and the step would keep the rounding error of a far start.
    s->values[k] = max_of(0, s->trial[k]);
    s->correction[k] = s->projections[k] - s->tilts[k];
  }
  copy(d, s->c, s->residual);
  add_rows(size, d, -1, s->q, d, s->correction, s->residual);
}

// Moves y within the span of Q until the columns in use meet their thresholds.
static void project(const State *s, double *y) {
  size_t size = s->header->size, d = s->problem.length;
  dot_rows(size, d, s->q, d, y, s->correction);
  axpy(size, -1, s->tilts, s->correction);
  add_rows(size, d, -1, s->q, d, s->correction, y);
}

// How the values change for each unit of the column just orthogonalised, if that lies in their span.
static const double *exchange_direction(const State *s) {
  size_t size = s->header->size;
  scale(size, -1, s->r + size * s->capacity, s->trial);
  back_substitute(s, s->trial);
  return s->trial;
}

// Whether column j would lower the objective by more than rounding. It prepares for `enter`.
static bool is_useful(const State *s, size_t j, double sign) {
  size_t size = s->header->size, d = s->problem.length;
  s->header->is_exchange = !orthogonalise(s, j, sign);
  if (!s->header->is_exchange)
    return dot(d, s->q + size * d, s->residual) - s->tilts[size] > 4 * DBL_EPSILON * s->header->data_norm;
  // The column is a combination of those in use, and replaces one if it is cheaper than they are.
  if (!(threshold_of(s, j) < (1 - 1e-12) * dot(size, s->r + size * s->capacity, s->tilts))) return false;
  const double *direction = exchange_direction(s);
  return MAX_PAIRS(size, -AT(direction)) > 0;
}

// One step: takes in the column that `choose` found.
static void enter(const State *s) {
  size_t j = s->header->entering;
  double sign = s->header->sign, value = 0;
  if (s->header->is_exchange) {
    value = INFINITY;
    int32_t blocking = advance(s, exchange_direction(s), &value);
    if (blocking >= 0) dismiss(s, blocking);
    if (blocking < 0 || !orthogonalise(s, j, sign)) return settle(s);
  }
  admit(s, j, sign, value);
  settle(s);
}

// Scores each column by how far its correlation with y breaks its bound, for unit length. Returns the
// highest.
static double score_columns(const State *s, const double *y) {
  Problem p = s->problem;
  double *scores = s->scores;
  parallel_for(p.count, (double)p.count * p.length / 2, ^(size_t at, size_t count) {
    dot_rows(count, p.length, p.columns + at * p.length, p.length, y, scores + at);
  });
  if (!p.nonnegative) EACH_PAIR(p.count, PUT(scores, pair_abs(AT(scores))))
  if (p.thresholds) axpy(p.count, -1, p.thresholds, scores);
  EACH_PAIR(p.count, PUT(scores, AT(scores) * AT(p.inverse_norms)))
  for (size_t k = 0; k < s->header->size; k++) scores[s->members[k]] = BARRED;
  return MAX_PAIRS(p.count, AT(scores));
}

// The column with this score, which is barred from now on.
INLINE size_t take_candidate(const State *s, double score) {
  size_t j = 0;
  while (s->scores[j] != score) j++;
  s->scores[j] = BARRED;
  return j;
}

INLINE double sign_towards(const State *s, size_t j, const double *y) {
  Problem p = s->problem;
  return p.nonnegative || dot(p.length, p.columns + j * p.length, y) > 0 ? 1 : -1;
}

// Finds the column for the next step, if any can improve the solution.
HOT void choose(const State *s) {
  Problem p = s->problem;
  Header *header = s->header;
  double best = score_columns(s, s->residual);
  if (fabs(best) <= 1024 * DBL_EPSILON * header->data_norm) {
    // Scores this small are lost in the residual's rounding error within the span of Q, so remove that.
    project(s, s->residual);
    best = score_columns(s, s->residual);
  }
  double residual_norm = sqrt(dot(p.length, s->residual, s->residual));
  header->entering = NONE;
  header->is_feasible = best <= ROUNDING * residual_norm;
  if (!p.thresholds && residual_norm <= 4 * DBL_EPSILON * header->data_norm) return;
  for (; best > p.tolerance * residual_norm; best = MAX_PAIRS(p.count, AT(s->scores))) {
    size_t j = take_candidate(s, best);
    header->sign = sign_towards(s, j, s->residual);
    if (!is_useful(s, j, header->sign)) continue;
    header->entering = j;
    return;
  }
}

static void start(const State *s, const double *x) {
  *s->header = (Header){.data_norm = sqrt(dot(s->problem.length, s->c, s->c))};
  for (size_t j = 0; x && j < s->problem.count; j++) {
    double sign = x[j] < 0 && !s->problem.nonnegative ? -1 : 1;
    if (sign * x[j] > 0 && orthogonalise(s, j, sign)) admit(s, j, sign, sign * x[j]);
  }
  settle(s);
  choose(s);
}

// Returns the steps taken, negated and less one if the solution is not yet optimal.
static int32_t run(const State *s, int32_t limit, double *x) {
  int32_t steps = 0;
  for (; steps < limit && s->header->entering != NONE; steps++) enter(s), choose(s);
  fill(s->problem.count, 0, x);
  for (size_t k = 0; k < s->header->size; k++) x[s->members[k]] = s->signs[k] * s->values[k];
  return s->header->entering == NONE ? steps : -1 - steps;
}

// Holds each column whose bound y breaks at that bound, as those in use are held. Returns the factor that
// then takes y within the bounds of the columns that cannot be held, because the others span them.
static double make_feasible(const State *s, double *y) {
  Problem p = s->problem;
  size_t size = s->header->size;
  double factor;
  for (bool has_grown = true; has_grown;) {
    project(s, y), project(s, y);
    double norm = sqrt(dot(p.length, y, y));
    has_grown = false, factor = 1;
    for (double best = score_columns(s, y); !has_grown && best > ROUNDING * norm;
         best = MAX_PAIRS(p.count, AT(s->scores))) {
      size_t j = take_candidate(s, best);
      double sign = sign_towards(s, j, y), threshold = threshold_of(s, j);
      if ((has_grown = orthogonalise(s, j, sign)))
        admit(s, j, sign, 0);
      else if (best > DEPENDENT * norm)
        factor = min_of(factor, threshold / (threshold + best / p.inverse_norms[j]));
    }
  }
  s->header->size = size;
  return factor;
}

typedef struct {
  double squares, penalty, gap;
} Figures;

// The figures of x as `run` wrote it, and in y the dual point that proves the gap. For a y that meets every
// bound, the gap is |c - C x - y|^2 / 2 + the sum of t[j] |x[j]| - x[j] C[j]'y, and those terms vanish for a
// column that is held at its threshold.
static Figures certify(const State *s, double *y) {
  size_t d = s->problem.length;
  const Header *header = s->header;
  double *r = s->misfit, penalty = 0;
  copy(d, s->c, r);
  for (size_t k = 0; k < header->size; k++) {
    const double *column = s->problem.columns + s->members[k] * d;
    double value = s->signs[k] * s->values[k];
    EACH_PAIR(d, PUT(r, AT(r) - value * AT(column)))
    penalty += threshold_of(s, s->members[k]) * s->values[k];
  }
  double squares = dot(d, r, r), objective = squares / 2 + penalty;
  if (header->entering == NONE && sqrt(2 * objective) > ROUNDING * header->data_norm) {
    copy(d, s->residual, y);
    double factor = header->is_feasible ? 1 : make_feasible(s, y);
    if (factor < 1) scale(d, factor, y, y);
    double gap = SUM_PAIRS(d, (AT(r) - AT(y)) * (AT(r) - AT(y))) / 2 + (1 - factor) * penalty;
    if (gap < objective) return (Figures){squares, penalty, gap};
  }
  fill(d, 0, y);
  return (Figures){squares, penalty, objective};
}

// Takes up to `limit` steps on one problem, from x if `restart` and otherwise from the state in `work`.
// Returns the steps taken, negated and less one if the solution is not yet optimal.
KERNEL int32_t active_set_run(size_t count, size_t length, const double *columns, const double *inverse_norms,
                              const double *_Nullable thresholds, bool nonnegative, double tolerance,
                              const double *c, bool restart, int32_t limit, double *x, double *work) {
  State s =
      attach((Problem){count, length, columns, inverse_norms, thresholds, nonnegative, tolerance}, c, work);
  if (restart) start(&s, x);
  return run(&s, limit, x);
}

// The duality gap of the x that active_set_run last gave, and its dual point y. Short of the optimum, y is
// zero.
KERNEL double active_set_gap(size_t count, size_t length, const double *columns, const double *inverse_norms,
                             const double *_Nullable thresholds, bool nonnegative, double tolerance,
                             const double *c, double *y, double *work) {
  State s =
      attach((Problem){count, length, columns, inverse_norms, thresholds, nonnegative, tolerance}, c, work);
  // Other columns may be judged by y, so it must lose even the rounding error that does not matter to these.
  s.header->is_feasible = false;
  return certify(&s, y).gap;
}

// How many doubles of scratch active_set_block takes.
KERNEL double active_set_block_scratch(size_t count, size_t length) {
  return thread_count() *
         (active_set_workspace(count, length) + support_guess_workspace(count) + round_up(count, 8));
}

// Solves for each row of c from zero, into the rows of x. `steps` is as for active_set_run. A row of
// `figures` gets |c|^2, |c - C x|^2, the penalty and the gap. With `gram`, which is C'C, non-negative
// problems start from a guess. A problem's thresholds are its lambda times `weights`.
KERNEL void active_set_block(size_t count, size_t length, const double *columns, const double *inverse_norms,
                             const double *_Nullable weights, bool nonnegative, double tolerance,
                             const double *_Nullable gram, size_t problems, const double *lambdas,
                             const double *c, int32_t limit, double *x, int32_t *steps, double *figures,
                             double *scratch) {
  size_t own_room = active_set_workspace(count, length), guess_room = support_guess_workspace(count);
  size_t room = active_set_block_scratch(count, length) / thread_count();
  parallel_for(
      problems, 4.0 * problems * count * length * smaller(count, length), ^(size_t at, size_t share) {
        for (size_t i = at; i < at + share; i++) {
          double *work = scratch + room * thread_index(), *own = x + i * count;
          double *thresholds = weights && lambdas[i] > 0 ? work + own_room + guess_room : NULL;
          if (thresholds) scale(count, lambdas[i], weights, thresholds);
          Problem problem = {count, length, columns, inverse_norms, thresholds, nonnegative, tolerance};
          State s = attach(problem, c + i * length, work);
          int32_t guessed = 0;
          if (gram) {
            dot_rows(count, length, columns, length, s.c, own);
            if (thresholds) axpy(count, -1, thresholds, own);
            guessed = guess_support(count, gram, smaller(limit, 4 * count), own, work + own_room);
          }
          start(&s, gram ? own : NULL);
          int32_t code = run(&s, limit - guessed, own);
          steps[i] = code < 0 ? code - guessed : code + guessed;
          Figures found = certify(&s, s.dual);
          double *row = figures + 4 * i;
          row[0] = s.header->data_norm * s.header->data_norm;
          row[1] = found.squares, row[2] = found.penalty, row[3] = found.gap;
        }
      });
}
