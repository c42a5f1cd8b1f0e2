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
  double data_norm;
} Header;

typedef struct {
  Problem problem;
  Header *header;
  const double *c;
  size_t capacity;
  // Column k of R is row k of `r`.
  double *q, *r;
  // For each column in use: its magnitude, its sign, its entry of Q'c and of the solution of R'u = t.
  double *values, *signs, *projections, *tilts;
  double *residual, *scores, *trial, *correction;
  int32_t *members;
} State;

// The scores of all but the candidates.
static const double BARRED = -INFINITY;

// How many doubles of work space one problem takes.
KERNEL double active_set_workspace(size_t count, size_t length) {
  double capacity = smaller(count, length) + 1;
  return 8 * ceil((2 + capacity * (length + capacity + 7) + length + count) / 8);
}

static State attach(Problem problem, const double *c, double *work) {
  size_t capacity = smaller(problem.count, problem.length) + 1;
  State s = {.problem = problem, .header = (Header *)work, .c = c, .capacity = capacity, .q = work + 2};
  s.r = s.q + capacity * problem.length;
  s.values = s.r + capacity * capacity;
  s.signs = s.values + capacity;
  s.projections = s.signs + capacity;
  s.tilts = s.projections + capacity;
  s.trial = s.tilts + capacity;
  s.correction = s.trial + capacity;
  s.members = (int32_t *)(s.correction + capacity);
  s.residual = s.correction + 2 * capacity;
  s.scores = s.residual + problem.length;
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
  size_t k = s->header->size, d = s->problem.length;
  double *q = s->q + k * d, *h = s->r + k * s->capacity, inverse_norm = s->problem.inverse_norms[j];
  scale(d, sign, s->problem.columns + j * d, q);
  dot_rows(k, d, s->q, d, q, h);
  add_rows(k, d, -1, s->q, d, h, q);
  double norm = sqrt(dot(d, q, q));
  if (norm * inverse_norm < 0.1) {
    dot_rows(k, d, s->q, d, q, s->correction);
    add_rows(k, d, -1, s->q, d, s->correction, q);
    axpy(k, 1, s->correction, h);
    norm = sqrt(dot(d, q, q));
  }
  if (k == d || !(norm * inverse_norm > 64 * DBL_EPSILON)) return false;
  scale(d, 1 / norm, q, q);
  h[k] = norm;
  s->projections[k] = dot(d, q, s->c);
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
    for (size_t k = 0; k < size; k++) s->correction[k] = s->trial[k] = s->projections[k] - s->tilts[k];
    back_substitute(s, s->trial);
    for (size_t k = 0; k < size; k++) s->trial[k] -= s->values[k];
    double step = 1;
    int32_t blocking = advance(s, s->trial, &step);
    if (blocking < 0) break;
    dismiss(s, blocking);
  }
  size_t d = s->problem.length;
  copy(d, s->c, s->residual);
  add_rows(s->header->size, d, -1, s->q, d, s->correction, s->residual);
}

// Takes in column j if that lowers the objective by more than rounding.
static bool try_column(const State *s, size_t j, double sign) {
  size_t size = s->header->size, d = s->problem.length;
  double value = 0;
  if (orthogonalise(s, j, sign)) {
    if (!(dot(d, s->q + size * d, s->residual) - s->tilts[size] > 4 * DBL_EPSILON * s->header->data_norm))
      return false;
  } else {
    // The column is a combination of those in use, and replaces one if it is cheaper than they are.
    const double *h = s->r + size * s->capacity;
    if (!(threshold_of(s, j) < (1 - 1e-12) * dot(size, h, s->tilts))) return false;
    scale(size, -1, h, s->trial);
    back_substitute(s, s->trial);
    value = INFINITY;
    int32_t blocking = advance(s, s->trial, &value);
    if (blocking < 0) return false;
    dismiss(s, blocking);
    if (!orthogonalise(s, j, sign)) return settle(s), true;
  }
  admit(s, j, sign, value);
  settle(s);
  return true;
}

