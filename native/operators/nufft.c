// Between a periodic complex grid of three axes and scattered points, through the window exp(beta (sqrt(1 -
// z^2) - 1)) of Barnett, Magland and af Klinteberg. Grids of fewer axes have leading lengths of one.
#include "linalg/vector.h"
#include "runtime/parallel.h"

INLINE double window(double beta, double z) { return exp(beta * (sqrt(max_of(0, 1 - z * z)) - 1)); }

// For one axis of `length` cells and n pixels: the first cell of each point, and the weights of its `taps`
// cells. Their signs alternate, because the image lies in the middle of the grid.
KERNEL void nufft_weights(size_t count, size_t axes, size_t axis, const double *points, size_t n,
                          size_t length, size_t taps, double beta, int32_t *firsts, double *weights) {
  parallel_for(count, 20.0 * count * taps, ^(size_t at, size_t some) {
    for (size_t k = at * axes + axis; k < (at + some) * axes; k += axes) {
      double place = fmod(points[k], n) * length / n;
      int32_t first = ceil(place - taps / 2.0), period = length;
      for (int32_t t = 0; t < (int32_t)taps; t++)
        weights[k * taps + t] = ((first + t) & 1 ? -1 : 1) * window(beta, (first + t - place) * 2 / taps);
      firsts[k] = (first % period + period) % period;
    }
  });
}

// One over the window's transform at each of the n pixels of an axis.
KERNEL void nufft_corrections(size_t n, size_t length, size_t taps, double beta, double *out) {
  // With z = sin(a), the midpoint rule converges as fast as the window falls.
  enum { NODES = 48 };
  double z[NODES], weight[NODES];
  for (size_t i = 0; i < NODES; i++) {
    double a = (i + 0.5) * M_PI_2 / NODES;
    z[i] = sin(a), weight[i] = window(beta, z[i]) * cos(a) * taps * M_PI_2 / NODES;
  }
  for (size_t j = 0; j < n; j++) {
    double frequency = M_PI * taps * ((double)j - n / 2) / length, sum = 0;
    for (size_t i = 0; i < NODES; i++) sum += weight[i] * cos(frequency * z[i]);
    out[j] = 1 / sum;
  }
}

HOT void scale_line(size_t n, double factor, const double *_Nullable gains, const double *in, double *out) {
  for (size_t j = 0; j < n; j++) store(out + 2 * j, load(in + 2 * j) * (gains ? factor * gains[j] : factor));
}

// Copies a complex image into a grid, from cell `corner` on, or with `back` out of it. `gains` lists a factor
// for every index of each axis in turn.
KERNEL void nufft_embed(bool back, size_t depth, size_t height, size_t width, size_t grid_height,
                        size_t grid_width, size_t corner, const double *_Nullable gains, double *image,
                        double *grid) {
  parallel_for(depth * height, 4.0 * depth * height * width, ^(size_t at, size_t count) {
    for (size_t line = at; line < at + count; line++) {
      size_t i = line / height, j = line % height;
      double *pixels = image + 2 * line * width,
             *cells = grid + 2 * (corner + (i * grid_height + j) * grid_width);
      scale_line(width, gains ? gains[i] * gains[depth + j] : 1, gains ? gains + depth + height : NULL,
                 back ? cells : pixels, back ? pixels : cells);
    }
  });
}

typedef struct {
  size_t axes, depth, height, width, taps;
  const int32_t *firsts;
  const double *weights;
} Stencils;

// The cells of one point along one axis of the grid.
typedef struct {
  size_t first, taps;
  const double *weights;
} Reach;

INLINE Reach reach_of(Stencils s, size_t point, size_t axis) {
  static const double one = 1;
  if (axis + s.axes < 3) return (Reach){0, 1, &one};
  size_t k = point * s.axes + axis + s.axes - 3;
  return (Reach){s.firsts[k], s.taps, s.weights + k * s.taps};
}

INLINE size_t wrapped(size_t cell, size_t length) { return cell < length ? cell : cell - length; }

INLINE Pair read_line(Reach r, size_t width, const Pair *line) {
  Pair sum = both(0);
  if (r.first + r.taps <= width)
    for (size_t t = 0; t < r.taps; t++) sum += load_both(r.weights + t) * line[r.first + t];
  else
    for (size_t t = 0; t < r.taps; t++) sum += r.weights[t] * line[wrapped(r.first + t, width)];
  return sum;
}

INLINE void add_to_line(Reach r, size_t width, Pair value, Pair *line) {
  if (r.first + r.taps <= width)
    for (size_t t = 0; t < r.taps; t++) line[r.first + t] += load_both(r.weights + t) * value;
  else
    for (size_t t = 0; t < r.taps; t++) line[wrapped(r.first + t, width)] += r.weights[t] * value;
}

