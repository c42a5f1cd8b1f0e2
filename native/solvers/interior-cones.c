// The interior-point method on the 2-norms of groups: s = (t, u) and z = (w, -y) lie in second-order cones.
// Steps use the scaling W of Nesterov and Todd, "Primal-dual interior-point methods for self-scaled cones".
//
// Group g has the entries members[starts[g]] up to members[starts[g + 1]]. A group with w = 0 takes no part.
#include "runtime/kernel.h"

// W is beta times the hyperbolic rotation that takes (1, 0) to (head, axis).
typedef struct {
  double t, w, dt, dw, beta, head;
} Cone;

#define EACH_CONE for (size_t g = 0; g < count; g++)
#define EACH_MEMBER(...)                                                                                     \
  for (int32_t k = starts[g]; k < starts[g + 1]; k++) {                                                      \
    size_t i = members[k];                                                                                   \
    __VA_ARGS__;                                                                                             \
  }
#define SUM_MEMBERS(...)                                                                                     \
  ({                                                                                                         \
    double sum_ = 0;                                                                                         \
    EACH_MEMBER(sum_ += __VA_ARGS__)                                                                         \
    sum_;                                                                                                    \
  })

KERNEL size_t cones_size(size_t count) { return count * sizeof(Cone) / sizeof(double); }

INLINE double determinant(double head, double squares) {
  return (head - sqrt(squares)) * (head + sqrt(squares));
}

// For y = 0. Returns the sum of the t.
KERNEL double cones_start(size_t count, const double *norms, const double *_Nullable weights, double factor,
                          double mu, double *state) {
  double sum = 0;
  EACH_CONE {
    double w = factor * (weights ? weights[g] : 1),
           t = w > 0 ? norms[g] + max_of(mu / w, 0.25 * norms[g]) : 0;
    ((Cone *)state)[g] = (Cone){t, w, 0, 0, 1, 1};
    sum += t;
  }
  return sum;
}

// Finds W. `coupling` is the derivative of y by a w that all groups share, and the result is minus that of
// the sum of the t. It is NaN if rounding has taken a point out of its cone.
KERNEL double cones_scale(size_t count, const int32_t *starts, const int32_t *members, const double *u,
                          const double *y, double *state, double *axis, double *coupling) {
  double sum = 0;
  EACH_CONE {
    Cone *c = (Cone *)state + g;
    if (c->w == 0) continue;
    double s = sqrt(determinant(c->t, SUM_MEMBERS(u[i] * u[i])));
    double z = sqrt(determinant(c->w, SUM_MEMBERS(y[i] * y[i])));
    double twice = sqrt(2 + 2 * (c->t * c->w - SUM_MEMBERS(u[i] * y[i])) / (s * z));
    EACH_MEMBER(axis[i] = (u[i] / s + y[i] / z) / twice)
    c->head = sqrt(1 + SUM_MEMBERS(axis[i] * axis[i]));
    c->beta = sqrt(s / z);
    double spread = 2 * c->head * c->head - 1;
    EACH_MEMBER(coupling[i] = 2 * c->head * axis[i] / spread)
    sum += c->beta * c->beta / spread;
  }
  return sum;
}

// Multiplies each of `rows` vectors by the derivative of y by u, or by its square root.
KERNEL void cones_weigh(size_t count, const int32_t *starts, const int32_t *members, const double *state,
                        const double *axis, bool is_root, size_t rows, double *vectors, size_t stride) {
  EACH_CONE {
    const Cone *c = (const Cone *)state + g;
    double spread = 2 * c->head * c->head - 1;
    double across = c->w == 0 ? 0 : is_root ? 1 / c->beta : 1 / (c->beta * c->beta);
    double along = is_root ? 1 / sqrt(spread) : 1 / spread,
           removed = 2 / (is_root ? spread + sqrt(spread) : spread);
    for (double *v = vectors; v < vectors + rows * stride; v += stride) {
      if (starts[g + 1] - starts[g] == 1) {
        v[members[starts[g]]] *= across * along;
        continue;
      }
      double part = removed * SUM_MEMBERS(axis[i] * v[i]);
      EACH_MEMBER(v[i] = across * (v[i] - part * axis[i]))
    }
  }
}

