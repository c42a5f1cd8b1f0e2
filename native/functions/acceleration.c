// The vector work of accelerated methods. Momentum steps start from y = x + momentum (x - before).
#include "functions/shrink.h"
#include "runtime/parallel.h"

INLINE Pair ahead(Pair now, Pair before, double momentum) { return now + momentum * (now - before); }

HOT void forward(size_t n, double momentum, double step, const double *x, const double *before,
                 const double *gradient, const double *gradient_before, double *out) {
  EACH_PAIR(n, PUT(out, ahead(AT(x), AT(before), momentum) -
                            step * ahead(AT(gradient), AT(gradient_before), momentum)))
}

// out = y - step g, where g is extrapolated from two gradients as y is from two points.
KERNEL void momentum_forward(size_t n, double momentum, double step, const double *x, const double *before,
                             const double *gradient, const double *gradient_before, double *out) {
  parallel_for(n, 4.0 * n, ^(size_t at, size_t count) {
    forward(count, momentum, step, x + at, before + at, gradient + at, gradient_before + at, out + at);
  });
}

// |next - y|^2
KERNEL double momentum_move(size_t n, double momentum, const double *x, const double *before,
                            const double *next) {
  return parallel_sum(n, 3.0 * n, ^(size_t at, size_t count) {
    return SUM_PAIRS(count, pair_squared(AT(next + at) - ahead(AT(x + at), AT(before + at), momentum)));
  });
}

// <y - next, next - x>, which is positive when the momentum points uphill.
KERNEL double momentum_slope(size_t n, double momentum, const double *x, const double *before,
                             const double *next) {
  return parallel_sum(n, 3.0 * n, ^(size_t at, size_t count) {
    return SUM_PAIRS(count, (ahead(AT(x + at), AT(before + at), momentum) - AT(next + at)) *
                                (AT(next + at) - AT(x + at)));
  });
}

HOT void halpern(size_t n, double share, const double *anchor, const double *image, double *state) {
  EACH_PAIR(
      n, PUT(state, ahead(AT(image), AT(state), 1) + share * (AT(anchor) - ahead(AT(image), AT(state), 1))))
}

// Halpern's step on a reflection: state = (1 - share) (2 image - state) + share anchor.
KERNEL void halpern_step(size_t n, double share, const double *anchor, const double *image, double *state) {
  parallel_for(n, 3.0 * n, ^(size_t at, size_t count) {
    halpern(count, share, anchor + at, image + at, state + at);
  });
}
