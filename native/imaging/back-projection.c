// Filtered back-projection: filters along the rays of each view, and interpolating the views at every pixel.
#include "backend/quad.h"
#include "fft/line.h"
#include "fft/spectrum.h"
#include "linalg/vector.h"
#include "runtime/parallel.h"

INLINE size_t filter_slot(const LinePlan *plan) { return 2 * plan->n + 2 + round_up(plan->work, 2); }

// How many doubles of scratch `filter_views` takes.
KERNEL double filter_views_scratch(const LinePlan *plan) {
  return (double)filter_slot(plan) * thread_count();
}

// Each view is put `lead` places into a line of zeros, and its ends fall to zero over `fade` more places. The
// line is filtered by real gains, unnormalised, and its first `kept` values are written.
KERNEL void filter_views(const LinePlan *plan, size_t views, size_t rays, size_t lead, size_t fade,
                         size_t kept, const double *gains, const double *x, double *out, double *scratch) {
  size_t n = plan->n;
  parallel_for(views, 16.0 * views * n, ^(size_t at, size_t count) {
    double *line = scratch + filter_slot(plan) * thread_index(), *spectrum = line + n,
           *work = spectrum + n + 2;
    for (size_t v = at; v < at + count; v++) {
      const double *view = x + v * rays;
      fill(n, 0, line);
      copy(rays, view, line + lead);
      for (size_t k = 1; k <= fade; k++) {
        double t = (double)k / fade, share = 1 - t * t * (3 - 2 * t);
        line[lead - k] = share * view[0], line[lead + rays - 1 + k] = share * view[rays - 1];
      }
      real_line_forward(plan, line, spectrum, work);
      apply_gains(n / 2 + 1, REAL_GAINS, gains, 1, spectrum, spectrum);
      real_line_inverse(plan, spectrum, line, work);
      copy(kept, line, out + v * kept);
    }
  });
}

// Rises smoothly from the ends of an arc, and is zero outside it.
INLINE double arc_window(double angle, double arc, double taper) {
  angle -= 2 * M_PI * floor(angle / (2 * M_PI));
  double t = max_of(0, min_of(1, min_of(angle, arc - angle) / taper));
  return t * t * (3 - 2 * t);
}

// The weight of each ray of a fan: its view's share of the circle, its obliquity, and its part of a line that
// is measured twice. `angles` count from the start of the arc, in radians; `slope` is the tangent of a ray's
// angle, per ray.
KERNEL void fan_weights(size_t views, size_t rays, double centre, double slope, double arc, double taper,
                        const double *angles, const double *shares, double *out) {
  for (size_t d = 0; d < rays; d++) {
    double tilt = atan((d - centre) * slope), obliquity = cos(tilt);
    for (size_t v = 0; v < views; v++) {
      double own = 1, opposite = 1;
      if (taper > 0)
        own = arc_window(angles[v], arc, taper),
        opposite = arc_window(angles[v] + M_PI - 2 * tilt, arc, taper);
      out[v * rays + d] = shares[v] * obliquity * (opposite > 0 ? own / (own + opposite) : 1);
    }
  }
}

// A tile of pixels sees few enough rays of each view for them to stay in the cache.
enum { TILE_HEIGHT = 32, TILE_WIDTH = 128 };

// Its first pixel is `right` and `up` from the axis.
typedef struct {
  size_t height, width, pitch;
  double right, up, *pixels;
} Tile;

// Where the views are, as seen from the pixels.
typedef struct {
  size_t rays;
  double centre, per_pixel, source;
} Beam;

// In single precision, four pixels take one pass. The error is far below that of interpolating.
typedef int32_t Indices __attribute__((vector_size(16)));

// Each ray's value, and the rise to the next.
HOT void to_pieces(size_t rays, double factor, const double *view, float *pieces) {
  for (size_t j = 0; j < rays; j++)
    pieces[2 * j] = factor * view[j], pieces[2 * j + 1] = j + 1 < rays ? factor * (view[j + 1] - view[j]) : 0;
}

