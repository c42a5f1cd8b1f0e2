// One accelerated step on the dual problem of the total variation prox map.
#include "functions/shrink.h"
#include "linalg/differences.h"
#include "runtime/parallel.h"

// Each array has one component for each axis, `stride` apart.
INLINE double project_line(size_t n, size_t axes, size_t stride, bool isotropic, double rate, double momentum,
                           const double *slopes, double *ahead, double *dual) {
  return SUM_PAIRS(n, ({
                     Pair moved[3], squares = both(0), uphill = both(0);
                     for (size_t k = 0; k < axes; k++) {
                       moved[k] = AT(ahead + k * stride) + rate * AT(slopes + k * stride);
                       squares += pair_squared(moved[k]);
                     }
                     Pair factor = isotropic ? 1 / pair_sqrt(pair_max(squares, both(1))) : both(1);
                     for (size_t k = 0; k < axes; k++) {
                       Pair next = isotropic ? factor * moved[k] : pair_clamp(moved[k], both(-1), both(1));
                       Pair change = next - AT(dual + k * stride);
                       uphill += (AT(ahead + k * stride) - next) * change;
                       PUT(dual + k * stride, next);
                       PUT(ahead + k * stride, next + momentum * change);
                     }
                     uphill;
                   }));
}

HOT double ascend_line(Grid grid, size_t line, bool isotropic, double rate, double momentum, const double *x,
                       double *slopes, double *ahead, double *dual) {
  size_t n = grid.width, size = grid_size(grid);
  slopes += line * n, ahead += line * n, dual += line * n;
  for (size_t axis = 0; axis < grid.axes; axis++) difference_line(grid, axis, line, x, slopes + axis * size);
  if (isotropic && grid.axes == 2) return project_line(n, 2, size, true, rate, momentum, slopes, ahead, dual);
  if (isotropic && grid.axes == 3) return project_line(n, 3, size, true, rate, momentum, slopes, ahead, dual);
  double uphill = 0;
  for (size_t at = 0; at < grid.axes * size; at += size)
    uphill += project_line(n, 1, 0, false, rate, momentum, slopes + at, ahead + at, dual + at);
  return uphill;
}

// dual = the projection of ahead + rate D x on the unit balls, and ahead = dual + momentum times its change.
// `slopes` is work space for a field. Returns a number that is positive if the momentum worked against the
// step.
KERNEL double variation_dual_step(size_t axes, size_t depth, size_t height, size_t width, bool periodic,
                                  bool isotropic, double rate, double momentum, const double *x,
                                  double *slopes, double *ahead, double *dual) {
  Grid grid = {axes, depth, height, width, periodic};
  return parallel_sum(grid_lines(grid), 6.0 * axes * grid_size(grid), ^(size_t at, size_t count) {
    double uphill = 0;
    for (size_t line = at; line < at + count; line++)
      uphill += ascend_line(grid, line, isotropic, rate, momentum, x, slopes, ahead, dual);
    return uphill;
  });
}
