// Total variation that is coupled over channels: at each point, the length of all their differences together.
//
// The grid is periodic, so that the Fourier basis solves its systems. Only differences within `extent`, a box
// at the origin, are penalised; an extent beyond the grid takes in those that wrap round. Channels follow
// each other, and each has a field as in linalg/differences.h.
#include "linalg/differences.h"
#include "linalg/vector.h"
#include "runtime/parallel.h"

enum { LONGEST_RUN = 256 };

// Points in a row that have the same differences.
typedef struct {
  size_t axes, channels, size, start, count, next[3];
  // One, or zero for a difference that is not penalised.
  double weight[3];
} Run;

typedef double (^RunTask)(const Run *run);

static double visit_line(Grid grid, size_t channels, const int32_t *extent, size_t line, size_t from,
                         size_t to, RunTask task) {
  size_t last = grid.axes - 1, n = grid.width, edge = extent[2];
  size_t place[2] = {line / grid.height, line % grid.height};
  Run run = {.axes = grid.axes, .channels = channels, .size = grid_size(grid)};
  double sum = 0;
  for (size_t x = from; x < to; x += run.count) {
    size_t turn = smaller(edge, n) - 1;
    run.start = line * n + x;
    run.count = smaller(LONGEST_RUN, smaller(to, x < turn                  ? turn
                                                 : x == turn || x == n - 1 ? x + 1
                                                                           : n - 1) -
                                         x);
    bool inside = place[0] < (size_t)extent[0] && place[1] < (size_t)extent[1] && x < edge, wraps;
    for (size_t axis = 0; axis < last; axis++) {
      size_t of_three = axis + 2 - last;
      run.next[axis] = neighbour_line(grid, axis, line, true, &wraps) * n + x;
      run.weight[axis] = inside && place[of_three] + 1 < (size_t)extent[of_three];
    }
    run.next[last] = line * n + (x + 1) % n, run.weight[last] = inside && x + 1 < edge;
    sum += task(&run);
  }
  return sum;
}

#define EACH_COMPONENT                                                                                       \
  for (size_t c = 0; c < run.channels; c++)                                                                  \
    for (size_t a = 0; a < run.axes; a++)
#define COMPONENT(field) ((field) + (c * run.axes + a) * run.size + run.start)

HOT double split_run(Run run, double threshold, double relaxation, const double *x, double *sums,
                     double *differences) {
  double factor[LONGEST_RUN];
  Pair half = both(relaxation / 2), radius = both(threshold);
  fill(run.count, 0, factor);
  EACH_COMPONENT {
    const double *here = x + c * run.size + run.start, *next = x + c * run.size + run.next[a];
    double *sum = COMPONENT(sums), *difference = COMPONENT(differences);
    Pair weight = both(run.weight[a]);
    EACH_PAIR(run.count, {
      Pair old = AT(sum), d = AT(next) - AT(here), w = old + half * ((d + d) - (old + AT(difference)));
      PUT(sum, w);
      PUT(factor, AT(factor) + weight * w * w);
    })
  }
  EACH_PAIR(run.count, PUT(factor, radius / pair_max(pair_sqrt(AT(factor)), radius)))
  EACH_COMPONENT {
    double *sum = COMPONENT(sums), *difference = COMPONENT(differences);
    Pair twice = both(2 * run.weight[a]);
    EACH_PAIR(run.count, PUT(difference, AT(sum) * (1 - twice * AT(factor))))
  }
  return 0;
}

// As variation_split_step, for a positive threshold.
KERNEL void coupled_split_step(size_t axes, size_t depth, size_t height, size_t width, bool periodic,
                               size_t channels, const int32_t *extent, double threshold, double relaxation,
                               const double *x, double *sum, double *difference) {
  Grid grid = {axes, depth, height, width, periodic};
  parallel_for(grid_lines(grid), 4.0 * axes * channels * grid_size(grid), ^(size_t at, size_t count) {
    for (size_t line = at; line < at + count; line++)
      visit_line(grid, channels, extent, line, 0, width, ^(const Run *run) {
        return split_run(*run, threshold, relaxation, x, sum, difference);
      });
  });
}

HOT double value_run(Run run, const double *x) {
  double squares[LONGEST_RUN];
  fill(run.count, 0, squares);
  EACH_COMPONENT {
    const double *here = x + c * run.size + run.start, *next = x + c * run.size + run.next[a];
    if (run.weight[a])
      EACH_PAIR(run.count, PUT(squares, AT(squares) + (AT(next) - AT(here)) * (AT(next) - AT(here))))
  }
  return SUM_PAIRS(run.count, pair_sqrt(AT(squares)));
}

// The variation at the points of a box, which is given as three starts and three ends.
KERNEL double coupled_variation(size_t axes, size_t depth, size_t height, size_t width, bool periodic,
                                size_t channels, const int32_t *extent, const int32_t *box, const double *x) {
  Grid grid = {axes, depth, height, width, periodic};
  size_t rows = box[4] - box[1], lines = (box[3] - box[0]) * rows;
  return parallel_sum(lines, 2.0 * axes * channels * lines * width, ^(size_t at, size_t count) {
    double sum = 0;
    for (size_t k = at; k < at + count; k++)
      sum += visit_line(grid, channels, extent, (box[0] + k / rows) * height + box[1] + k % rows, box[2],
                        box[5], ^(const Run *run) {
                          return value_run(*run, x);
                        });
    return sum;
  });
}
