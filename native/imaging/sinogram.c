// Preparing and measuring a sinogram, which has one view in each row.
#include "linalg/vector.h"
#include "runtime/parallel.h"

// Turns counts into line integrals in place. `open` is the flat field less the dark one. `weights` are
// divided by the variance, which is one at a `typical` count, and of which the share `fixed` does not depend
// on the count. A ray that is dead or saw nothing gets no weight, and the value NaN.
KERNEL void counts_to_integrals(size_t views, size_t rays, const double *open, const double *dark,
                                double typical, double fixed, double *values, double *weights) {
  for (size_t v = 0; v < views; v++)
    for (size_t d = 0, k = v * rays; d < rays; d++, k++) {
      double count = values[k] - dark[d];
      bool is_lit = count > 0 && open[d] > 0;
      weights[k] = is_lit ? weights[k] / (fixed + (1 - fixed) * typical / count) : 0;
      values[k] = is_lit ? log(open[d] / count) : NAN;
    }
}

// Sets the values of weight zero to NaN. Returns the place of the first other one that is not finite, or n.
KERNEL size_t blank_unweighted(size_t n, const double *weights, double *values) {
  for (size_t k = 0; k < n; k++)
    if (weights[k] == 0)
      values[k] = NAN;
    else if (!isfinite(values[k]))
      return k;
  return n;
}

// Interpolates linearly over the NaN in each of `count` lines of n values. A line of nothing else is left.
KERNEL void bridge_gaps(size_t count, size_t across, size_t n, size_t along, double *values) {
  for (double *line = values; count-- > 0; line += across)
    for (size_t from = 0, to; from < n; from = to + 1) {
      for (to = from; to < n && isnan(line[to * along]);) to++;
      if (to == from || to - from == n) continue;
      double left = line[(from > 0 ? from - 1 : to) * along], right = to < n ? line[to * along] : left;
      for (size_t k = from; k < to; k++)
        line[k * along] = left + (right - left) * (k + 1 - from) / (to + 1 - from);
    }
}

// It reorders the values.
HOT double middle_of(int32_t n, double *values) {
  int32_t wanted = n / 2;
  for (int32_t low = 0, high = n - 1; low < high;) {
    double pivot = values[wanted];
    int32_t i = low, j = high;
    while (i <= j) {
      while (values[i] < pivot) i++;
      while (pivot < values[j]) j--;
      if (i > j) break;
      double held = values[i];
      values[i++] = values[j], values[j--] = held;
    }
    if (j < wanted) low = i;
    if (wanted < i) high = j;
  }
  return values[wanted];
}

// For each ray, the median over the views, and the median distance from it. `scratch` holds a value for each
// view.
KERNEL void ray_medians(size_t views, size_t rays, const double *values, double *medians,
                        double *_Nullable spreads, double *scratch) {
  for (size_t d = 0; d < rays; d++) {
    for (size_t v = 0; v < views; v++) scratch[v] = values[v * rays + d];
    medians[d] = middle_of(views, scratch);
    if (!spreads) continue;
    for (size_t v = 0; v < views; v++) scratch[v] = fabs(scratch[v] - medians[d]);
    spreads[d] = middle_of(views, scratch);
  }
}

// The median size of the second differences over both views and bins of rays, each divided by what it would
// be for independent noise of variance 1 / weight. Exact zeros do not count. `scratch` holds three values for
// each bin.
KERNEL double binned_roughness(size_t views, size_t rays, size_t bin, const double *values,
                               const double *weights, double *scratch) {
  size_t bins = rays / bin, count = 0;
  double *sums = scratch, *variances = sums + views * bins, *sizes = variances + views * bins;
  for (size_t k = 0; k < views * bins; k++) {
    size_t first = k / bins * rays + k % bins * bin;
    sums[k] = variances[k] = 0;
    for (size_t d = first; d < first + bin; d++) sums[k] += values[d], variances[k] += 1 / weights[d];
  }
  for (size_t v = 0; v + 2 < views; v++)
    for (size_t j = 0; j + 2 < bins; j++) {
      double sum = 0, variance = 0;
      for (size_t a = 0; a < 3; a++) {
        size_t k = (v + a) * bins + j;
        double factor = a == 1 ? -2 : 1;
        sum += factor * (sums[k] - 2 * sums[k + 1] + sums[k + 2]);
        variance += factor * factor * (variances[k] + 4 * variances[k + 1] + variances[k + 2]);
      }
      if (sum != 0 && variance < INFINITY) sizes[count++] = fabs(sum) / sqrt(variance);
    }
  return count > 0 ? middle_of(count, sizes) : 0;
}

// How unlike the rays are to those that run the other way along the same lines, if the axis is at
// `twice_centre` / 2: from 0 to about 1, or infinity if there are too few. `angles` rise, in radians, and the
// views are extrapolated by up to `reach` beyond their ends. `slope` is the tangent of a ray's angle, per
// ray. It looks at the views `chosen`.
KERNEL double opposite_mismatch(size_t views, size_t rays, size_t twice_centre, double slope, double reach,
                                const double *angles, size_t count, const int32_t *chosen,
                                const double *values) {
  double pairs = 0, sum = 0, squares = 0, mismatch = 0;
  for (size_t d = twice_centre < rays ? 0 : twice_centre - rays + 1; d < rays && d <= twice_centre; d++) {
    double turn = M_PI - (slope > 0 ? 2 * atan((d - twice_centre / 2.0) * slope) : 0);
    for (size_t k = 0; k < count; k++) {
      double angle = angles[chosen[k]] + turn;
      if (angle > angles[views - 1] + reach) angle -= 2 * M_PI;
      if (angle < angles[0] - reach) continue;
      size_t low = 0;
      for (size_t high = views - 1; low + 1 < high;) {
        size_t middle = (low + high) / 2;
        angles[middle] <= angle ? (low = middle) : (high = middle);
      }
      const double *before = values + low * rays + twice_centre - d;
      double gap = angles[low + 1] - angles[low], share = gap > reach / 8 ? (angle - angles[low]) / gap : 0;
      double a = values[chosen[k] * rays + d], b = *before + share * (before[rays] - *before);
      pairs++, sum += a + b, squares += a * a + b * b, mismatch += (a - b) * (a - b);
    }
  }
  double variation = squares - sum * sum / (2 * pairs);
  return pairs >= rays / 4.0 && variation > 1e-12 * squares ? mismatch / variation : INFINITY;
}
