// Gradient flows on a grid of up to three axes, with no flux through its boundary.
#include "functions/elementary.h"

// Runs the statement for every cell i and its next neighbour j along an axis.
#define EACH_FACE(...)                                                                                       \
  const size_t n = depth * height * width, strides[] = {1, width, width * height, n};                        \
  for (size_t axis = 0; axis < 3; axis++) {                                                                  \
    const size_t stride = strides[axis], block = strides[axis + 1];                                          \
    for (size_t first = 0; first < n && stride < block; first += block)                                      \
      for (size_t i = first, j = first + stride; j < first + block; i++, j++) {                              \
        const double conductance = factor * (mobility[i] + mobility[j]) / 2;                                 \
        __VA_ARGS__;                                                                                         \
      }                                                                                                      \
  }

// out += factor D u, where D is minus the divergence of the mobility times the gradient.
KERNEL void flow_laplacian(size_t depth, size_t height, size_t width, const double *mobility, double factor,
                           const double *u, double *out) {
  EACH_FACE(double flux = conductance * (u[i] - u[j]); out[i] += flux; out[j] -= flux)
}

// Adds factor D to a band in the layout of banded_factor.
KERNEL void flow_band(size_t depth, size_t height, size_t width, const double *mobility, double factor,
                      size_t band_width, double *band) {
  EACH_FACE(double *row = band + (j + 1) * band_width; row[i] -= conductance; row[j] += conductance;
            band[(i + 1) * band_width + i] += conductance)
}

// A phase field u = tanh(v / 2), with its mobility 1 - u^2, the barrier's derivative
// y = low log(1 + u) - high log(1 - u) up to a constant, and dy/dv. Nothing cancels near the bounds.
KERNEL void flow_phase(size_t n, const double *v, double low, double high, double *u, double *mobility,
                       double *y, double *slope) {
  EACH_PAIR(n, {
    Pair t = AT(v), small = pair_exp(-pair_abs(t)), near = small / (1 + small);
    Pair below = pair_select(t < 0, near, 1 - near), above = pair_select(t < 0, 1 - near, near);
    PUT(u, below - above);
    PUT(mobility, 4 * below * above);
    PUT(y, low * pair_min(t, both(0)) + high * pair_max(t, both(0)) + (high - low) * pair_log(1 + small));
    PUT(slope, low * above + high * below);
  })
}

// out = to - from for two phase fields. Near a bound their mobilities have the digits that they lack.
KERNEL void flow_phase_change(size_t n, const double *from, const double *from_mobility, const double *to,
                              const double *to_mobility, double *out) {
  EACH_PAIR(n, {
    Pair sum = AT(to) + AT(from);
    PUT(out,
        pair_select(pair_abs(sum) > 1.5, (AT(from_mobility) - AT(to_mobility)) / sum, AT(to) - AT(from)));
  })
}

// v -= step. A move towards zero may overshoot by far, so it ends there unless it is shorter than 2.
// Returns the largest step, each over 1 + |v|.
KERNEL double flow_advance(size_t n, const double *step, double *v) {
  return MAX_PAIRS(n, ({
                     Pair t = AT(v), move = AT(step), limit = pair_max(pair_abs(t), both(2));
                     Pair inward = pair_min(pair_max(move, -limit), limit);
                     PUT(v, t - pair_select(move * t >= 0, inward, move));
                     pair_abs(move) / (1 + pair_abs(t));
                   }));
}

// The largest move of an entry away from its bound. Only a phase field has an upper bound.
KERNEL double flow_retreat(size_t n, bool is_phase, const double *from, const double *to) {
  if (is_phase) return MAX_PAIRS(n, pair_abs(AT(from)) - pair_abs(AT(to)));
  return MAX_PAIRS(n, AT(to) - AT(from));
}
