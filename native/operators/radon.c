// Parallel and fan beams. A view is traced across the rows of the image, or across its columns if its rays
// are nearer the horizontal. In each such line a ray then meets at most two pixels, and shares its length
// between them. Projection, back-projection and the matrix all take the shares from `cross`, so they agree.
#include "linalg/vector.h"
#include "runtime/parallel.h"

// Ray d crosses line i at origin + i per_line + d per_ray, where pixel j + 1 begins at j.
typedef struct {
  double across_columns, origin, per_line, per_ray;
  // How fast the share moves from one pixel to the next, and the length of a ray in one line.
  double sharpness, length;
} View;

// Zeros at each end of a line, which take what falls outside.
enum { MARGIN = 2 };

// For two rays: the first pixel that each meets, and the share of the next.
typedef struct {
  int32_t pixel[2];
  Pair share;
} Crossing;

INLINE Crossing cross(double start, double per_ray, double sharpness, Pair rays) {
  // Adding this rounds to an integer, and leaves it in the low bits.
  const double rounder = 0x1.8p52;
  Pair place = start + rays * per_ray, rounded = place + rounder;
  Pair share = (place - (rounded - rounder)) * sharpness + 0.5;
  return (Crossing){
      {wasm_i32x4_extract_lane((v128_t)rounded, 0), wasm_i32x4_extract_lane((v128_t)rounded, 2)},
      pair_min(both(1), pair_max(both(0), share))};
}

INLINE double line_start(const View *view, size_t line) { return view->origin + line * view->per_line; }

// The rays from *first up to the result meet a line of n pixels.
INLINE size_t rays_through(double start, double per_ray, size_t n, size_t rays, size_t *first) {
  double a = (-1.5 - start) / per_ray, b = (n - 0.5 - start) / per_ray;
  *first = min_of(rays, max_of(0, ceil(min_of(a, b))));
  return min_of(rays, max_of(0, floor(max_of(a, b)) + 1));
}

INLINE Pair sample(bool squared, Crossing c, const double *pixels) {
  Pair a = load(pixels + c.pixel[0]), b = load(pixels + c.pixel[1]);
  Pair first = {a[0], b[0]}, second = {a[1], b[1]};
  if (squared) return (1 - c.share) * (1 - c.share) * first + c.share * c.share * second;
  return first + c.share * (second - first);
}

INLINE void project(bool squared, View view, size_t line, size_t n, const double *pixels, size_t rays,
                    double *out) {
  double start = line_start(&view, line);
  size_t d, end = rays_through(start, view.per_ray, n, rays, &d);
  Pair ray = {d, d + 1};
  for (; d + 2 <= end; d += 2, ray += 2)
    store(out + d, load(out + d) + sample(squared, cross(start, view.per_ray, view.sharpness, ray), pixels));
  if (d < end) out[d] += sample(squared, cross(start, view.per_ray, view.sharpness, both(d)), pixels)[0];
}

HOT void project_line(bool squared, const View *view, size_t line, size_t n, const double *pixels,
                      size_t rays, double *out) {
  squared ? project(true, *view, line, n, pixels, rays, out)
          : project(false, *view, line, n, pixels, rays, out);
}

// Pair j of `sums` collects for pixels j and j + 1, because stores that half overlap would stall.
INLINE void deposit(bool squared, Crossing c, Pair values, Pair *sums) {
  Pair second = c.share * values, first = values - second;
  if (squared) first *= 1 - c.share, second *= c.share;
  sums[c.pixel[0]] += (Pair){first[0], second[0]};
  sums[c.pixel[1]] += (Pair){first[1], second[1]};
}

INLINE void smear(bool squared, View view, size_t line, size_t n, size_t rays, const double *y, Pair *sums) {
  double start = line_start(&view, line), length = squared ? view.length * view.length : view.length;
  size_t d, end = rays_through(start, view.per_ray, n, rays, &d);
  Pair ray = {d, d + 1};
  for (; d + 2 <= end; d += 2, ray += 2)
    deposit(squared, cross(start, view.per_ray, view.sharpness, ray), length * load(y + d), sums);
  if (d < end)
    deposit(squared, cross(start, view.per_ray, view.sharpness, both(d)), (Pair){length * y[d], 0}, sums);
}

