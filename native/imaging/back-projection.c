// Filtered back-projection: filters along the rays of each view, and interpolating the views at every pixel.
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

enum { GROUP = 4, ROWS_AT_ONCE = 16 };

// Between rays j and j + 1, a view is pieces[j][0] + pieces[j][1] place.
HOT void to_pieces(size_t rays, const double *view, Pair *pieces) {
  for (size_t j = 0; j + 1 < rays; j++) {
    double slope = view[j + 1] - view[j];
    pieces[j] = (Pair){view[j] - j * slope, slope};
  }
}

// Adds `group` views to a row. Places are also kept in fixed point, which spares converting them.
INLINE void add_views(size_t group, size_t width, size_t rays, const Pair *pieces, const double *starts,
                      const double *steps, double *row) {
  int64_t fixed[GROUP], stride[GROUP];
  Pair place[GROUP], step[GROUP];
  for (size_t g = 0; g < group; g++) {
    fixed[g] = (starts[g] + g * rays) * 0x1p32, stride[g] = steps[g] * 0x1p32;
    place[g] = (Pair){1, starts[g]}, step[g] = (Pair){0, steps[g]};
  }
  for (size_t j = 0; j < width; j++) {
    Pair sum = both(-0.0);
    _Pragma("unroll") for (size_t g = 0; g < group; g++) {
      sum += pieces[(uint64_t)fixed[g] >> 32] * place[g];
      fixed[g] += stride[g], place[g] += step[g];
    }
    row[j] += lane_sum(sum);
  }
}

HOT void add_parallel(size_t group, size_t width, size_t rays, const Pair *pieces, const double *directions,
                      double centre, double per_pixel, double up, double *row) {
  double starts[GROUP], steps[GROUP];
  for (size_t g = 0; g < group; g++) {
    steps[g] = directions[2 * g] * per_pixel;
    starts[g] = centre + up * directions[2 * g + 1] * per_pixel - (width - 1) / 2.0 * steps[g];
  }
  if (group == GROUP) return add_views(GROUP, width, rays, pieces, starts, steps, row);
  for (size_t g = 0; g < group; g++) add_views(1, width, rays, pieces + g * rays, starts + g, steps + g, row);
}

HOT void add_fan(size_t width, size_t rays, const Pair *pieces, const double *direction, double centre,
                 double per_pixel, double source, double up, double *row) {
  double c = direction[0], s = direction[1], last = rays - 2.0;
  for (size_t j = 0; j < width; j++) {
    double right = j - (width - 1) / 2.0, zoom = source / (source - right * s + up * c);
    double place = centre + (right * c + up * s) * zoom * per_pixel;
    if (!(place >= 0 && place <= last)) continue;
    Pair piece = pieces[(int32_t)place];
    row[j] += (piece[0] + piece[1] * place) * zoom * zoom;
  }
}

// out += the views, interpolated at each pixel. A source at infinity gives parallel beams, whose views must
// reach a ray beyond every pixel. `pieces` is work space for twice as many values as the views have.
KERNEL void interpolate_views(size_t height, size_t width, size_t views, size_t rays,
                              const double *directions, double centre, double per_pixel, double source,
                              const double *filtered, double *out, double *pieces) {
  for (size_t v = 0; v < views; v++) to_pieces(rays, filtered + v * rays, (Pair *)pieces + v * rays);
  parallel_for(height, 2.0 * height * width * views, ^(size_t at, size_t count) {
    size_t group = source == INFINITY ? GROUP : 1;
    for (size_t top = at; top < at + count; top += ROWS_AT_ONCE)
      for (size_t v = 0; v < views; v += group)
        for (size_t i = top; i < smaller(top + ROWS_AT_ONCE, at + count); i++) {
          const Pair *first = (const Pair *)pieces + v * rays;
          double up = (height - 1) / 2.0 - i, *row = out + i * width;
          if (group == 1)
            add_fan(width, rays, first, directions + 2 * v, centre, per_pixel, source, up, row);
          else
            add_parallel(smaller(GROUP, views - v), width, rays, first, directions + 2 * v, centre, per_pixel,
                         up, row);
        }
  });
}
