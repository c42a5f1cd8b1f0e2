// Collaborative filtering, after Dabov, Foi, Katkovnik and Egiazarian, "Image denoising by sparse 3-D
// transform-domain collaborative filtering". Similar 8 x 8 patches are stacked, and the stack is shrunk in a
// cosine basis within patches and a Haar basis across them. Each cosine has its own noise variance.
#include "backend/quad.h"
#include "runtime/parallel.h"

enum { SIDE = 8, QUADS = 16, LARGEST_GROUP = 32, GUIDE_TOP = 4095, GAIN_STEPS = 32 };

// Row r is in 2 r and 2 r + 1.
typedef struct {
  Quad at[QUADS];
} Patch;

typedef struct {
  size_t depth, height, width, channels, reach, slices, step, group;
  float threshold, likeness;
  const int16_t *guide;
  const float *noisy, *pilot, *variances, *gains;
  float *sums, *weights;
} Filter;

// Half the cosines of k pi / 16.
#define C1 0.49039264f
#define C2 0.46193977f
#define C3 0.41573481f
#define C4 0.35355339f
#define C5 0.27778512f
#define C6 0.19134172f
#define C7 0.09754516f

// This part of the transform is its own transpose.
INLINE void odd_cosines(Quad a, Quad b, Quad c, Quad d, Quad *out) {
  out[0] = C1 * a + C3 * b + C5 * c + C7 * d;
  out[1] = C3 * a - C7 * b - C1 * c - C5 * d;
  out[2] = C5 * a - C1 * b + C7 * c + C3 * d;
  out[3] = C7 * a - C5 * b + C3 * c - C1 * d;
}

INLINE void cosines_down(Quad *v) {
  Quad odd[4], a = v[0] + v[14], b = v[2] + v[12], c = v[4] + v[10], d = v[6] + v[8];
  odd_cosines(v[0] - v[14], v[2] - v[12], v[4] - v[10], v[6] - v[8], odd);
  v[0] = C4 * ((a + d) + (b + c)), v[8] = C4 * ((a + d) - (b + c));
  v[4] = C2 * (a - d) + C6 * (b - c), v[12] = C6 * (a - d) - C2 * (b - c);
  for (size_t k = 0; k < 4; k++) v[4 * k + 2] = odd[k];
}

INLINE void values_down(Quad *v) {
  Quad odd[4], p = C4 * (v[0] + v[8]), q = C4 * (v[0] - v[8]);
  Quad r = C2 * v[4] + C6 * v[12], s = C6 * v[4] - C2 * v[12], even[4] = {p + r, q + s, q - s, p - r};
  odd_cosines(v[2], v[6], v[10], v[14], odd);
  for (size_t k = 0; k < 4; k++) v[2 * k] = even[k] + odd[k], v[14 - 2 * k] = even[k] - odd[k];
}

INLINE void transpose_quarter(const Quad *in, Quad *out) {
  Quad a = __builtin_shufflevector(in[0], in[2], 0, 4, 1, 5),
       b = __builtin_shufflevector(in[0], in[2], 2, 6, 3, 7);
  Quad c = __builtin_shufflevector(in[4], in[6], 0, 4, 1, 5),
       d = __builtin_shufflevector(in[4], in[6], 2, 6, 3, 7);
  out[0] = __builtin_shufflevector(a, c, 0, 1, 4, 5), out[2] = __builtin_shufflevector(a, c, 2, 3, 6, 7);
  out[4] = __builtin_shufflevector(b, d, 0, 1, 4, 5), out[6] = __builtin_shufflevector(b, d, 2, 3, 6, 7);
}

INLINE void transpose(const Quad *in, Quad *out) {
  transpose_quarter(in, out), transpose_quarter(in + 1, out + 8);
  transpose_quarter(in + 8, out + 1), transpose_quarter(in + 9, out + 9);
}

// The coefficients come out transposed.
HOT void analyse(const float *corner, size_t width, Patch *out) {
  Quad v[QUADS];
  for (size_t k = 0; k < QUADS; k++) v[k] = *(const Quad *)(corner + k / 2 * width + k % 2 * 4);
  cosines_down(v), cosines_down(v + 1);
  transpose(v, out->at);
  cosines_down(out->at), cosines_down(out->at + 1);
}

