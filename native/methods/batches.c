// Drawing equations, and products with the rows that were drawn.
#include "functions/shrink.h"
#include "linalg/random.h"
#include "methods/stored-rows.h"

// `count` independent draws below `total`: uniform, or with the chances whose running sums are given.
KERNEL void draw_indices(size_t count, size_t total, const double *_Nullable running_sums, double seed,
                         double position, int32_t *out) {
  uint64_t key = random_key(seed), first = (int64_t)position;
  for (size_t k = 0; k < count; k++) {
    double u = uniform_at(key, first + k);
    if (!running_sums) {
      out[k] = u * total;
      continue;
    }
    size_t low = 0;
    u *= running_sums[total - 1];
    for (size_t span = total; span > 1; span -= span / 2)
      low += running_sums[low + span / 2 - 1] < u ? span / 2 : 0;
    out[k] = low;
  }
}

// Moves a uniform choice of `count` entries to the front.
KERNEL void draw_distinct(size_t count, size_t total, double seed, double position, int32_t *order) {
  uint64_t key = random_key(seed), first = (int64_t)position;
  for (size_t k = 0; k < count; k++) {
    size_t other = k + (size_t)(uniform_at(key, first + k) * (total - k));
    int32_t kept = order[k];
    order[k] = order[other], order[other] = kept;
  }
}

// out[k] = (first + k) mod total
KERNEL void cyclic_indices(size_t count, size_t total, size_t first, int32_t *out) {
  for (size_t k = 0; k < count; k++) out[k] = (first + k) % total;
}

// The places of the real and imaginary parts of `count` complex entries.
KERNEL void paired_indices(size_t count, const int32_t *entries, int32_t *out) {
  for (size_t k = 0; k < 2 * count; k++) out[k] = 2 * entries[k / 2] + k % 2;
}

// out[k] = row chosen[k] times x
KERNEL void batch_apply(size_t cols, size_t stride, const int32_t *_Nullable starts, bool narrow,
                        const void *_Nullable indices, const double *values, size_t count,
                        const int32_t *chosen, const double *x, double *out) {
  Stored a = {cols, stride, {starts, indices, values, narrow, false}};
  for (size_t k = 0; k < count; k++) out[k] = stored_dot(&a, chosen[k], x);
}

// out = the sum of y[k] times row chosen[k]
KERNEL void batch_adjoint(size_t cols, size_t stride, const int32_t *_Nullable starts, bool narrow,
                          const void *_Nullable indices, const double *values, size_t count,
                          const int32_t *chosen, const double *y, double *out) {
  Stored a = {cols, stride, {starts, indices, values, narrow, false}};
  fill(cols, 0, out);
  for (size_t k = 0; k < count; k++) stored_add(&a, chosen[k], y[k], out);
}

HOT double dual_square(const Stored *a, size_t i, const double *inverse, bool largest) {
  const Rows *rows = &a->rows;
  if (!rows->starts) {
    const double *row = dense_row(a, i);
    return largest ? MAX_PAIRS(a->cols, pair_squared(AT(row) * AT_OR(inverse, 1)))
                   : SUM_PAIRS(a->cols, pair_squared(AT(row)) * AT_OR(inverse, 1));
  }
  double result = 0;
  for (int32_t k = rows->starts[i]; k < rows->starts[i + 1]; k++) {
    double entry = ((const double *)rows->values)[k];
    double dual = inverse ? entry * inverse[index_at(rows->narrow, rows->indices, k)] : entry;
    result = largest ? max_of(result, dual * dual) : result + entry * dual;
  }
  return result;
}

// The squared norm of every row as a functional on weighted L2 or, with `largest`, on weighted L1.
KERNEL void row_dual_squares(size_t cols, size_t stride, const int32_t *_Nullable starts, bool narrow,
                             const void *_Nullable indices, const double *values, size_t rows,
                             const double *_Nullable inverse_weights, bool largest, double *out) {
  Stored a = {cols, stride, {starts, indices, values, narrow, false}};
  for (size_t i = 0; i < rows; i++) out[i] = dual_square(&a, i, inverse_weights, largest);
}
