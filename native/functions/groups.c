// The norms of groups of entries, and scaling by group. There are `count` groups of `size` entries, which are
// neighbours, or with `spread` lie `count` apart.
#include "functions/shrink.h"
#include "linalg/vector.h"
#include "runtime/parallel.h"

HOT void spread_norms(size_t n, size_t size, size_t stride, const double *x, double *norms) {
  EACH_PAIR(n, {
    Pair squares = both(0);
    for (size_t k = 0; k < size; k++) squares += pair_squared(AT(x + k * stride));
    PUT(norms, pair_sqrt(squares));
  })
}

HOT void neighbour_norms(size_t n, size_t size, const double *x, double *norms) {
  for (size_t i = 0; i < n; i++, x += size)
    norms[i] = size == 2 ? lane_sum(pair_squared(load(x))) : dot(size, x, x);
  EACH_PAIR(n, PUT(norms, pair_sqrt(AT(norms))))
}

KERNEL void group_norms(size_t count, size_t size, bool spread, const double *x, double *norms) {
  parallel_for(count, 2.0 * count * size, ^(size_t at, size_t n) {
    spread ? spread_norms(n, size, count, x + at, norms + at)
           : neighbour_norms(n, size, x + at * size, norms + at);
  });
}

HOT void spread_scale(size_t n, size_t size, size_t stride, const double *factors, const double *x,
                      double *out) {
  for (size_t k = 0; k < size; k++, x += stride, out += stride)
    EACH_PAIR(n, PUT(out, AT(factors) * AT(x) + 0.0))
}

HOT void neighbour_scale(size_t n, size_t size, const double *factors, const double *x, double *out) {
  for (size_t i = 0; i < n; i++, x += size, out += size)
    if (size == 2)
      store(out, factors[i] * load(x) + 0.0);
    else
      EACH_PAIR(size, PUT(out, factors[i] * AT(x) + 0.0))
}

// `out` may be x. Zeros come out positive.
KERNEL void group_scale(size_t count, size_t size, bool spread, const double *factors, const double *x,
                        double *out) {
  parallel_for(count, 2.0 * count * size, ^(size_t at, size_t n) {
    spread ? spread_scale(n, size, count, factors + at, x + at, out + at)
           : neighbour_scale(n, size, factors + at, x + at * size, out + at * size);
  });
}
