// Entries of mirror maps, for kernels that fuse them.
#pragma once
#include "functions/elementary.h"
#include "functions/shrink.h"

// The point of [lower, upper] with this logit, measured from the nearer bound.
INLINE Pair pair_logistic(Pair logit, Pair lower, Pair upper) {
  Pair small = pair_exp(-pair_abs(logit)), offset = (upper - lower) * (small / (1 + small));
  return pair_select(logit > 0, upper - offset, lower + offset);
}