HOT void add_patch(Patch *patch, const Patch *window, size_t width, float *sums, float *weights) {
  Quad v[QUADS];
  values_down(patch->at), values_down(patch->at + 1);
  transpose(patch->at, v);
  values_down(v), values_down(v + 1);
  for (size_t k = 0; k < QUADS; k++) {
    size_t at = k / 2 * width + k % 2 * 4;
    *(Quad *)(sums + at) += window->at[k] * v[k];
    *(Quad *)(weights + at) += window->at[k];
  }
}

// The orthonormal Haar transform across a stack, in place.
HOT void haar(size_t count, bool inverse, Patch *stack) {
  for (size_t level = 1; level < count; level *= 2) {
    size_t gap = inverse ? count / (2 * level) : level;
    for (size_t i = 0; i < count; i += 2 * gap)
      for (size_t k = 0; k < QUADS; k++) {
        Quad a = stack[i].at[k], b = stack[i + gap].at[k];
        stack[i].at[k] = (float)M_SQRT1_2 * (a + b), stack[i + gap].at[k] = (float)M_SQRT1_2 * (a - b);
      }
  }
}

// Thresholds the stack, or with a pilot applies Wiener's gains. Returns the variance that is left.
HOT float shrink(size_t count, const Patch *variances, float gain, float threshold, const Patch *pilot,
                 Patch *stack) {
  Quad left = {0};
  float mean = stack->at[0][0];
  for (size_t k = 0; k < QUADS; k++) {
    Quad variance = gain * variances->at[k], bar = threshold * threshold * variance;
    for (size_t i = 0; i < count; i++) {
      Quad value = stack[i].at[k], power = pilot ? pilot[i].at[k] * pilot[i].at[k] : value * value;
      Quad kept =
          pilot ? power / (power + bar) : (Quad)wasm_v128_and((v128_t)(power > bar), wasm_f32x4_splat(1));
      stack[i].at[k] = kept * value;
      left += kept * kept * variance;
    }
  }
  // The mean is kept, so that an offset in the data changes nothing else.
  stack->at[0][0] = mean;
  return left[0] + left[1] + left[2] + left[3] + gain * variances->at[0][0];
}

typedef struct {
  size_t count, place[LARGEST_GROUP];
  int32_t distance[LARGEST_GROUP], bar;
} Matches;

HOT void match_row(const Filter *f, size_t reference, size_t from, size_t to, Matches *found) {
  const size_t width = f->width, last = f->group - 1;
  const int16_t *guide = f->guide;
  v128_t rows[SIDE];
  for (size_t r = 0; r < SIDE; r++) rows[r] = wasm_v128_load(guide + reference + r * width);
  for (size_t place = from; place <= to; place++) {
    v128_t sum = wasm_i32x4_splat(0);
    _Pragma("unroll") for (size_t r = 0; r < SIDE; r++) {
      v128_t d = wasm_i16x8_sub(wasm_v128_load(guide + place + r * width), rows[r]);
      sum = wasm_i32x4_add(sum, wasm_i32x4_dot_i16x8(d, d));
    }
    sum = wasm_i32x4_add(sum, wasm_i32x4_shuffle(sum, sum, 2, 3, 0, 1));
    int32_t distance = wasm_i32x4_extract_lane(sum, 0) + wasm_i32x4_extract_lane(sum, 1);
    if (distance >= found->bar || place == reference) continue;
    size_t k = found->count > last ? last : found->count++;
    for (; found->distance[k - 1] > distance; k--)
      found->distance[k] = found->distance[k - 1], found->place[k] = found->place[k - 1];
    found->distance[k] = distance, found->place[k] = place;
    if (found->count > last) found->bar = found->distance[last];
  }
}

INLINE size_t back(size_t at, size_t reach) { return at - smaller(at, reach); }