INLINE Quad interpolate(const float *pieces, Quad places) {
  // Adding this rounds to an integer, and leaves it in the low bits. Places are half a ray short, so that it
  // floors.
  const float rounder = 0x1.8p23f;
  Quad rounded = places + rounder, share = places - (rounded - rounder) + 0.5f;
  Indices at = ((Indices)rounded << 10) >> 7;
  const char *bytes = (const char *)pieces;
  v128_t a = wasm_v128_load64_lane(bytes + at[1], wasm_v128_load64_zero(bytes + at[0]), 1);
  v128_t b = wasm_v128_load64_lane(bytes + at[3], wasm_v128_load64_zero(bytes + at[2]), 1);
  return (Quad)wasm_i32x4_shuffle(a, b, 0, 2, 4, 6) + share * (Quad)wasm_i32x4_shuffle(a, b, 1, 3, 5, 7);
}

HOT void add_parallel(const Tile *tile, const Beam *beam, const double *direction, const float *pieces,
                      Quad *sums) {
  double across = direction[0] * beam->per_pixel, down = -direction[1] * beam->per_pixel;
  double corner = beam->centre + tile->right * across - tile->up * down - 0.5;
  // Places count from the tile's own ray, which keeps them small.
  int32_t first = corner;
  size_t quads = (tile->width + 3) / 4;
  pieces += 2 * first;
  for (size_t j = 0; j < quads; j++) {
    Quad places = (float)(corner - first + 4 * j * across) + (Quad){0, 1, 2, 3} * (float)across;
    Quad *column = sums + j * TILE_HEIGHT;
    for (size_t i = 0; i < tile->height; i++, places += (float)down) column[i] += interpolate(pieces, places);
  }
}

HOT void add_fan(const Tile *tile, const Beam *beam, const double *direction, const float *pieces,
                 Quad *sums) {
  float c = direction[0], s = direction[1], source = beam->source, per_pixel = beam->per_pixel;
  float centre = beam->centre - 0.5, last = beam->rays - 2.0;
  for (size_t j = 0; 4 * j < tile->width; j++) {
    Quad right = (float)(tile->right + 4 * j) + (Quad){0, 1, 2, 3};
    for (size_t i = 0; i < tile->height; i++) {
      float up = tile->up - i;
      Quad zoom = source / (source + up * c - right * s),
           places = centre + (right * c + up * s) * zoom * per_pixel;
      Indices seen = (places >= 0) & (places <= last);
      Quad values = interpolate(pieces, (Quad)((Indices)places & seen)) * zoom * zoom;
      sums[j * TILE_HEIGHT + i] += (Quad)((Indices)values & seen);
    }
  }
}

HOT void write_tile(const Tile *tile, double size, const Quad *sums) {
  for (size_t i = 0; i < tile->height; i++)
    for (size_t j = 0; j < tile->width; j++)
      tile->pixels[i * tile->pitch + j] = size * ((const float *)(sums + j / 4 * TILE_HEIGHT + i))[j % 4];
}

// out = the sum of the views, interpolated at each pixel. A source at infinity gives parallel beams, whose
// views must reach four pixels and two rays beyond the picture. No value of theirs is above `size`. `pieces`
// is as long as they are.
KERNEL void interpolate_views(size_t height, size_t width, size_t views, size_t rays,
                              const double *directions, double centre, double per_pixel, double source,
                              double size, const double *filtered, double *out, double *pieces) {
  for (size_t v = 0; v < views; v++)
    to_pieces(rays, 1 / size, filtered + v * rays, (float *)(pieces + v * rays));
  Beam beam = {rays, centre, per_pixel, source};
  size_t columns = (width + TILE_WIDTH - 1) / TILE_WIDTH, rows = (height + TILE_HEIGHT - 1) / TILE_HEIGHT;
  parallel_for(rows * columns, 2.0 * height * width * views, ^(size_t at, size_t count) {
    for (size_t k = at; k < at + count; k++) {
      size_t top = k / columns * TILE_HEIGHT, left = k % columns * TILE_WIDTH;
      Tile tile = {
          smaller(TILE_HEIGHT, height - top), smaller(TILE_WIDTH, width - left), width,
          left - (width - 1) / 2.0,           (height - 1) / 2.0 - top,          out + top * width + left};
      Quad sums[TILE_HEIGHT * TILE_WIDTH / 4] = {0};
      for (size_t v = 0; v < views; v++)
        (source == INFINITY ? add_parallel : add_fan)(&tile, &beam, directions + 2 * v,
                                                      (float *)(pieces + v * rays), sums);
      write_tile(&tile, size, sums);
    }
  });
}