HOT void smear_line(bool squared, const View *view, size_t line, size_t n, size_t rays, const double *y,
                    Pair *sums) {
  squared ? smear(true, *view, line, n, rays, y, sums) : smear(false, *view, line, n, rays, y, sums);
}

// The image as rows or as columns.
typedef struct {
  size_t count, n, line_step, pixel_step;
} Lines;

INLINE Lines lines_of(size_t height, size_t width, bool columns) {
  return columns ? (Lines){width, height, 1, width} : (Lines){height, width, width, 1};
}

INLINE size_t pitch_of(Lines lines) { return lines.n + 2 * MARGIN; }

HOT void copy_line(Lines lines, size_t line, const double *x, double *out) {
  for (size_t j = 0; j < MARGIN; j++) out[j] = out[MARGIN + lines.n + j] = 0;
  for (size_t j = 0; j < lines.n; j++) out[MARGIN + j] = x[line * lines.line_step + j * lines.pixel_step];
}

static void copy_lines(Lines lines, const double *x, double *out) {
  parallel_for(lines.count, 2.0 * lines.count * lines.n, ^(size_t at, size_t count) {
    for (size_t i = at; i < at + count; i++) copy_line(lines, i, x, out + i * pitch_of(lines));
  });
}

// A fan is traced through so many lines at a time, which stay in the cache.
enum { BAND = 32 };

// How many doubles of scratch the products take.
KERNEL double radon_scratch(size_t height, size_t width) {
  return max_of((height + 2.0 * MARGIN) * (width + 2.0 * MARGIN),
                2.0 * BAND * (larger(height, width) + 2 * MARGIN) * thread_count());
}

// out = A x; with `squared`, every entry of A is squared first. `table` holds a View for each view.
KERNEL void radon_project(bool squared, size_t height, size_t width, size_t views, size_t rays,
                          const double *table, const double *x, double *out, double *scratch) {
  for (int columns = 0; columns < 2; columns++) {
    Lines lines = lines_of(height, width, columns);
    size_t pitch = pitch_of(lines);
    copy_lines(lines, x, scratch);
    parallel_for(views, 2.0 * views * rays * lines.count, ^(size_t at, size_t count) {
      for (size_t v = at; v < at + count; v++) {
        const View *view = (const View *)table + v;
        if (view->across_columns != columns) continue;
        double *sums = out + v * rays;
        fill(rays, 0, sums);
        for (size_t i = 0; i < lines.count; i++)
          project_line(squared, view, i, lines.n, scratch + i * pitch + MARGIN, rays, sums);
        scale(rays, squared ? view->length * view->length : view->length, sums, sums);
      }
    });
  }
}

HOT void add_line(Lines lines, size_t line, const Pair *sums, double *out) {
  for (size_t j = 0; j < lines.n; j++)
    out[line * lines.line_step + j * lines.pixel_step] += sums[j][0] + (sums - 1)[j][1];
}

// out += A' y, with the same arguments.
KERNEL void radon_back_project(bool squared, size_t height, size_t width, size_t views, size_t rays,
                               const double *table, const double *y, double *out, double *scratch) {
  for (int columns = 0; columns < 2; columns++) {
    Lines lines = lines_of(height, width, columns);
    parallel_for(lines.count, 2.0 * views * rays * lines.count, ^(size_t at, size_t count) {
      double *slot = scratch + 2 * pitch_of(lines) * thread_index();
      Pair *sums = (Pair *)slot + MARGIN;
      for (size_t i = at; i < at + count; i++) {
        fill(2 * pitch_of(lines), 0, slot);
        for (size_t v = 0; v < views; v++) {
          const View *view = (const View *)table + v;
          if (view->across_columns == columns)
            smear_line(squared, view, i, lines.n, rays, y + v * rays, sums);
        }
        add_line(lines, i, sums, out);
      }
    });
  }
}