// Scores each column by how far it breaks its optimality condition, for unit length. Returns the highest.
static double score_columns(const State *s) {
  Problem p = s->problem;
  double *scores = s->scores;
  parallel_for(p.count, (double)p.count * p.length / 2, ^(size_t at, size_t count) {
    dot_rows(count, p.length, p.columns + at * p.length, p.length, s->residual, scores + at);
  });
  if (!p.nonnegative) EACH_PAIR(p.count, PUT(scores, pair_abs(AT(scores))))
  if (p.thresholds) axpy(p.count, -1, p.thresholds, scores);
  EACH_PAIR(p.count, PUT(scores, AT(scores) * AT(p.inverse_norms)))
  for (size_t k = 0; k < s->header->size; k++) scores[s->members[k]] = BARRED;
  return MAX_PAIRS(p.count, AT(scores));
}

// One step. False if no column can improve the solution.
HOT bool improve(const State *s) {
  Problem p = s->problem;
  double best = score_columns(s), rounding = 1024 * DBL_EPSILON * s->header->data_norm;
  if (fabs(best) <= rounding) {
    // Scores this small are lost in the residual's rounding error within the span of Q, so remove that.
    size_t size = s->header->size;
    dot_rows(size, p.length, s->q, p.length, s->residual, s->correction);
    axpy(size, -1, s->tilts, s->correction);
    add_rows(size, p.length, -1, s->q, p.length, s->correction, s->residual);
    best = score_columns(s);
  }
  double residual_norm = sqrt(dot(p.length, s->residual, s->residual));
  if (!p.thresholds && residual_norm <= 4 * DBL_EPSILON * s->header->data_norm) return false;
  for (; best > p.tolerance * residual_norm; best = MAX_PAIRS(p.count, AT(s->scores))) {
    size_t j = 0;
    while (s->scores[j] != best) j++;
    double sign = p.nonnegative || dot(p.length, p.columns + j * p.length, s->residual) > 0 ? 1 : -1;
    if (try_column(s, j, sign)) return true;
    s->scores[j] = BARRED;
  }
  return false;
}

static void start(const State *s, const double *x) {
  *s->header = (Header){0, sqrt(dot(s->problem.length, s->c, s->c))};
  for (size_t j = 0; x && j < s->problem.count; j++) {
    double sign = x[j] < 0 && !s->problem.nonnegative ? -1 : 1;
    if (sign * x[j] > 0 && orthogonalise(s, j, sign)) admit(s, j, sign, sign * x[j]);
  }
  settle(s);
}

// Returns the steps taken, negated and less one if the solution is not yet optimal.
static int32_t run(const State *s, int32_t limit, double *x) {
  int32_t steps = 0;
  while (steps < limit && improve(s)) steps++;
  fill(s->problem.count, 0, x);
  for (size_t k = 0; k < s->header->size; k++) x[s->members[k]] = s->signs[k] * s->values[k];
  return steps < limit ? steps : -1 - steps;
}

// Takes up to `limit` steps on one problem, from x if `restart` and otherwise from the state in `work`.
// Returns the steps taken, negated and less one if the limit came first.
KERNEL int32_t active_set_run(size_t count, size_t length, const double *columns, const double *inverse_norms,
                              const double *_Nullable thresholds, bool nonnegative, double tolerance,
                              const double *c, bool restart, int32_t limit, double *x, double *work) {
  State s =
      attach((Problem){count, length, columns, inverse_norms, thresholds, nonnegative, tolerance}, c, work);
  if (restart) start(&s, x);
  return run(&s, limit, x);
}

// How many doubles of scratch active_set_block takes.
KERNEL double active_set_block_scratch(size_t count, size_t length) {
  return thread_count() *
         (active_set_workspace(count, length) + support_guess_workspace(count) + round_up(count, 8));
}

// Solves for each row of c from zero, into the rows of x. `steps` is as for active_set_run, and `c` is
// overwritten by the residuals c - C x. With `gram`, which is C'C, non-negative problems start from a guess.
// A problem's thresholds are its lambda times `weights`.
KERNEL void active_set_block(size_t count, size_t length, const double *columns, const double *inverse_norms,
                             const double *_Nullable weights, bool nonnegative, double tolerance,
                             const double *_Nullable gram, size_t problems, const double *lambdas, double *c,
                             int32_t limit, double *x, int32_t *steps, double *scratch) {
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
          copy(length, s.residual, c + i * length);
        }
      });
}
