// The exact prox map of total variation on a line, in linear time by dynamic programming: Johnson, "A dynamic
// programming algorithm for the fused lasso and L0-segmentation".
#include "functions/prox-maps.h"
#include "linalg/vector.h"

// Where the derivative of the cost so far, which is piecewise linear, changes by slope * u + offset.
typedef struct {
  double at, slope, offset;
} Knot;

// The solution is constant if no partial sum of y - mean exceeds the step.
static bool solve_flat(size_t n, const double *y, double step, double flow, double *out) {
  double mean = SUM_PAIRS(n, AT(y)) / n;
  for (size_t i = 0; i + 1 < n; i++) {
    flow += y[i] - mean;
    if (fabs(flow) > step) return false;
  }
  fill(n, mean, out);
  return true;
}

// The prox at y with `flow` moved from its last entry to its first.
HOT void solve_line(size_t n, const double *y, double step, double flow, double *work, double *out) {
  if (solve_flat(n, y, step, flow, out)) return;
  double *highest = work;
  Knot *first = (Knot *)(work + n) + n, *last = first - 1;
  for (size_t i = 0; i < n; i++) {
    bool is_end = i + 1 == n;
    double value = y[i] + (i == 0 ? flow : is_end ? -flow : 0), edge = i == 0 ? 0 : step;
    double target = is_end ? 0 : -step, slope = 1, offset = -value - edge;
    for (; first <= last && slope * first->at + offset < target; first++) {
      slope += first->slope;
      offset += first->offset;
    }
    out[i] = (target - offset) / slope;
    if (is_end) break;
    *--first = (Knot){out[i], slope, offset + step};
    slope = 1, offset = -value + edge;
    for (; last > first && slope * last->at + offset > step; last--) {
      slope -= last->slope;
      offset -= last->offset;
    }
    highest[i] = (step - offset) / slope;
    *++last = (Knot){highest[i], -slope, step - offset};
  }
  for (size_t i = n - 1; i-- > 0;) out[i] = min_of(max_of(out[i + 1], out[i]), highest[i]);
}

// On a ring, the flow across the closing edge is at a bound or makes the two ends equal. Their difference
// rises piecewise linearly with the flow, so false position (in its Illinois form) lands on the root.
static void solve_ring(size_t n, const double *y, double step, double *work, double *out) {
  double reach = min_of(step, SUM_PAIRS(n, pair_abs(AT(y) - y[0])));
  double flows[2] = {-reach, reach}, jumps[2];
  for (int side = 0; side < 2; side++) {
    solve_line(n, y, step, flows[side], work, out);
    jumps[side] = out[0] - out[n - 1];
    if (side ? jumps[side] <= 0 : jumps[side] >= 0) return;
  }
  for (int round = 0, before = -1; round < 200; round++) {
    double flow = flows[0] + (flows[1] - flows[0]) * (jumps[0] / (jumps[0] - jumps[1]));
    solve_line(n, y, step, flow, work, out);
    double jump = out[0] - out[n - 1];
    if (jump == 0 || !(flows[0] < flow && flow < flows[1])) return;
    int side = jump > 0;
    if (side == before) jumps[!side] /= 2;
    flows[side] = flow, jumps[side] = jump, before = side;
  }
}

// `work` has 8 n entries. `out` may be y.
KERNEL void variation_line_prox(size_t n, const double *y, double step, bool periodic, double *work,
                                double *out) {
  if (!periodic) return solve_line(n, y, step, 0, work, out);
  copy(n, y, work);
  solve_ring(n, work, step, work + n, out);
}

// The field p with D' p = y - x, if y and x have the same sum. On a ring it is centred, as a dual optimum is.
KERNEL void variation_line_flow(size_t n, const double *y, const double *x, bool periodic, double *p) {
  double flow = 0;
  for (size_t i = 0; i + 1 < n; i++) p[i] = flow += x[i] - y[i];
  p[n - 1] = 0;
  if (!periodic) return;
  double centre = (MAX_PAIRS(n, AT(p)) - MAX_PAIRS(n, -AT(p))) / 2;
  EACH_PAIR(n, PUT(p, AT(p) - centre))
}
