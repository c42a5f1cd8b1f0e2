// Lawson and Hanson's method by pivoting on the normal equations. That squares the condition number, but its
// loops are all of one length and it needs no triangular solves, so it is several times faster than on Q R.
//
// For the set P in use, the tableau has the rows of T = G[P,P]^-1 G[P,:], save that the columns in P hold the
// inverse itself. It also knows how much of each other column lies outside the span of P, so it takes in the
// one that lowers the objective most, which needs fewer steps than the largest gradient does.
#include "solvers/support-guess.h"
#include "linalg/vector.h"

// A column with less than this share of its square outside the span is left to the exact method.
static const double INDEPENDENT = 1e-9;

typedef struct {
  size_t n, size;
  const double *gram;
  double *tableau;
  // For each column: the negative gradient, the square outside the span, and the least such square to trust.
  double *pulls, *outside, *floors;
  // For each row of the tableau: its column, its value now, and its value at the minimum on P.
  int32_t *members;
  double *values, *targets;
  double *row, *factors;
} Tableau;

KERNEL size_t support_guess_width(size_t count) { return round_up(count, 8); }

size_t support_guess_workspace(size_t n) { return support_guess_width(n) * (n + 8); }

// Rows are padded with zeros to multiples of 8, so that their loops have no tails.
#define EACH_OF_EIGHT(...)                                                                                   \
  AT_INDEX_(0, 2, __VA_ARGS__)                                                                               \
  AT_INDEX_(2, 2, __VA_ARGS__) AT_INDEX_(4, 2, __VA_ARGS__) AT_INDEX_(6, 2, __VA_ARGS__)
#define EACH_EIGHT(n) _Pragma("clang loop unroll(disable)") for (size_t next_ = 0; next_ < (n); next_ += 8)

// Eliminates column j from the rows of the tableau by `row`, whose entry j is 1 / pivot.
INLINE void eliminate(Tableau *t, size_t j, const double *row, double amount) {
  size_t n = t->n, size = t->size;
  double *factors = t->factors, pivot = row[j];
  for (size_t i = 0; i < size; i++) t->targets[i] -= (factors[i] = t->tableau[i * n + j]) * amount;
  EACH_EIGHT(n) {
    Pair own[4];
    EACH_OF_EIGHT(own[offset_ / 2] = AT(row))
    double *other = t->tableau;
#pragma clang loop unroll(disable)
    for (size_t i = 0; i < size; i++, other += n) {
      Pair factor = load_both(factors + i);
      EACH_OF_EIGHT(PUT(other, AT(other) - factor * own[offset_ / 2]))
    }
  }
  for (size_t i = 0; i < size; i++) t->tableau[i * n + j] = -factors[i] * pivot;
}

INLINE void take_in(Tableau *t, size_t j) {
  size_t n = t->n, size = t->size;
  double *row = t->tableau + size * n, *rest = t->row;
  const double *products = t->gram + j * n;
  for (size_t i = 0; i < size; i++) t->factors[i] = products[t->members[i]];
  EACH_EIGHT(n) {
    Pair sums[4];
    EACH_OF_EIGHT(sums[offset_ / 2] = AT(products))
    const double *other = t->tableau;
#pragma clang loop unroll(disable)
    for (size_t i = 0; i < size; i++, other += n) {
      Pair factor = load_both(t->factors + i);
      EACH_OF_EIGHT(sums[offset_ / 2] -= factor * AT(other))
    }
    EACH_OF_EIGHT(PUT(rest, sums[offset_ / 2]))
  }
  for (size_t i = 0; i < size; i++) rest[t->members[i]] = -t->tableau[i * n + j];
  double inverse = 1 / t->outside[j], amount = t->pulls[j] * inverse, *pulls = t->pulls,
         *outside = t->outside;
  EACH_EIGHT(n) {
    EACH_OF_EIGHT(Pair scaled = inverse * AT(rest); PUT(row, scaled);
                  PUT(pulls, AT(pulls) - amount * AT(rest)); PUT(outside, AT(outside) - scaled * AT(rest)))
  }
  row[j] = inverse;
  eliminate(t, j, row, amount);
  t->floors[j] = INFINITY;
  t->members[size] = j, t->values[size] = 0, t->targets[size] = amount;
  t->size++;
}

INLINE void drop(Tableau *t, size_t place) {
  size_t n = t->n, last = --t->size, j = t->members[place];
  double *row = t->row, *gone = t->tableau + place * n, *pulls = t->pulls, *outside = t->outside;
  double pivot = 1 / gone[j], amount = t->targets[place] * pivot;
  const double *moved = t->tableau + last * n;
  EACH_EIGHT(n) {
    EACH_OF_EIGHT(Pair old = AT(gone); PUT(row, pivot * old); PUT(pulls, AT(pulls) + amount * old);
                  PUT(outside, AT(outside) + pivot * old * old); PUT(gone, AT(moved)))
  }
  t->members[place] = t->members[last], t->values[place] = t->values[last],
  t->targets[place] = t->targets[last];
  row[j] = outside[j] = pivot;
  pulls[j] = amount;
  eliminate(t, j, row, amount);
  t->floors[j] = INDEPENDENT * t->gram[j * n + j];
}

// Goes to the minimum on P, dropping the columns that reach zero on the way.
INLINE void settle(Tableau *t) {
  for (;;) {
    double step = 2;
    size_t blocking = 0;
    for (size_t i = 0; i < t->size; i++) {
      if (t->targets[i] > 0) continue;
      double share = t->values[i] > 0 ? t->values[i] / (t->values[i] - t->targets[i]) : 0;
      if (share < step) step = share, blocking = i;
    }
    double share = min_of(step, 1);
    for (size_t i = 0; i < t->size; i++) t->values[i] += share * (t->targets[i] - t->values[i]);
    if (step > 1) return;
    drop(t, blocking);
  }
}

int32_t guess_support(size_t count, const double *gram, int32_t limit, double *x, double *work) {
  size_t n = support_guess_width(count);
  Tableau t = {.n = n,
               .gram = gram,
               .pulls = work,
               .outside = work + n,
               .floors = work + 2 * n,
               .values = work + 3 * n,
               .targets = work + 4 * n,
               .row = work + 5 * n,
               .members = (int32_t *)(work + 6 * n),
               .factors = work + 7 * n,
               .tableau = work + 8 * n};
  for (size_t j = 0; j < n; j++) {
    t.pulls[j] = j < count ? x[j] : 0, t.outside[j] = j < count ? gram[j * n + j] : 0;
    t.floors[j] = INDEPENDENT * t.outside[j];
  }
  int32_t steps = 0;
  for (double gained = 0; steps < limit; steps++) {
    double best = MAX_PAIRS(n, ({
                              Pair pull = pair_max(AT(t.pulls), both(0));
                              Pair gain = pair_select(AT(t.outside) > AT(t.floors),
                                                      pull * pull / AT(t.outside), both(0));
                              PUT(t.row, gain);
                              gain;
                            }));
    if (!(best > 1e-14 * gained)) break;
    gained += best;
    size_t j = 0;
    while (t.row[j] != best) j++;
    take_in(&t, j);
    settle(&t);
  }
  fill(count, 0, x);
  for (size_t i = 0; i < t.size; i++) x[t.members[i]] = t.values[i] < INFINITY ? max_of(0, t.values[i]) : 0;
  return steps;
}