// In a fan, every ray is a View of its own. `directions` holds the cosine and sine of each view's angle.
KERNEL void fan_rays(size_t height, size_t width, size_t views, size_t rays, const double *directions,
                     double centre, double spacing, double source, double detector, double sharpest,
                     double *table) {
  for (size_t row = 0; row < views * rays; row++) {
    const double *view = directions + 2 * (row / rays);
    double slope = (row % rays - centre) * spacing / (source + detector);
    // The ray is the line u c + v s = source slope.
    double c = view[0] + slope * view[1], s = view[1] - slope * view[0];
    bool columns = fabs(s) > fabs(c);
    Lines lines = lines_of(height, width, columns);
    double per_line = columns ? c / s : s / c, offset = source * slope / (columns ? -s : c);
    ((View *)table)[row] = (View){columns,
                                  (lines.n - 2.0 - (lines.count - 1) * per_line) / 2 + offset,
                                  per_line,
                                  0,
                                  min_of(sharpest, 1 / fabs(per_line)),
                                  sqrt(1 + per_line * per_line)};
  }
}

// The ray meets the lines from *first up to the result, of the `count` from `top` on.
INLINE size_t lines_met(const View *ray, size_t top, size_t count, size_t n, size_t *first) {
  double start = line_start(ray, top), end = line_start(ray, top + count - 1);
  double low = min_of(start, end), high = max_of(start, end);
  *first = 0;
  if (low >= -1.5 && high <= n - 0.5) return count;
  if (high < -1.5 || low > n - 0.5) return 0;
  return rays_through(start, ray->per_line, n, count, first);
}

INLINE double sum_along(bool squared, View ray, size_t top, size_t count, Lines lines, const double *band) {
  size_t i, end = lines_met(&ray, top, count, lines.n, &i), pitch = pitch_of(lines);
  double start = line_start(&ray, top);
  Pair line = {i, i + 1}, sum = both(0);
  for (; i + 2 <= end; i += 2, line += 2) {
    Crossing c = cross(start, ray.per_line, ray.sharpness, line);
    c.pixel[1] += pitch;
    sum += sample(squared, c, band + i * pitch);
  }
  if (i < end)
    sum[0] += sample(squared, cross(start, ray.per_line, ray.sharpness, both(i)), band + i * pitch)[0];
  return lane_sum(sum) * (squared ? ray.length * ray.length : ray.length);
}

HOT void project_band(bool squared, bool columns, Lines lines, size_t top, const double *band, size_t rays,
                      const View *table, double *out) {
  size_t count = smaller(BAND, lines.count - top);
  for (size_t d = 0; d < rays; d++)
    if (table[d].across_columns == columns)
      out[d] += squared ? sum_along(true, table[d], top, count, lines, band)
                        : sum_along(false, table[d], top, count, lines, band);
}

// out += A x for a fan, whose table comes from `fan_rays`.
KERNEL void fan_project(bool squared, size_t height, size_t width, size_t views, size_t rays,
                        const double *table, const double *x, double *out, double *scratch) {
  for (int columns = 0; columns < 2; columns++) {
    Lines lines = lines_of(height, width, columns);
    copy_lines(lines, x, scratch);
    parallel_for(views, 2.0 * views * rays * lines.count, ^(size_t at, size_t count) {
      for (size_t top = 0; top < lines.count; top += BAND)
        for (size_t v = at; v < at + count; v++)
          project_band(squared, columns, lines, top, scratch + top * pitch_of(lines) + MARGIN, rays,
                       (const View *)table + v * rays, out + v * rays);
    });
  }
}