HOT void filter_group(const Filter *f, size_t z, size_t y, size_t x) {
  static const float KAISER[SIDE] = {0.4387f, 0.6813f, 0.8768f, 0.9858f, 0.9858f, 0.8768f, 0.6813f, 0.4387f};
  const size_t width = f->width, size = f->depth * f->height * width,
               reference = (z * f->height + y) * width + x;
  size_t brightness = 0;
  for (size_t k = 0; k < SIDE * SIDE; k++) brightness += f->guide[reference + k / SIDE * width + k % SIDE];
  float gain = f->gains[brightness * GAIN_STEPS / (SIDE * SIDE * (GUIDE_TOP + 1))];

  Matches found = {.count = 1, .place = {reference}, .bar = min_of(gain * f->likeness, INT32_MAX)};
  for (size_t slice = back(z, f->slices); slice <= smaller(z + f->slices, f->depth - 1); slice++)
    // Near rows come first: they match best, which saves sorting.
    for (size_t k = 0; k <= 2 * f->reach; k++) {
      size_t row = k % 2 ? y - (k + 1) / 2 : y + k / 2, start = (slice * f->height + row) * width;
      if (row <= f->height - SIDE)
        match_row(f, reference, start + back(x, f->reach), start + smaller(x + f->reach, width - SIDE),
                  &found);
    }
  size_t count = 1;
  while (2 * count <= found.count) count *= 2;

  Patch stack[LARGEST_GROUP], pilot[LARGEST_GROUP], window;
  for (size_t c = 0; c < f->channels; c++) {
    for (size_t i = 0; i < count; i++) {
      analyse(f->noisy + c * size + found.place[i], width, stack + i);
      if (f->pilot) analyse(f->pilot + c * size + found.place[i], width, pilot + i);
    }
    haar(count, false, stack);
    if (f->pilot) haar(count, false, pilot);
    float left =
        shrink(count, (const Patch *)f->variances + c, gain, f->threshold, f->pilot ? pilot : NULL, stack);
    haar(count, true, stack);
    for (size_t k = 0; k < QUADS; k++)
      window.at[k] = KAISER[k / 2] / left * *(const Quad *)(KAISER + k % 2 * 4);
    for (size_t i = 0; i < count; i++)
      add_patch(stack + i, &window, width, f->sums + c * size + found.place[i],
                f->weights + c * size + found.place[i]);
  }
}

static void filter_band(const Filter *f, size_t from, size_t to) {
  size_t last_row = f->height - SIDE, last_column = f->width - SIDE;
  for (size_t z = 0; z < f->depth; z++)
    for (size_t y = from; y < smaller(to, last_row + 1); y++)
      if (y % f->step == 0 || y == last_row)
        for (size_t x = 0; x < last_column + f->step; x += f->step)
          filter_group(f, z, y, smaller(x, last_column));
}

// One pass over planes of at least 8 x 8, in the units of patch_units. Groups of up to `group` patches are
// found in the guide, within `reach` pixels, `slices` slices and a squared distance of `likeness`. Each
// channel has 64 positive `variances`, by horizontal and then vertical frequency, and 32 `gains` scale them
// from the guide's black to its white. `weights` is work space as large as `out`.
KERNEL void patch_filter(size_t depth, size_t height, size_t width, size_t channels, size_t reach,
                         size_t slices, size_t step, size_t group, float threshold, float likeness,
                         const int16_t *guide, const float *noisy, const float *_Nullable pilot,
                         const float *variances, const float *gains, float *weights, float *out) {
  ASSERT(height >= SIDE && width >= SIDE && group > 1 && group <= LARGEST_GROUP);
  const Filter filter = {depth,    height, width, channels, reach,     slices, step, group,  threshold,
                         likeness, guide,  noisy, pilot,    variances, gains,  out,  weights},
               *f = &filter;
  size_t n = channels * depth * height * width, band = 2 * reach + SIDE, bands = (height + band - 1) / band;
  for (size_t i = 0; i < n; i++) out[i] = weights[i] = 0;
  // Every other band at a time, so that no two threads add to one pixel.
  for (size_t parity = 0; parity < smaller(2, bands); parity++)
    parallel_chunks((bands + 1 - parity) / 2, 1000.0 * n, ^(size_t chunk) {
      filter_band(f, (2 * chunk + parity) * band, (2 * chunk + parity + 1) * band);
    });
  for (size_t i = 0; i < n; i++) out[i] /= weights[i];
}

// out = factor (x - offset), in single precision.
KERNEL void patch_units(size_t n, double offset, double factor, const double *x, float *out) {
  for (size_t i = 0; i < n; i++) out[i] = factor * (x[i] - offset);
}

// Undoes patch_units.
KERNEL void patch_values(size_t n, double offset, double factor, const float *x, double *out) {
  for (size_t i = 0; i < n; i++) out[i] = x[i] / factor + offset;
}

// Rounds to integers from 0 to 4095, whose squared distances cannot overflow.
KERNEL void patch_guide(size_t n, const float *x, int16_t *guide) {
  for (size_t i = 0; i < n; i++) guide[i] = min_of(GUIDE_TOP, max_of(0, x[i] + 0.5));
}
