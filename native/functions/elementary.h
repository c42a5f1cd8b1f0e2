// exp, log and powers of pairs, for kernels that fuse them. Errors are in units in the last place (ulp).
#pragma once
#include "runtime/simd.h"

typedef int64_t PairBits __attribute__((vector_size(16)));

// ln 2 in two parts; the first has so few bits that its product with an exponent is exact.
#define LN2_HEAD 0x1.62e42feep-1
#define LN2_TAIL 0x1.a39ef35793c76p-33
// Adding this rounds a small number to an integer, which then stands in the low bits.
#define ROUNDER 0x1.8p52

INLINE Pair power_of_two(Pair rounded) { return (Pair)(((PairBits)rounded + 1023) << 52); }

// Within 1.5 ulp for every x, with gradual underflow.
INLINE Pair pair_exp(Pair x) {
  x = pair_min(pair_max(x, both(-746)), both(710));
  Pair k = (x * M_LOG2E + ROUNDER) - ROUNDER;
  Pair r = (x - k * LN2_HEAD) - k * LN2_TAIL, r2 = r * r, r4 = r2 * r2;
  // Taylor's series to r^13, in short independent chains.
  Pair low = (1. / 2 + r * (1. / 6)) + r2 * (1. / 24 + r * (1. / 120));
  Pair middle = (1. / 720 + r * (1. / 5040)) + r2 * (1. / 40320 + r * (1. / 362880));
  Pair high = (1. / 3628800 + r * (1. / 39916800)) + r2 * (1. / 479001600 + r * (1. / 6227020800));
  Pair value = 1 + (r + r2 * (low + r4 * (middle + r4 * high)));
  // 2^k may lie outside the normal range; its two halves do not.
  Pair half = k * 0.5 + ROUNDER;
  return value * power_of_two(half) * power_of_two((k - (half - ROUNDER)) + ROUNDER);
}

// Within 1.5 ulp for every positive x. Zero gives minus infinity, and a negative number NaN.
INLINE Pair pair_log(Pair x) {
  PairBits is_tiny = x < 0x1p-1022;
  PairBits bits = (PairBits)pair_select(is_tiny, x * 0x1p54, x);
  // x = 2^k (1 + f), with 1 + f between the square roots of 1/2 and 2.
  PairBits exponent = (bits - (PairBits)both(M_SQRT1_2)) & -(1LL << 52);
  Pair f = (Pair)(bits - exponent) - 1;
  Pair k = (Pair)((exponent >> 52) + (is_tiny & -54) + (PairBits)both(ROUNDER)) - ROUNDER;
  // log(1 + f) = 2 artanh(s), by its series to s^21.
  Pair s = f / (2 + f), z = s * s, z2 = z * z, z4 = z2 * z2;
  Pair low = (2. / 3 + z * (2. / 5)) + z2 * (2. / 7 + z * (2. / 9));
  Pair middle = (2. / 11 + z * (2. / 13)) + z2 * (2. / 15 + z * (2. / 17));
  Pair series = z * (low + z4 * (middle + z4 * (2. / 19 + z * (2. / 21))));
  Pair value = k * LN2_HEAD + (f - (s * (f - series) - k * LN2_TAIL));
  Pair special = pair_select(x == 0, both(-INFINITY), pair_select(x < 0, both(NAN), x));
  return pair_select((x > 0) & (x < INFINITY), value, special);
}

// sign(x) |x|^p, within 2 + 3 |p log|x|| ulp. Zero gives zero for every p.
INLINE Pair pair_signed_power(Pair x, double p) {
  Pair magnitude = pair_exp(p * pair_log(pair_abs(x)));
  return pair_select(x == 0, x, pair_select(x < 0, -magnitude, magnitude));
}

// x log(x / y) - x + y, which is y at x = 0.
INLINE Pair pair_divergence(Pair x, Pair y) {
  Pair ratio = x / y;
  // With the rounded ratio in both terms, its error cancels where x is near y.
  Pair value = y * (ratio * pair_log(ratio) - (ratio - 1));
  return pair_select(x <= 0, y, pair_select(y <= 0, both(INFINITY), pair_select(ratio == 0, y, value)));
}