INLINE void smear_along(bool squared, View ray, size_t top, size_t count, Lines lines, double y, Pair *band) {
  size_t i, end = lines_met(&ray, top, count, lines.n, &i), pitch = pitch_of(lines);
  double start = line_start(&ray, top), value = y * (squared ? ray.length * ray.length : ray.length);
  Pair line = {i, i + 1};
  for (; i + 2 <= end; i += 2, line += 2) {
    Crossing c = cross(start, ray.per_line, ray.sharpness, line);
    c.pixel[1] += pitch;
    deposit(squared, c, both(value), band + i * pitch);
  }
  if (i < end)
    deposit(squared, cross(start, ray.per_line, ray.sharpness, both(i)), (Pair){value, 0}, band + i * pitch);
}

HOT void smear_band(bool squared, bool columns, Lines lines, size_t top, Pair *band, size_t rays,
                    const View *table, const double *y) {
  size_t count = smaller(BAND, lines.count - top);
  for (size_t d = 0; d < rays; d++)
    if (table[d].across_columns == columns)
      squared ? smear_along(true, table[d], top, count, lines, y[d], band)
              : smear_along(false, table[d], top, count, lines, y[d], band);
}

// out += A' y for a fan.
KERNEL void fan_back_project(bool squared, size_t height, size_t width, size_t views, size_t rays,
                             const double *table, const double *y, double *out, double *scratch) {
  for (int columns = 0; columns < 2; columns++) {
    Lines lines = lines_of(height, width, columns);
    size_t pitch = pitch_of(lines), bands = (lines.count + BAND - 1) / BAND;
    parallel_for(bands, 2.0 * views * rays * lines.count, ^(size_t at, size_t count) {
      double *slot = scratch + 2 * BAND * pitch * thread_index();
      Pair *band = (Pair *)slot + MARGIN;
      for (size_t top = at * BAND; top < (at + count) * BAND; top += BAND) {
        fill(2 * BAND * pitch, 0, slot);
        for (size_t v = 0; v < views; v++)
          smear_band(squared, columns, lines, top, band, rays, (const View *)table + v * rays, y + v * rays);
        for (size_t i = top; i < smaller(top + BAND, lines.count); i++)
          add_line(lines, i, band + (i - top) * pitch, out);
      }
    });
  }
}

// Counts the entries of one ray, and writes them from place `at` on if there are values to write to.
HOT size_t trace_ray(const View *view, Lines lines, size_t ray, size_t at, bool narrow, void *indices,
                     double *values) {
  size_t next = at;
  for (size_t i = 0; i < lines.count; i++) {
    double start = line_start(view, i), place = start + ray * view->per_ray;
    if (!(place > -2 && place < lines.n)) continue;
    Crossing c = cross(start, view->per_ray, view->sharpness, both(ray));
    for (size_t side = 0; side < 2; side++) {
      double share = side ? c.share[0] : 1 - c.share[0];
      size_t j = c.pixel[0] + side, index = i * lines.line_step + j * lines.pixel_step;
      if (j >= lines.n || share == 0) continue;
      if (values) {
        values[next] = share * view->length;
        if (narrow)
          ((uint16_t *)indices)[next] = index;
        else
          ((int32_t *)indices)[next] = index;
      }
      next++;
    }
  }
  return next - at;
}

// The matrix in compressed rows. Without values, it sets `starts` and returns the number of entries; with
// them, it fills the rows that `starts` lays out.
KERNEL double radon_matrix(bool fan, size_t height, size_t width, size_t views, size_t rays,
                           const double *table, int32_t *starts, bool narrow, void *_Nullable indices,
                           double *_Nullable values) {
  parallel_for(views * rays, 8.0 * views * rays * height, ^(size_t at, size_t count) {
    for (size_t row = at; row < at + count; row++) {
      const View *view = (const View *)table + (fan ? row : row / rays);
      Lines lines = lines_of(height, width, view->across_columns);
      size_t found = trace_ray(view, lines, row % rays, values ? starts[row] : 0, narrow, indices, values);
      if (!values) starts[row + 1] = found;
    }
  });
  if (values) return starts[views * rays];
  uint64_t entries = starts[0] = 0;
  for (size_t row = 1; row <= views * rays; row++) starts[row] = entries += starts[row];
  return entries;
}
