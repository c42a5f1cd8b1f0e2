// Copying the columns of a working set next to each other, so that a sweep reads memory in order.
#include "runtime/kernel.h"

// Columns are short, so a plain loop beats the memcpy of sparse_select_rows.
KERNEL void columns_select(const int32_t *starts, const int32_t *rows, const double *values, size_t count,
                           const int32_t *chosen, int32_t *out_starts, int32_t *out_rows,
                           double *out_values) {
  int32_t next = out_starts[0] = 0;
  for (size_t k = 0; k < count; k++) {
    for (int32_t i = starts[chosen[k]], end = starts[chosen[k] + 1]; i < end; i++, next++)
      out_rows[next] = rows[i], out_values[next] = values[i];
    out_starts[k + 1] = next;
  }
}

// Copies the columns, and ends column j with a zero in row length + j.
KERNEL void columns_extend(size_t count, size_t length, const int32_t *starts, const int32_t *rows,
                           const double *values, int32_t *out_starts, int32_t *out_rows, double *out_values) {
  int32_t next = out_starts[0] = 0;
  for (size_t j = 0; j < count; out_starts[++j] = ++next) {
    for (int32_t i = starts[j]; i < starts[j + 1]; i++, next++)
      out_rows[next] = rows[i], out_values[next] = values[i];
    out_rows[next] = length + j, out_values[next] = 0;
  }
}
