// Transforms of a few values, in place. `turn` makes `quarter` a multiplication by i or by -i, and so sets
// the direction.
#pragma once
#include "runtime/simd.h"

enum { MOST_RADIX = 127 };

// Where the radix is not a constant, the loop stays.
#pragma clang diagnostic ignored "-Wpass-failed"
#define UNROLLED _Pragma("clang loop unroll(full)")

INLINE Pair quarter(Pair z, Pair turn) { return (Pair)wasm_v128_xor((v128_t)swapped(z), (v128_t)turn); }

// z turned by the angle whose cosine and sine are at `root`.
INLINE Pair rotated(Pair z, const double *root, Pair turn) {
  return load_both(root) * z + load_both(root + 1) * quarter(z, turn);
}

INLINE void four_points(Pair *z, size_t step, Pair turn) {
  Pair sum = z[0] + z[2 * step], difference = z[0] - z[2 * step];
  Pair odd_sum = z[step] + z[3 * step], odd_difference = quarter(z[step] - z[3 * step], turn);
  z[0] = sum + odd_sum, z[step] = difference + odd_difference;
  z[2 * step] = sum - odd_sum, z[3 * step] = difference - odd_difference;
}

// z times the k-th of the sixteen roots of unity. `roots` are those of `radix`.
INLINE Pair by_sixteenths(Pair z, size_t k, size_t radix, const double *roots, Pair turn) {
  Pair diagonal = load_both(roots + radix / 4);
  if (k == 0) return z;
  if (k == 2) return diagonal * (z + quarter(z, turn));
  if (k == 4) return quarter(z, turn);
  if (k == 6) return diagonal * (quarter(z, turn) - z);
  return rotated(z, roots + 2 * k, turn);
}

// Transforms the `radix` values that are `step` apart from `in`, and stores them in a row. For 2, 4, 8 or 16.
INLINE void even_points(size_t radix, const double *roots, Pair turn, const double *in, size_t step,
                        double *out) {
  if (radix == 2) return store(out, load(in) + load(in + step)), store(out + 2, load(in) - load(in + step));
  Pair z[16];
  size_t columns = radix / 4;
  UNROLLED for (size_t j = 0; j < 4; j++) {
    if (j >= columns) break;
    UNROLLED for (size_t i = 0; i < 4; i++) z[j + columns * i] = load(in + (j + columns * i) * step);
    four_points(z + j, columns, turn);
  }
  UNROLLED for (size_t i = 0; i < 4; i++) {
    Pair row[4];
    UNROLLED for (size_t j = 0; j < 4; j++) if (j < columns) row[j] =
        by_sixteenths(z[j + columns * i], i * j * 16 / radix, radix, roots, turn);
    if (columns == 4) four_points(row, 1, turn);
    if (columns == 2) row[2] = row[0] - row[1], row[0] += row[1], row[1] = row[2];
    UNROLLED for (size_t j = 0; j < 4; j++) if (j < columns) store(out + 2 * (i + 4 * j), row[j]);
  }
}

// The same for an odd radix, from opposite pairs. Input q is first turned by twiddle q - 1, if there are any.
// The results are `out_step` apart, and may replace the inputs.
INLINE void odd_points(size_t radix, const double *roots, Pair turn, const double *twiddles, const double *in,
                       size_t step, double *out, size_t out_step, Pair *sums, Pair *differences) {
  size_t half = radix / 2;
  Pair first = load(in), total = first;
  UNROLLED for (size_t q = 1; q <= half; q++) {
    Pair low = load(in + q * step), high = load(in + (radix - q) * step);
    if (twiddles)
      low = rotated(low, twiddles + 2 * (q - 1), turn),
      high = rotated(high, twiddles + 2 * (radix - q - 1), turn);
    total += sums[q - 1] = low + high;
    differences[q - 1] = quarter(low - high, turn);
  }
  store(out, total);
  UNROLLED for (size_t p = 1; p <= half; p++) {
    Pair even = first + load_both(roots + 2 * p) * sums[0],
         odd = load_both(roots + 2 * p + 1) * differences[0];
    UNROLLED for (size_t q = 1, k = p; q < half; q++) {
      k += p, k -= k >= radix ? radix : 0;
      even += load_both(roots + 2 * k) * sums[q];
      odd += load_both(roots + 2 * k + 1) * differences[q];
    }
    store(out + p * out_step, even + odd);
    store(out + (radix - p) * out_step, even - odd);
  }
}
