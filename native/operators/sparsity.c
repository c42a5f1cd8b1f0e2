// Kernels for finding and rearranging the entries of sparse matrices with wide indices.
#include "runtime/kernel.h"

// Returns the number of entries that are not zero, and lists them if the arrays are given.
KERNEL size_t dense_compress(size_t rows, size_t cols, const double *a, size_t stride,
                             int32_t *_Nullable starts, int32_t *_Nullable indices,
                             double *_Nullable values) {
  size_t count = 0;
  for (size_t i = 0; i < rows; i++) {
    if (starts) starts[i] = count;
    for (size_t j = 0; j < cols; j++) {
      if (a[i * stride + j] == 0) continue;
      if (starts) indices[count] = j, values[count] = a[i * stride + j];
      count++;
    }
  }
  if (starts) starts[rows] = count;
  return count;
}

// The number that marks the k-th tooth. It is not linear, so that a symmetric stencil cannot pass for one
// entry.
INLINE double tooth_number(double k) { return sqrt(k + 1); }

KERNEL void sparsity_comb(size_t n, size_t period, size_t tooth, bool is_numbered, double *comb) {
  for (size_t j = 0; j < n; j++)
    comb[j] = j % period != tooth ? 0 : is_numbered ? tooth_number(j / period) : 1;
}

// The column of each row's entry, or -1, from the products with both combs. False if some row has several.
KERNEL bool sparsity_decode(size_t rows, size_t cols, size_t period, size_t tooth, double floor,
                            const double *values, const double *places, int32_t *columns) {
  double scale = tooth_number(cols / period);
  for (size_t i = 0; i < rows; i++) {
    columns[i] = -1;
    if (fabs(values[i]) <= floor) {
      if (fabs(places[i]) > 100 * floor * scale) return false;
      continue;
    }
    double ratio = places[i] / values[i], k = rint(ratio * ratio - 1), j = k * period + tooth;
    if (!(k >= 0 && j < cols && fabs(places[i] - tooth_number(k) * values[i]) <= 100 * floor * scale))
      return false;
    columns[i] = j;
  }
  return true;
}

// Compresses what `sparsity_decode` found for each tooth in turn.
KERNEL void sparsity_gather(size_t rows, size_t period, const int32_t *columns, const double *entries,
                            int32_t *starts, int32_t *indices, double *values) {
  size_t count = starts[0] = 0;
  for (size_t i = 0; i < rows; starts[++i] = count)
    for (size_t at = i; at < period * rows; at += rows)
      if (columns[at] >= 0) indices[count] = columns[at], values[count++] = entries[at];
}

// out = the values, each multiplied by its row's factor. `out` may be the values.
KERNEL void sparse_scale_rows(size_t rows, const int32_t *starts, const double *values, const double *factors,
                              double *out) {
  for (size_t i = 0; i < rows; i++)
    for (int32_t k = starts[i]; k < starts[i + 1]; k++) out[k] = factors[i] * values[k];
}
