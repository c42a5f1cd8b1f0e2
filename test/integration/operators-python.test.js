// Our conventions against those of PyWavelets, SciPy and scikit-image.

import { expect, test } from 'vitest';
import * as w from '../../src/index.js';
import { SCALING_FILTERS } from '../../src/operators/transforms/wavelet-filters.js';
import { gaussianKernel, psnr, sheppLogan } from '../../src/problems/index.js';
import { python } from '../support/python.js';
import { seeded } from '../support/random.js';

/** The flattened values of NumPy expressions in the array x. */
function evaluate(expressions, x, shape) {
  const script = `
import warnings, numpy as np, pywt, scipy.fft, scipy.ndimage, skimage.metrics, skimage.transform
warnings.simplefilter('ignore')
expressions, x, shape = given
x = np.reshape(x, shape)
result = [np.ascontiguousarray(eval(text)).ravel().view(float) for text in expressions]`;
  return python(script, [expressions, x, shape]);
}

test.each([[[256]], [[32, 48]], [[8, 16, 24]]])('wavelets on %j are those of PyWavelets', (shape) => {
  const names = Object.keys(SCALING_FILTERS);
  const x = seeded(1).vector(w.identity(shape).cols);
  const expected = evaluate(
    names.map((name) => `pywt.coeffs_to_array(pywt.wavedecn(x, '${name}', 'periodization', 3))[0]`),
    x,
    shape,
  );
  for (const [k, name] of names.entries()) {
    // Its Symlets are tabulated to about eleven digits.
    expect(w.wavelet(shape, { name, levels: 3 }).apply(x)).toBeNear(
      expected[k],
      name.startsWith('db') ? 1e-14 : 1e-9,
    );
  }
});

test('transforms and filters are those of SciPy', () => {
  const shape = [30, 45];
  const x = seeded(2).vector(30 * 45);
  const pairs = [
    // SciPy 1.10's own norm='ortho' is not orthonormal for the DST-II: it rescales the first entry, not the last.
    [
      'scipy.fft.dstn(x) / np.sqrt(np.outer(*[np.r_[[2 * n] * (n - 1), 4 * n] for n in x.shape]))',
      w.dst(shape),
    ],
    ["scipy.fft.fftn(x, norm='ortho')", w.fft(shape, { real: true })],
    ['scipy.ndimage.laplace(x)', w.laplacian(shape)],
    ['scipy.ndimage.gaussian_filter(x, 1.5)', w.convolution({ ...gaussianKernel(1.5), shape })],
  ];
  const expected = evaluate(
    pairs.map(([text]) => text),
    x,
    shape,
  );
  for (const [k, [, A]] of pairs.entries()) expect(A.apply(x)).toBeNear(expected[k], 1e-14);
});

test("projections have scikit-image's orientation and scale", () => {
  const shape = [65, 65];
  const x = w.convolution({ ...gaussianKernel(1), shape }).apply(sheppLogan(65));
  const [sinogram, [decibels]] = evaluate(
    [
      'skimage.transform.radon(x, np.arange(0, 180, 10.0)).T',
      'skimage.metrics.peak_signal_noise_ratio(x, 0.9 * x, data_range=1)',
    ],
    x,
    shape,
  );
  expect(w.radon({ shape, angles: 18, detectors: 65, interpolation: 'linear' }).apply(x)).toBeNear(
    sinogram,
    5e-3,
  );
  expect(
    psnr(
      x.map((value) => 0.9 * value),
      x,
      { peak: 1 },
    ),
  ).toBeNear(decibels, 1e-13);
});
