// The data term of a deconvolution, in which points may be unobserved or saturated.
// Channels follow each other. `weights` has one entry for each, and `mix` makes them from the stored ones.
#include "imaging/samples.h"
#include "runtime/parallel.h"
#include "runtime/simd.h"

enum { SWEEPS = 24 };

typedef struct {
  size_t size, channels;
  bool counts;
  double background;
  const double *weights, *mix, *states, *b;
} Data;

// Raises the saturated channels of the data so that they come nearest to `model`, in the norm of `metric`.
HOT void desaturate(const Data *data, int state, const double *metric, const double *model, double *b) {
  size_t channels = data->channels;
  double raised[MOST_CHANNELS] = {0};
  bool is_single = (state & (state - 1)) == OBSERVED;
  for (size_t sweep = 0; sweep < (is_single ? 1 : SWEEPS); sweep++)
    for (size_t k = 0; k < channels; k++) {
      if (!(state >> k & 1)) continue;
      double pull = 0, stiffness = 0;
      for (size_t c = 0; c < channels; c++) {
        double along = data->mix[c * channels + k];
        pull += metric[c] * along * (model[c] - b[c]), stiffness += metric[c] * along * along;
      }
      double move = max_of(-raised[k], pull / stiffness);
      raised[k] += move;
      for (size_t c = 0; c < channels; c++) b[c] += move * data->mix[c * channels + k];
    }
}

INLINE double nearest_mean(double w, double count, double step) {
  double half = (w - step) / 2, root = sqrt(half * half + step * count);
  return half >= 0 ? half + root : step * count / (root - half);
}

HOT void split_points(Data data, size_t from, size_t to, double weight, double relaxation,
                      const double *image, double *sum, double *difference) {
  double share[MOST_CHANNELS], w[MOST_CHANNELS], b[MOST_CHANNELS];
  for (size_t c = 0; c < data.channels; c++) {
    const double *model = image + c * data.size + from, *known = data.b + c * data.size + from,
                 *state = data.states + from;
    double *s = sum + c * data.size + from, *d = difference + c * data.size + from;
    share[c] = data.weights[c] / (data.weights[c] + weight);
    Pair half = both(relaxation / 2), pull = both(2 * share[c]);
    EACH_PAIR(to - from, {
      Pair old = AT(s), next = old + half * ((AT(model) + AT(model)) - (old + AT(d)));
      PUT(s, next);
      PUT(d, pair_select(AT(state) > 0, next + pull * (AT(known) - next), next));
    })
  }
  for (size_t i = from; i < to; i++) {
    if (data.states[i] <= (data.counts ? 0 : OBSERVED)) continue;
    int state = data.states[i];
    for (size_t c = 0; c < data.channels; c++)
      w[c] = sum[c * data.size + i] + data.background, b[c] = data.b[c * data.size + i];
    if (state > OBSERVED) desaturate(&data, state, share, w, b);
    for (size_t c = 0; c < data.channels; c++) {
      double z = data.counts ? nearest_mean(w[c], b[c], 1 / weight) : w[c] + share[c] * (b[c] - w[c]);
      difference[c * data.size + i] = 2 * z - w[c] - data.background;
    }
  }
}

// The ADMM updates of z, which stands for the blurred `image`, and of its scaled multiplier u. The fields
// hold z + u and z - u. The loss is Poisson's for `counts`, and otherwise half the weighted squares.
KERNEL void fit_split_step(size_t size, size_t channels, bool counts, double background,
                           const double *weights, const double *mix, const double *states, const double *b,
                           double weight, double relaxation, const double *image, double *sum,
                           double *difference) {
  parallel_for(size, 6.0 * channels * size, ^(size_t at, size_t count) {
    split_points((Data){size, channels, counts, background, weights, mix, states, b}, at, at + count, weight,
                 relaxation, image, sum, difference);
  });
}

HOT double loss_points(Data data, size_t from, size_t to, bool slopes, const double *image, double *out) {
  double loss = 0, model[MOST_CHANNELS], b[MOST_CHANNELS];
  for (size_t i = from; i < to; i++) {
    int state = data.states[i];
    for (size_t c = 0; c < data.channels; c++) {
      model[c] = state ? image[c * data.size + i] + data.background : 0;
      b[c] = state ? data.b[c * data.size + i] : 0;
    }
    if (state > OBSERVED) desaturate(&data, state, data.weights, model, b);
    for (size_t c = 0; c < data.channels; c++) {
      double residual = model[c] - b[c], slope = data.weights[c] * residual;
      if (data.counts && state) {
        // Rounding can leave a mean that should be tiny at or below zero.
        double ratio = b[c] > 0 ? b[c] / max_of(model[c], 1e-12 * b[c]) : 0;
        loss += residual + (b[c] > 0 ? b[c] * log(ratio) : 0), slope = 1 - ratio;
      } else
        loss += slope * residual / 2;
      out[c * data.size + i] = slopes ? slope : residual;
    }
  }
  return loss;
}

// The loss at a blurred image. `out` gets its gradient for `slopes`, or else the residual, and may be the
// image.
KERNEL double fit_loss(size_t size, size_t channels, bool counts, double background, const double *weights,
                       const double *mix, const double *states, const double *b, bool slopes,
                       const double *image, double *out) {
  return parallel_sum(size, 6.0 * channels * size, ^(size_t at, size_t count) {
    return loss_points((Data){size, channels, counts, background, weights, mix, states, b}, at, at + count,
                       slopes, image, out);
  });
}

HOT void solve_frequencies(size_t n, const double *transfer, const double *roughness, double fit,
                           double smooth, double shift, double *blurred, double *sharp) {
  for (size_t i = 0; i < n; i++) {
    Pair h = load(transfer + 2 * i),
         x = load(sharp + 2 * i) + fit * conjugate_product(h, load(blurred + 2 * i));
    x /= fit * lane_sum(h * h) + smooth * roughness[i] + shift;
    store(sharp + 2 * i, x), store(blurred + 2 * i, complex_product(h, x));
  }
}

// On spectra: solves (fit H'H + smooth D'D + shift) x = fit H' blurred + sharp. They become H x and x.
KERNEL void fit_frequencies(size_t n, const double *transfer, const double *roughness, double fit,
                            double smooth, double shift, double *blurred, double *sharp) {
  parallel_for(n, 8.0 * n, ^(size_t at, size_t count) {
    solve_frequencies(count, transfer + 2 * at, roughness + at, fit, smooth, shift, blurred + 2 * at,
                      sharp + 2 * at);
  });
}
