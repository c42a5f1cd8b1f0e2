// The Gram matrix of vectors that are rounded to 16 bits, at over twice the speed of the exact one.
// A record is a vector of m doubles, then the size of one integer step, then the integers, padded with zeros.
#include "linalg/vector.h"
#include "runtime/parallel.h"
#include "solvers/rounded.h"

// Nine sums would be one more than V8 keeps in registers.
enum { TILE_ROWS = 4, TILE_COLS = 2 };

// The doubles in a record. The integers begin at a multiple of 16 bytes.
KERNEL size_t rounded_record_length(size_t m) { return round_up(m + 1, 2) + round_up(m, 8) / 4; }

INLINE int16_t *integers_of(size_t m, const double *record) {
  return (int16_t *)(record + round_up(m + 1, 2));
}

HOT void round_record(size_t m, double *record) {
  double norm = sqrt(dot(m, record, record)), inverse = norm > 0 ? 1 / norm : 0;
  int16_t *out = integers_of(m, record);
  size_t i = 0;
  for (; i + 4 <= m; i += 4) {
    v128_t a = rounded_pair(load(record + i) * (UNIT * inverse)),
           b = rounded_pair(load(record + i + 2) * (UNIT * inverse));
    wasm_v128_store64_lane(out + i, wasm_i16x8_shuffle(a, b, 0, 4, 8, 12, 0, 4, 8, 12), 0);
  }
  for (; i < round_up(m, 8); i++) out[i] = i < m ? rounded(record[i] * inverse) : 0;
  record[m] = norm / UNIT;
}

INLINE double integer_sum(v128_t sums) {
  return (double)wasm_i32x4_extract_lane(sums, 0) + wasm_i32x4_extract_lane(sums, 1) +
         wasm_i32x4_extract_lane(sums, 2) + wasm_i32x4_extract_lane(sums, 3);
}

// A tile that reaches past the last record repeats it.
HOT void gram_tile(size_t m, const double *records, size_t last, size_t row, size_t col, double *gram,
                   size_t stride) {
  size_t pitch = rounded_record_length(m);
  const int16_t *left[TILE_ROWS], *right[TILE_COLS];
  v128_t sums[TILE_ROWS][TILE_COLS] = {0};
  for (size_t i = 0; i < TILE_ROWS; i++) left[i] = integers_of(m, records + smaller(row + i, last) * pitch);
  for (size_t j = 0; j < TILE_COLS; j++) right[j] = integers_of(m, records + smaller(col + j, last) * pitch);
  for (size_t k = 0; k < m; k += 8) {
#pragma clang loop unroll(full)
    for (size_t i = 0; i < TILE_ROWS; i++)
#pragma clang loop unroll(full)
      for (size_t j = 0; j < TILE_COLS; j++)
        sums[i][j] = wasm_i32x4_add(
            sums[i][j], wasm_i32x4_dot_i16x8(wasm_v128_load(left[i] + k), wasm_v128_load(right[j] + k)));
  }
#pragma clang loop unroll(full)
  for (size_t i = 0; i < TILE_ROWS; i++)
#pragma clang loop unroll(full)
    for (size_t j = 0; j < TILE_COLS; j++) {
      size_t a = smaller(row + i, last), b = smaller(col + j, last);
      if (b <= a)
        gram[a * stride + b] = integer_sum(sums[i][j]) * records[a * pitch + m] * records[b * pitch + m];
    }
}

// Rounds the records from `first` on, and fills their rows of the Gram matrix up to the diagonal.
KERNEL void rounded_gram(size_t m, size_t first, size_t count, double *records, double *gram, size_t stride) {
  size_t fresh = count - first;
  parallel_for(fresh, 2.0 * fresh * m, ^(size_t at, size_t share) {
    for (size_t i = at; i < at + share; i++)
      round_record(m, records + (first + i) * rounded_record_length(m));
  });
  // The rows of a tile stay in the first cache, and a strip of columns in the second.
  parallel_for((count + TILE_COLS - 1) / TILE_COLS, (double)fresh * count * m / 16,
               ^(size_t at, size_t share) {
                 for (size_t row = first; row < count; row += TILE_ROWS) {
                   size_t end = smaller((at + share) * TILE_COLS, smaller(row + TILE_ROWS, count));
                   for (size_t col = at * TILE_COLS; col < end; col += TILE_COLS)
                     gram_tile(m, records, count - 1, row, col, gram, stride);
                 }
               });
}
