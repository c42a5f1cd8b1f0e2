// What lets least squares ignore the units of the columns, and refine its answers.
#include "linalg/householder.h"
#include "linalg/vector.h"
#include "runtime/parallel.h"
#include "runtime/simd.h"

// high + low += a b, without the rounding errors of the product or the sum: Ogita, Rump and Oishi, "Accurate
// sum and dot product". WebAssembly has no fused multiply-add, so the factors are cut in halves.
INLINE void add_product(Pair a, Pair b, Pair *high, Pair *low) {
  const Pair cutter = both(0x1p27 + 1);
  Pair a1 = a * cutter - (a * cutter - a), a2 = a - a1, b1 = b * cutter - (b * cutter - b), b2 = b - b1;
  Pair product = a * b, sum = *high + product, taken = sum - *high;
  *low +=
      ((*high - (sum - taken)) + (product - taken)) + ((((a1 * b1 - product) + a1 * b2) + a2 * b1) + a2 * b2);
  *high = sum;
}

HOT double doubled_dot(size_t n, const double *row, const double *x, double start) {
  Pair high = {start, 0}, low = both(0);
  for (size_t j = 0; j + 2 <= n; j += 2) add_product(load(row + j), load(x + j), &high, &low);
  if (n % 2) add_product((Pair){row[n - 1], 0}, both(x[n - 1]), &high, &low);
  low = both(lane_sum(low));
  add_product(swapped(high), both(1), &high, &low);
  return high[0] + low[0];
}

// out = A x - b, rounded once from twice the precision. Left out, b is zero.
KERNEL void doubled_residual(size_t rows, size_t cols, const double *a, size_t stride, const double *x,
                             const double *_Nullable b, double *out) {
  parallel_for(rows, 8.0 * rows * cols, ^(size_t at, size_t count) {
    for (size_t i = at; i < at + count; i++) out[i] = doubled_dot(cols, a + i * stride, x, b ? -b[i] : 0);
  });
}

HOT void add_row(size_t n, double factor, const double *row, double *high, double *low) {
  EACH_PAIR(n, Pair h = AT(high), l = AT(low); add_product(AT(row), both(factor), &h, &l); PUT(high, h);
            PUT(low, l))
}

// high + low += weight A' y, in twice the precision.
KERNEL void doubled_adjoint(size_t rows, size_t cols, const double *a, size_t stride, double weight,
                            const double *y, double *high, double *low) {
  parallel_for((cols + 15) / 16, 8.0 * rows * cols, ^(size_t at, size_t count) {
    size_t left = 16 * at, width = smaller(16 * count, cols - left);
    for (size_t i = 0; i < rows; i++)
      add_row(width, weight * y[i], a + i * stride + left, high + left, low + left);
  });
}

// The power of two that brings each length to between one and two. A length of zero gets one.
KERNEL void evening_factors(size_t n, const double *lengths, double *out) {
  for (size_t j = 0; j < n; j++) {
    union {
      double value;
      uint64_t bits;
    } power = {lengths[j]};
    power.bits &= 0x7ffull << 52;
    out[j] = power.value > 0 && power.value < INFINITY ? 1 / power.value : 1;
  }
}

// The norm of every row, also where its square would overflow or vanish.
KERNEL void matrix_row_norms(size_t rows, size_t cols, const double *a, size_t stride, double *out) {
  for (size_t i = 0; i < rows; i++) out[i] = vector_norm(cols, a + i * stride);
}

HOT double weighted_size(size_t n, const double *x, const double *weights) {
  return SUM_PAIRS(n, pair_abs(AT(x)) * AT(weights));
}

// The sum of weights[j] |x[j]| for every row x of A.
KERNEL void matrix_row_sizes(size_t rows, size_t cols, const double *a, size_t stride, const double *weights,
                             double *out) {
  parallel_for(rows, (double)rows * cols, ^(size_t at, size_t count) {
    for (size_t i = at; i < at + count; i++) out[i] = weighted_size(cols, a + i * stride, weights);
  });
}

INLINE void exchange(double *x, double *y) {
  double kept = *x;
  *x = *y;
  *y = kept;
}

// As qr_factor_pivoted, for columns of very different lengths. What is left of a column is set to zero once
// it is below that column's rounding error, so that it cannot pass for a short column: Hough and Vavasis,
// "Complete orthogonal decomposition for weighted least squares". `errors` holds those at the start, and is
// overwritten.
KERNEL void qr_factor_graded(size_t n, size_t count, double *a, size_t stride, double *tau, int32_t *order,
                             double *errors) {
  for (size_t j = 0; j < count; j++) order[j] = j;
  for (size_t k = 0; k < smaller(n, count); k++) {
    size_t longest = k;
    double most = 0;
    for (size_t j = k; j < count; j++) {
      double *rest = a + j * stride + k, length = vector_norm(n - k, rest);
      if (length <= errors[j])
        fill(n - k, 0, rest);
      else if (length > most) {
        most = length;
        longest = j;
      }
    }
    for (size_t i = 0; i < n; i++) exchange(a + k * stride + i, a + longest * stride + i);
    exchange(errors + k, errors + longest);
    int32_t chosen = order[longest];
    order[longest] = order[k];
    order[k] = chosen;

    double *corner = a + k * stride + k;
    tau[k] = make_reflector(n - k, corner);
    reflect_rows(n - k, corner, tau[k], count - k - 1, corner + stride, stride);
    // A column that loses a multiple of the pivot takes on that multiple of its error.
    for (size_t j = k + 1; j < count && most > 0; j++)
      errors[j] = max_of(errors[j], fabs(a[j * stride + k]) / most * errors[k]);
  }
}
