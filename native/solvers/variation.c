// Total variation: the differences of x and the step of a method, fused into one pass.
//
// With `free_edges`, differences are periodic but those across an edge are not penalised. That is the
// reflective total variation in a form that the Fourier basis can solve.
#include "linalg/differences.h"
#include "runtime/parallel.h"
#include "runtime/simd.h"

// A run of points whose neighbours along each axis are a run as well.
typedef struct {
  size_t axes, start, count, plane;
  const double *here, *next[3];
  // One, or zero for a difference that is not penalised.
  double weight[3];
} Run;

typedef double (^RunTask)(const Run *run);

static double visit_line(Grid grid, bool free_edges, const double *x, size_t line, RunTask task) {
  size_t last = grid.axes - 1, n = grid.width;
  const double *row = x + line * n;
  Run run = {.axes = grid.axes, .start = line * n, .count = n - 1, .plane = grid_size(grid), .here = row};
  for (size_t axis = 0; axis < last; axis++) {
    bool wraps;
    size_t neighbour = neighbour_line(grid, axis, line, true, &wraps);
    run.next[axis] = wraps && !grid.periodic ? row : x + neighbour * n;
    run.weight[axis] = !(wraps && free_edges);
  }
  run.next[last] = row + 1, run.weight[last] = 1;
  double sum = task(&run);

  run.start += n - 1, run.here += n - 1, run.count = 1;
  for (size_t axis = 0; axis < last; axis++) run.next[axis] += n - 1;
  run.next[last] = grid.periodic ? row : run.here, run.weight[last] = !free_edges;
  return sum + task(&run);
}

static double sum_over_runs(Grid grid, bool free_edges, const double *x, RunTask task) {
  return parallel_sum(grid_lines(grid), 4.0 * grid.axes * grid_size(grid), ^(size_t at, size_t count) {
    double sum = 0;
    for (size_t line = at; line < at + count; line++) sum += visit_line(grid, free_edges, x, line, task);
    return sum;
  });
}

// Calls an inline function with the number of axes and the kind of norm as constants.
#define SPECIALISED(function, run, isotropic, ...)                                                           \
  ((run)->axes == 1 ? function(1, false, *(run), __VA_ARGS__)                                                \
   : (run)->axes == 2                                                                                        \
       ? (isotropic ? function(2, true, *(run), __VA_ARGS__) : function(2, false, *(run), __VA_ARGS__))      \
       : (isotropic ? function(3, true, *(run), __VA_ARGS__) : function(3, false, *(run), __VA_ARGS__)))

#define EACH_AXIS _Pragma("unroll") for (size_t a = 0; a < axes; a++)
#define DIFFERENCE (AT(run.next[a]) - AT(run.here))
#define COMPONENT(field) ((field) + a * run.plane + run.start)

INLINE Pair magnitude(size_t axes, bool isotropic, const Pair *v) {
  Pair sum = isotropic ? v[0] * v[0] : pair_abs(v[0]);
  for (size_t a = 1; a < axes; a++) sum += isotropic ? v[a] * v[a] : pair_abs(v[a]);
  return isotropic ? pair_sqrt(sum) : sum;
}

// Projects on the dual ball: a disc if isotropic, otherwise a box.
INLINE void project(size_t axes, bool isotropic, Pair radius, Pair *v) {
  Pair factor = radius / pair_max(magnitude(axes, true, v), radius);
  EACH_AXIS v[a] = isotropic ? v[a] * factor : pair_min(pair_max(v[a], -radius), radius);
}

INLINE double value_run(size_t axes, bool isotropic, Run run, int unused __attribute__((unused))) {
  return SUM_PAIRS(run.count, ({
                     Pair d[3];
                     EACH_AXIS d[a] = DIFFERENCE;
                     magnitude(axes, isotropic, d);
                   }));
}

// The total variation of x.
KERNEL double variation_value(size_t axes, size_t depth, size_t height, size_t width, bool periodic,
                              bool isotropic, const double *x) {
  return sum_over_runs((Grid){axes, depth, height, width, periodic}, false, x, ^(const Run *run) {
    return SPECIALISED(value_run, run, isotropic, 0);
  });
}

INLINE double split_run(size_t axes, bool isotropic, Run run, double threshold, double relaxation,
                        double *sum, double *difference) {
  Pair half = both(relaxation / 2), radius = both(threshold);
  EACH_PAIR(run.count, {
    Pair w[3], u[3];
    EACH_AXIS {
      Pair old = AT(COMPONENT(sum)), d = DIFFERENCE;
      w[a] = old + half * ((d + d) - (old + AT(COMPONENT(difference))));
      u[a] = w[a] * run.weight[a];
    }
    project(axes, isotropic, radius, u);
    EACH_AXIS {
      PUT(COMPONENT(sum), w[a]);
      PUT(COMPONENT(difference), w[a] - (u[a] + u[a]));
    }
  })
  return 0;
}

// The ADMM updates of z, which stands for D x, and of its scaled multiplier u. The fields hold z + u and z -
// u.
KERNEL void variation_split_step(size_t axes, size_t depth, size_t height, size_t width, bool periodic,
                                 bool free_edges, bool isotropic, double threshold, double relaxation,
                                 const double *x, double *sum, double *difference) {
  sum_over_runs((Grid){axes, depth, height, width, periodic}, free_edges, x, ^(const Run *run) {
    return SPECIALISED(split_run, run, isotropic, threshold, relaxation, sum, difference);
  });
}

INLINE double ascent_run(size_t axes, bool isotropic, Run run, double radius, double step,
                         const double *field, double *out) {
  EACH_PAIR(run.count, {
    Pair p[3];
    EACH_AXIS p[a] = AT(COMPONENT(field)) + step * DIFFERENCE;
    project(axes, isotropic, both(radius), p);
    EACH_AXIS PUT(COMPONENT(out), p[a]);
  })
  return 0;
}

// out = the projection of field + step D x on the dual ball. `out` may be the field.
KERNEL void variation_ascent_step(size_t axes, size_t depth, size_t height, size_t width, bool periodic,
                                  bool isotropic, double radius, double step, const double *x,
                                  const double *field, double *out) {
  sum_over_runs((Grid){axes, depth, height, width, periodic}, false, x, ^(const Run *run) {
    return SPECIALISED(ascent_run, run, isotropic, radius, step, field, out);
  });
}

// The largest Euclidean length of a field's vectors.
KERNEL double variation_longest(size_t axes, size_t size, const double *field) {
  return sqrt(parallel_max(size, (double)axes * size, ^(size_t at, size_t count) {
    return MAX_PAIRS(count, ({
                       Pair squares = both(0);
                       for (size_t a = 0; a < axes; a++)
                         squares += AT(field + a * size + at) * AT(field + a * size + at);
                       squares;
                     }));
  }));
}

HOT void hold_at_bound(size_t n, const double *x, double *gradient) {
  EACH_PAIR(n, PUT(gradient, pair_select(AT(x) > 0, AT(gradient), pair_min(AT(gradient), both(0)))))
}

// Removes from a gradient what the constraint x >= 0 balances.
KERNEL void gradient_within_orthant(size_t n, const double *x, double *gradient) {
  parallel_for(n, 2.0 * n, ^(size_t at, size_t count) {
    hold_at_bound(count, x + at, gradient + at);
  });
}