INLINE void gather(Stencils s, size_t from, size_t to, const Pair *grid, Pair *out) {
  for (size_t k = from; k < to; k++) {
    Reach a = reach_of(s, k, 0), b = reach_of(s, k, 1), c = reach_of(s, k, 2);
    Pair sum = both(0);
    for (size_t i = 0; i < a.taps; i++)
      for (size_t j = 0; j < b.taps; j++) {
        size_t line = wrapped(a.first + i, s.depth) * s.height + wrapped(b.first + j, s.height);
        sum += a.weights[i] * b.weights[j] * read_line(c, s.width, grid + line * s.width);
      }
    out[k] = sum;
  }
}

// Only the lines from `top` up to `bottom` are written.
INLINE void spread(Stencils s, size_t from, size_t to, size_t top, size_t bottom, const Pair *y, Pair *grid) {
  size_t step = s.axes == 3 ? s.height : 1, lines = s.depth * s.height;
  for (size_t k = from; k < to; k++) {
    Reach a = reach_of(s, k, 0), b = reach_of(s, k, 1), c = reach_of(s, k, 2);
    size_t first = (s.axes == 3 ? a : b).first * step, end = first + s.taps * step;
    if (end <= top || (first >= bottom && end <= lines + top)) continue;
    for (size_t i = 0; i < a.taps; i++)
      for (size_t j = 0; j < b.taps; j++) {
        size_t line = wrapped(a.first + i, s.depth) * s.height + wrapped(b.first + j, s.height);
        if (line >= top && line < bottom)
          add_to_line(c, s.width, a.weights[i] * b.weights[j] * y[k], grid + line * s.width);
      }
  }
}

// The usual numbers of taps are constants, so that their loops unroll.
#define WITH_TAPS(n, function, s, ...)                                                                       \
  case n:                                                                                                    \
    return function((Stencils){s->axes, s->depth, s->height, s->width, n, s->firsts, s->weights},            \
                    __VA_ARGS__);
#define UNROLLED(function, s, ...)                                                                           \
  switch (s->taps) {                                                                                         \
    WITH_TAPS(5, function, s, __VA_ARGS__)                                                                   \
    WITH_TAPS(6, function, s, __VA_ARGS__)                                                                   \
    WITH_TAPS(8, function, s, __VA_ARGS__)                                                                   \
  default:                                                                                                   \
    return function(*s, __VA_ARGS__);                                                                        \
  }

HOT void gather_some(const Stencils *s, size_t from, size_t to, const Pair *grid,
                     Pair *out){UNROLLED(gather, s, from, to, grid, out)}

HOT void spread_some(const Stencils *s, size_t from, size_t to, size_t top, size_t bottom, const Pair *y,
                     Pair *grid) {
  UNROLLED(spread, s, from, to, top, bottom, y, grid)
}

enum { POINTS_AT_ONCE = 1024, MOST_SLABS = 8 };

// out = the grid at the points.
KERNEL void nufft_gather(size_t axes, size_t depth, size_t height, size_t width, size_t taps, size_t count,
                         const int32_t *firsts, const double *weights, const double *grid, double *out) {
  Stencils s = {axes, depth, height, width, taps, firsts, weights};
  parallel_for(count, 2 * count * pow(taps, axes), ^(size_t at, size_t some) {
    for (size_t k = at; k < at + some; k += POINTS_AT_ONCE)
      gather_some(&s, k, smaller(k + POINTS_AT_ONCE, at + some), (const Pair *)grid, (Pair *)out);
  });
}

// grid += the adjoint of that, applied to y. A cell takes its points in order, however the grid is cut.
KERNEL void nufft_spread(size_t axes, size_t depth, size_t height, size_t width, size_t taps, size_t count,
                         const int32_t *firsts, const double *weights, const double *y, double *grid) {
  Stencils s = {axes, depth, height, width, taps, firsts, weights};
  size_t lines = depth * height, slabs = smaller(smaller(MOST_SLABS, thread_count()), lines);
  parallel_chunks(slabs, 2 * count * pow(taps, axes), ^(size_t slab) {
    for (size_t k = 0; k < count; k += POINTS_AT_ONCE)
      spread_some(&s, k, smaller(k + POINTS_AT_ONCE, count), lines * slab / slabs, lines * (slab + 1) / slabs,
                  (const Pair *)y, (Pair *)grid);
  });
}

// out = exp(2 pi i point . shift) for every point.
KERNEL void nufft_phases(size_t count, size_t axes, const double *points, const double *shift, double *out) {
  for (size_t k = 0; k < count; k++) {
    double turns = dot(axes, points + k * axes, shift), angle = 2 * M_PI * (turns - rint(turns));
    out[2 * k] = cos(angle), out[2 * k + 1] = sin(angle);
  }
}
