// exp, log and signed powers of vectors. `out` may be x.
#include "functions/elementary.h"
#include "runtime/parallel.h"

HOT void exponential(size_t n, const double *x, double factor, double shift, double *out) {
  EACH_PAIR(n, PUT(out, pair_exp(factor * AT(x) + shift)))
}

// out = exp(factor x + shift)
KERNEL void vector_exp(size_t n, const double *x, double factor, double shift, double *out) {
  parallel_for(n, 8.0 * n, ^(size_t at, size_t count) {
    exponential(count, x + at, factor, shift, out + at);
  });
}

HOT void logarithm(size_t n, const double *x, double *out) { EACH_PAIR(n, PUT(out, pair_log(AT(x)))) }

KERNEL void vector_log(size_t n, const double *x, double *out) {
  parallel_for(n, 8.0 * n, ^(size_t at, size_t count) {
    logarithm(count, x + at, out + at);
  });
}

INLINE Pair signed_root(Pair x) { return pair_select(x < 0, -pair_sqrt(-x), pair_sqrt(x)); }

HOT void signed_power(size_t n, const double *x, double p, double *out) {
  if (p == 0)
    EACH_PAIR(n, PUT(out, pair_select(AT(x) > 0, both(1), pair_select(AT(x) < 0, both(-1), AT(x)))))
  else if (p == 1)
    EACH_PAIR(n, PUT(out, AT(x)))
  else if (p == 2)
    EACH_PAIR(n, PUT(out, AT(x) * pair_abs(AT(x))))
  else if (p == 0.5)
    EACH_PAIR(n, PUT(out, signed_root(AT(x))))
  else
    EACH_PAIR(n, PUT(out, pair_signed_power(AT(x), p)))
}

// out = sign(x) |x|^p
KERNEL void vector_signed_power(size_t n, const double *x, double p, double *out) {
  parallel_for(n, 16.0 * n, ^(size_t at, size_t count) {
    signed_power(count, x + at, p, out + at);
  });
}
