// Pieces of prox maps, for kernels that fuse them.
#pragma once
#include "runtime/simd.h"

INLINE Pair pair_clamp(Pair x, Pair low, Pair high) { return pair_min(pair_max(x, low), high); }
INLINE Pair soft_threshold(Pair x, Pair threshold) { return x - pair_clamp(x, -threshold, threshold); }
INLINE Pair pair_squared(Pair x) { return x * x; }

// Inside EACH_PAIR and its kin: the current elements of an array that may be left out.
#define AT_OR(array, fallback) ((array) ? AT(array) : both(fallback))

// The part from `at` on of an array that may be left out.
INLINE const double *part_from(const double *array, size_t at) { return array ? array + at : NULL; }