// (head, v) is multiplied by W, or by its inverse if `sign` is -1. Returns the new head.
INLINE double rotate(size_t g, const int32_t *starts, const int32_t *members, const Cone *c,
                     const double *axis, double sign, double head, double *v) {
  double factor = sign > 0 ? c->beta : 1 / c->beta, overlap = SUM_MEMBERS(axis[i] * v[i]);
  EACH_MEMBER(v[i] = factor * (v[i] + (sign * head + overlap / (1 + c->head)) * axis[i]))
  return factor * (c->head * head + sign * overlap);
}

// The step (dt, du) for no step in z, towards products of mu. It allows for `second_order` times the
// products of the last step, whose dy it overwrites. Returns the sum of t + dt.
KERNEL double cones_aim(size_t count, const int32_t *starts, const int32_t *members, const double *u,
                        const double *y, const double *axis, double mu, double second_order, double *state,
                        double *du, double *dy, double *point) {
  double sum = 0;
  EACH_CONE {
    Cone *c = (Cone *)state + g;
    if (c->w == 0) continue;
    double z = determinant(c->w, SUM_MEMBERS(y[i] * y[i])), correction = 0;
    if (second_order > 0) {
      EACH_MEMBER(dy[i] = -dy[i], point[i] = -y[i])
      double ds = rotate(g, starts, members, c, axis, -1, c->dt, du);
      double dz = rotate(g, starts, members, c, axis, 1, c->dw, dy);
      double centre = rotate(g, starts, members, c, axis, 1, c->w, point);
      double product = ds * dz + SUM_MEMBERS(du[i] * dy[i]);
      EACH_MEMBER(du[i] = ds * dy[i] + dz * du[i])
      double quotient = (centre * product - SUM_MEMBERS(point[i] * du[i])) / (c->beta * c->beta * z);
      EACH_MEMBER(du[i] = (du[i] - quotient * point[i]) / centre)
      correction = second_order * rotate(g, starts, members, c, axis, 1, quotient, du);
    }
    EACH_MEMBER(du[i] = mu * y[i] / z - u[i] - (second_order > 0 ? second_order * du[i] : 0))
    c->dt = mu * c->w / z - c->t - correction;
    sum += c->t + c->dt;
  }
  return sum;
}

// The inverse of the longest step from (head, v) along (change, dv) that stays in the cone.
INLINE double inverse_length(size_t g, const int32_t *starts, const int32_t *members, double head,
                             const double *v, double change, const double *dv) {
  double size = sqrt(determinant(head, SUM_MEMBERS(v[i] * v[i])));
  double along = (head * change - SUM_MEMBERS(v[i] * dv[i])) / size, share = (along + change) / (head + size);
  return (sqrt(SUM_MEMBERS((dv[i] - share * v[i]) * (dv[i] - share * v[i]))) - along) / size;
}

// Completes the step, where `extra` is what the step in u has beyond the one that was aimed at. Returns the
// inverse of the longest that stays inside.
KERNEL double cones_finish(size_t count, const int32_t *starts, const int32_t *members, const double *u,
                           const double *y, const double *coupling, const double *extra, const double *dy,
                           double dw, double *state, double *du) {
  double most = 0;
  EACH_CONE {
    Cone *c = (Cone *)state + g;
    if (c->w == 0) continue;
    c->dw = dw;
    c->dt += SUM_MEMBERS(coupling[i] * extra[i]) - dw * c->beta * c->beta / (2 * c->head * c->head - 1);
    EACH_MEMBER(du[i] += extra[i])
    most = max_of(most, inverse_length(g, starts, members, c->t, u, c->dt, du));
    most = max_of(most, inverse_length(g, starts, members, c->w, y, dw, dy));
  }
  return most;
}

// The sum of t w after a step of this length.
KERNEL double cones_products(size_t count, const double *state, double length) {
  double sum = 0;
  EACH_CONE {
    const Cone *c = (const Cone *)state + g;
    sum += (c->t + length * c->dt) * (c->w + length * c->dw);
  }
  return sum;
}

KERNEL void cones_move(size_t count, double length, double *state) {
  EACH_CONE {
    Cone *c = (Cone *)state + g;
    c->t += length * c->dt;
    c->w += length * c->dw;
  }
}
