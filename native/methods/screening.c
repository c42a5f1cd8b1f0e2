// A 16-bit copy of a matrix with unit columns, for ruling out columns at a quarter of the memory traffic.
// It is stored in panels of columns, in which entries of two neighbouring rows lie side by side. Zeros fill
// the last panel and the last pair of rows.
#include "runtime/parallel.h"
#include "solvers/rounded.h"

// The sums of a panel stay in registers.
enum { PANEL = 32 };

KERNEL size_t screen_length(size_t rows, size_t cols) { return round_up(rows, 2) * round_up(cols, PANEL); }

// Two rows, into their place in every panel. The second may be missing.
HOT void pack_rows(size_t cols, size_t height, const double *first, const double *second,
                   const double *factors, int16_t *out) {
  for (size_t left = 0; left < cols; left += PANEL, out += PANEL * height) {
    size_t j = 0, count = smaller(PANEL, cols - left);
    for (; second && j + 2 <= count; j += 2) {
      Pair factor = UNIT * load(factors + left + j);
      v128_t a = rounded_pair(load(first + left + j) * factor),
             b = rounded_pair(load(second + left + j) * factor);
      wasm_v128_store64_lane(out + 2 * j, wasm_i16x8_shuffle(a, b, 0, 8, 4, 12, 0, 8, 4, 12), 0);
    }
    for (; j < PANEL; j++) {
      out[2 * j] = j < count ? rounded(first[left + j] * factors[left + j]) : 0;
      out[2 * j + 1] = second && j < count ? rounded(second[left + j] * factors[left + j]) : 0;
    }
  }
}

KERNEL void screen_pack(size_t rows, size_t cols, const double *a, size_t stride, const double *inverse_norms,
                        int16_t *out) {
  size_t height = round_up(rows, 2);
  parallel_for(height / 2, (double)rows * cols, ^(size_t at, size_t count) {
    for (size_t i = 2 * at; i < 2 * (at + count); i += 2)
      pack_rows(cols, height, a + i * stride, i + 1 < rows ? a + (i + 1) * stride : NULL, inverse_norms,
                out + i * PANEL);
  });
}

HOT void panel_products(size_t height, const int16_t *entries, const int16_t *y, int32_t *out) {
  v128_t sums[PANEL / 4] = {0};
  for (const int16_t *end = y + height; y < end; y += 2, entries += 2 * PANEL) {
    v128_t weights = wasm_v128_load32_splat(y);
#pragma clang loop unroll(full)
    for (size_t k = 0; k < PANEL / 4; k++)
      sums[k] = wasm_i32x4_add(sums[k], wasm_i32x4_dot_i16x8(wasm_v128_load(entries + 8 * k), weights));
  }
#pragma clang loop unroll(full)
  for (size_t k = 0; k < PANEL / 4; k++) wasm_v128_store(out + 4 * k, sums[k]);
}

// Lists in order every column whose product with y / norm could be the largest in magnitude, and returns
// their number. `list` has room for the padded columns, and `packed_y` for the padded rows.
KERNEL size_t screen_candidates(size_t rows, size_t cols, const int16_t *entries, const double *y,
                                double norm, int16_t *packed_y, int32_t *list) {
  size_t height = round_up(rows, 2), width = round_up(cols, PANEL), count = 0;
  for (size_t i = 0; i < height; i++) packed_y[i] = i < rows ? rounded(y[i] / norm) : 0;
  parallel_for(width / PANEL, rows * (cols / 4.0), ^(size_t at, size_t panels) {
    for (size_t left = PANEL * at; left < PANEL * (at + panels); left += PANEL)
      panel_products(height, entries + left * height, packed_y, list + left);
  });
  int32_t top = 0;
  for (size_t j = 0; j < width; j++) top = __builtin_abs(list[j]) > top ? __builtin_abs(list[j]) : top;
  // Rounding moves each vector by at most sqrt(rows) / 2.
  double error = UNIT * sqrt(rows) + rows / 4.0 + 1;
  for (size_t j = 0; j < cols; j++)
    if (__builtin_abs(list[j]) >= top - 2 * error) list[count++] = j;
  return count;
}
