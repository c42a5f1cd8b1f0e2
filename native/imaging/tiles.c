// Between the stored samples of a tile, `stride` to a point, and the planes that are restored.
#include "imaging/samples.h"
#include "runtime/kernel.h"

// planes = mix times the first channels. A point with a sample that is not finite is unobserved and zero, and
// a sample of `white` or more is saturated. Returns the number of unobserved points.
KERNEL size_t tile_planes(size_t size, size_t stride, size_t channels, const double *mix, double white,
                          const double *samples, double *planes, double *states) {
  size_t holes = 0;
  for (size_t i = 0; i < size; i++, samples += stride) {
    int state = OBSERVED;
    for (size_t k = 0; k < channels && state; k++)
      state = isfinite(samples[k]) ? state | (samples[k] >= white) << k : 0;
    states[i] = state, holes += !state;
    for (size_t c = 0; c < channels; c++) {
      double sum = 0;
      for (size_t k = 0; k < channels && state; k++) sum += mix[c * channels + k] * samples[k];
      planes[c * size + i] = sum;
    }
  }
  return holes;
}

// Draws straight lines through the holes in each row of a plane. A row without data repeats the last that has
// some, or the first; a plane without any is zero.
KERNEL void tile_bridge(size_t rows, size_t width, const double *states, double *plane) {
  size_t waiting = 0;
  for (size_t r = 0; r < rows; r++) {
    double *row = plane + r * width;
    size_t start = 0;
    for (size_t i = 0; i < width; i++) {
      if (!states[r * width + i]) continue;
      double before = start ? row[start - 1] : row[i];
      for (size_t k = start; k < i; k++)
        row[k] = before + (row[i] - before) * (k + 1 - start) / (i + 1 - start);
      start = i + 1;
    }
    bool is_waiting = start == 0 && waiting == r;
    for (size_t k = start; k < width; k++) row[k] = start ? row[start - 1] : is_waiting ? 0 : row[k - width];
    if (is_waiting)
      waiting++;
    else if (waiting == r)
      for (size_t k = 0; k < r * width; k++) plane[k] = row[k % width];
  }
}

// Fades the samples into unmix times the planes. `fades` lists the share of the planes along each axis in
// turn. Points at which `kept` is not zero stay as they are.
KERNEL void tile_blend(size_t depth, size_t height, size_t width, size_t stride, size_t channels,
                       const double *unmix, const double *fades, const double *_Nullable kept,
                       const double *planes, double *samples) {
  size_t size = depth * height * width;
  for (size_t line = 0; line < depth * height; line++)
    for (size_t x = 0, i = line * width; x < width; x++, i++) {
      double share = fades[line / height] * fades[depth + line % height] * fades[depth + height + x];
      if (share == 0 || (kept && kept[i])) continue;
      for (size_t k = 0; k < channels; k++) {
        double value = 0, *sample = samples + i * stride + k;
        for (size_t c = 0; c < channels; c++) value += unmix[k * channels + c] * planes[c * size + i];
        *sample = share < 1 ? *sample + share * (value - *sample) : value;
      }
    }
}
