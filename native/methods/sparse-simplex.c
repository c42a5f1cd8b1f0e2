// Steps that make a probability vector sparse.
#include "functions/shrink.h"
#include "linalg/vector.h"

// For each of `count` vectors z, the unit vector y that minimises |y - z|^2 / 2 + threshold |y|_1. `out` may
// be z.
KERNEL void sphere_shrink(size_t count, size_t size, const double *z, double threshold, double *out) {
  for (size_t k = 0; k < count; k++, z += size, out += size) {
    double top = MAX_PAIRS(size, pair_abs(AT(z)));
    if (top > threshold) {
      EACH_PAIR(size, PUT(out, soft_threshold(AT(z), both(threshold)) / (top - threshold)))
      scale(size, 1 / sqrt(dot(size, out, out)), out, out);
      continue;
    }
    size_t j = 0;
    while (j + 1 < size && fabs(z[j]) != top) j++;
    double sign = z[j] < 0 ? -1 : 1;
    fill(size, 0, out);
    out[j] = sign;
  }
}

// The least m for which entry m + 1 of a falling list is zero or below `ratio` times the sum of the first m.
KERNEL size_t simplex_survivors(size_t n, const double *sorted, double ratio) {
  size_t m = 1;
  for (double sum = sorted[0]; m < n && sorted[m] > 0 && sorted[m] >= ratio * sum; m++) sum += sorted[m];
  return m;
}
