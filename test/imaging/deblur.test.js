import { describe, expect, it } from 'vitest';
import { deblur } from '../../src/imaging/index.js';
import { checkAdjoint, convolution, solve } from '../../src/index.js';
import { readArray, writeArray } from '../../src/io/index.js';
import { gaussianKernel } from '../../src/problems/index.js';
import { scratchFolder } from '../support/files.js';
import {
  blurred,
  cropped,
  drawn,
  interleaved,
  noisy,
  psnr,
  rectangle,
  scenery,
  weave,
} from '../support/pictures.js';
import { sameOnAnyThreads, withoutLeaks } from '../support/runtime.js';

const at = scratchFolder();
const codes = ({ warnings }) => warnings.map(({ code }) => code);
const LOPSIDED = {
  kernel: Float64Array.from([4, 1, 0, 0, 2, 3, 1, 0, 0, 1, 2, 2], (v) => v / 16),
  kernelShape: [3, 4],
};
const psfOf = ({ kernel, kernelShape }) => ({ data: kernel, shape: kernelShape });

describe("convolution with the mode 'valid'", () => {
  it('is the sum over the taps that lie inside, and has its adjoint', () => {
    const { data, shape } = noisy(scenery(7, 9), 0.1);
    const A = convolution({ ...LOPSIDED, shape, mode: 'valid' });
    const expected = drawn(5, 6, (y, x) =>
      LOPSIDED.kernel.reduce((sum, tap, k) => sum + tap * data[(y + 2 - (k >> 2)) * 9 + x + 3 - (k % 4)], 0),
    );
    expect(A.apply(data)).toBeNear(expected.data, 1e-13);
    expect(checkAdjoint(A).passed).toBe(true);
  });

  it('refuses a boundary, and a kernel that does not fit', () => {
    expect(() => convolution({ ...LOPSIDED, shape: [7, 9], mode: 'valid', boundary: 'zero' })).toThrow(
      /boundary/,
    );
    expect(() => convolution({ ...LOPSIDED, shape: [7, 3], mode: 'valid' })).toThrow(/must fit/);
  });
});

describe('the problem that deblur solves', () => {
  const image = noisy(cropped(scenery(40, 40), 3, 4, 11, 13), 0.02);
  const options = { psf: psfOf(LOPSIDED), lambda: 0.01 };

  it.each([
    [{}, { mode: 'valid', shape: [13, 16] }, {}],
    [{ boundary: 'periodic' }, { boundary: 'periodic', shape: [11, 13] }, { boundary: 'periodic' }],
  ])('is that of solve, with a gap that holds: %o', (own, operator, more) => {
    const A = convolution({ ...LOPSIDED, ...operator });
    const least = solve(A, image.data, {
      penalty: 'tv',
      lambda: 0.01,
      method: 'interior-point',
      ...more,
    }).objective;
    const [rough, exact] = [undefined, 1e-7].map((tolerance) =>
      withoutLeaks(() => deblur(image, { ...options, ...own, tolerance })),
    );
    expect(exact.objective / least).toBeCloseTo(1, 4);
    expect(rough.converged).toBe(true);
    expect(rough.objective / least).toBeLessThan(1.005);
    expect(rough.objective - rough.gap).toBeLessThanOrEqual(least * (1 + 1e-7));
    expect(rough.gap).toBeLessThan(0.1 * least);
  });

  it('drops the rows of NaN', () => {
    const data = image.data.map((value, k) => (k % 7 === 0 || k < 13 ? Number.NaN : value));
    const A = convolution({ ...LOPSIDED, mode: 'valid', shape: [13, 16] });
    const rowWeights = data.map((value) => Number(Number.isFinite(value)));
    const least = solve(A, image.data, { penalty: 'tv', lambda: 0.01, rowWeights, method: 'interior-point' });
    expect(
      deblur({ ...image, data }, { ...options, tolerance: 1e-7 }).objective / least.objective,
    ).toBeCloseTo(1, 4);
  });

  it('fits counts over a background', () => {
    const data = image.data.map((value) => Math.round(40 * value));
    const counts = { loss: 'poisson', background: 9, lambda: 0.05, nonnegative: true };
    const A = convolution({ ...LOPSIDED, mode: 'valid', shape: [13, 16] });
    const least = solve(A, data, { ...counts, penalty: 'tv' });
    const own = deblur({ ...image, data }, { ...options, ...counts, tolerance: 1e-7 });
    expect([least.status, own.status]).toEqual(['converged', 'converged']);
    expect(own.objective / least.objective).toBeCloseTo(1, 4);
  });

  it('couples the parts of a complex picture, whose phase then changes nothing', () => {
    const real = deblur(image, { ...options, tolerance: 1e-6 });
    const turned = (data) =>
      interleaved(
        [1, 1].map((part) => ({ data: data.map((v) => v * part * Math.SQRT1_2), shape: image.shape })),
      ).data;
    expect(
      deblur({ data: turned(image.data), shape: image.shape, complex: true }, { ...options, tolerance: 1e-6 })
        .x,
    ).toBeNear(turned(real.x), 1e-3);
  });
});

describe('the choice of λ', () => {
  const truth = rectangle();
  const smoothed = noisy(blurred(truth, gaussianKernel(1.5)), 0.01, { width: 1 });

  it('does not take correlated noise for signal, on any boundary or penalty', () => {
    expect(psnr(deblur(smoothed, { gaussian: 1.5 }).x, truth.data)).toBeGreaterThan(41);
    expect(psnr(deblur(smoothed, { gaussian: 1.5, boundary: 'reflect' }).x, truth.data)).toBeGreaterThan(41);
    expect(psnr(deblur(smoothed, { gaussian: 1.5, penalty: 'l2' }).x, truth.data)).toBeGreaterThan(
      psnr(smoothed.data, truth.data) - 1,
    );
    expect(codes(deblur(smoothed, { gaussian: 1.5, penalty: 'l2', lambda: 'gcv' }))).toContain(
      'correlated-residual',
    );
  });

  const scene = scenery(64, 64);
  const image = noisy(blurred(scene, gaussianKernel(1.5)), 0.01);

  it('follows the units, and repeats on any threads', () => {
    const { x, lambda } = deblur(image, { gaussian: 1.5 });
    const scaled = deblur(
      { ...image, data: image.data.map((value) => 1024 * value + 300) },
      { gaussian: 1.5 },
    );
    expect(scaled.lambda / lambda / 1024).toBeCloseTo(1, 3);
    expect(sameOnAnyThreads(() => deblur(image, { gaussian: 1.5 }).x)).toEqual(x);
  });

  it('loses nothing by the true noise level, and says when a level is far off', () => {
    const [without, told, wrong] = [undefined, 0.01, 0.002].map((noiseStd) =>
      deblur(image, { gaussian: 1.5, noiseStd, tolerance: 0.01 }),
    );
    expect(psnr(told.x, scene.data)).toBeGreaterThan(psnr(without.x, scene.data) - 0.1);
    expect([codes(without), codes(told)]).toEqual([[], []]);
    expect(codes(wrong)).toContain('noise-contradicted');
  });

  it('says when the blur is much too wide', () => {
    expect(
      codes(deblur(noisy(blurred(scene, gaussianKernel(1.5)), 0.003), { gaussian: 2.5, tolerance: 0.03 })),
    ).toContain('model-mismatch');
  });

  it('does better with patches, and says that they certify nothing', () => {
    const cloth = weave(64, 64);
    const seen = noisy(blurred(cloth, gaussianKernel(1.5)), 0.01);
    const result = deblur(seen, { gaussian: 1.5, penalty: 'patches' });
    expect(psnr(result.x, cloth.data)).toBeGreaterThan(
      psnr(deblur(seen, { gaussian: 1.5 }).x, cloth.data) + 1,
    );
    expect([codes(result), result.gap]).toEqual([['no-objective'], undefined]);
  });
});

describe('real pictures', () => {
  it('have a scene beyond the frame', () => {
    const checks = drawn(64, 72, (y, x) => 0.2 + 0.6 * ((Math.floor(y / 7) + Math.floor(x / 7)) % 2));
    const streak = { kernel: Float64Array.of(0, 0, 0, 0, 0.2, 0.2, 0.2, 0.2, 0.2), kernelShape: [1, 9] };
    const [image, truth] = [noisy(blurred(checks, streak), 0.01), checks].map((whole) =>
      cropped(whole, 0, 8, 64, 52),
    );
    const psf = psfOf(streak);
    expect(psnr(deblur(image, { psf }).x, truth.data)).toBeGreaterThan(
      psnr(deblur(image, { psf, boundary: 'reflect', lambda: 0.003, tolerance: 0.01 }).x, truth.data) + 5,
    );
  });

  it('have lights brighter than white', () => {
    const lights = drawn(40, 40, (y, x) => (Math.hypot(y - 20, x - 20) < 3 ? 6 : 0.3));
    const image = noisy(blurred(lights, gaussianKernel(1.5)), 0.003);
    const white = (data) => data.map((value) => Math.min(1, value));
    const [known, unknown] = [8, undefined].map((depth) =>
      psnr(
        white(
          deblur(
            { ...image, data: white(image.data), depth },
            { gaussian: 1.5, lambda: 3e-4, tolerance: 0.01 },
          ).x,
        ),
        white(lights.data),
      ),
    );
    expect(known).toBeGreaterThan(unknown + 3);
  });

  it('have colours that share their edges, and alpha', () => {
    const grey = scenery(48, 48);
    const planes = [1, 0.8, 0.6].map((gain) => ({ ...grey, data: grey.data.map((value) => gain * value) }));
    const seen = planes.map((plane, seed) => noisy(blurred(plane, gaussianKernel(1.2)), 0.03, { seed }));
    const apart = interleaved(seen.map((plane) => deblur(plane, { gaussian: 1.2 }).image));
    const { x, image, parts, residualNorm } = deblur(
      { ...interleaved([...seen, grey]), depth: 16 },
      { gaussian: 1.2 },
    );
    expect(psnr(x, interleaved(planes).data)).toBeGreaterThan(psnr(apart.data, interleaved(planes).data) + 1);
    expect(image.data.filter((_, k) => k % 4 === 3)).toEqual(grey.data);
    expect(Math.hypot(...parts.map((part) => part.residualNorm))).toBeCloseTo(residualNorm, 10);
  });

  it('come in stacks, with a bead off centre on a baseline for their blur', () => {
    const shape = [12, 20, 20];
    const volume = (at) => ({
      shape,
      data: new Float64Array(4800).map((_, k) => at(Math.floor(k / 400), Math.floor(k / 20) % 20, k % 20)),
    });
    const truth = volume((z, y, x) => (Math.hypot(z - 6, y - 9, x - 10) < 4 ? 100 : 5));
    const bead = volume(
      (z, y, x) => 100 + Math.round(900 * Math.exp(-((z - 5) ** 2 + (y - 8) ** 2 + (x - 12) ** 2) / 2)),
    );
    const data = blurred(truth, gaussianKernel(1, { axes: 3 })).data.map((mean, k) =>
      Math.round(mean + 10 + Math.sqrt(mean + 10) * Math.SQRT2 * Math.sin(k * k)),
    );
    const { x, status } = deblur(
      { data, shape },
      { psf: bead, loss: 'poisson', background: 10, tolerance: 0.03 },
    );
    expect(status).toBe('converged');
    expect(psnr(x, truth.data)).toBeGreaterThan(
      psnr(
        data.map((count) => count - 10),
        truth.data,
      ) + 1.5,
    );
  });
});

describe('tiles', () => {
  const image = noisy(blurred(scenery(16, 700), gaussianKernel(1)), 0.01);
  const options = { gaussian: 1, lambda: 0.003 };

  it('leave no seam, and add up to the whole objective', () => {
    const shares = [];
    const tiled = deblur(image, { ...options, onProgress: (share) => shares.push(share) });
    const middle = deblur(cropped(image, 0, 250, 16, 200), options);
    expect(shares).toEqual([0, 0.5, 1]);
    const [seam, whole] = [cropped(tiled.image, 0, 300, 16, 100), cropped(middle.image, 0, 50, 16, 100)];
    expect(psnr(seam.data, whole.data)).toBeGreaterThan(55);
    expect(tiled.residualNorm / Math.sqrt(16 * 700) / (middle.residualNorm / Math.sqrt(3200))).toBeCloseTo(
      1,
      1,
    );
  });

  it('leave a whole picture when the run is cut short', () => {
    const signal = { aborted: false };
    const result = deblur(image, {
      ...options,
      signal,
      onProgress: (share) => Object.assign(signal, { aborted: share > 0 }),
    });
    expect([result.status, result.converged]).toEqual(['aborted', false]);
    expect(cropped(result.image, 0, 400, 16, 300).data).toBeNear(cropped(image, 0, 400, 16, 300).data, 1e-12);
    expect(deblur(image, { gaussian: 1, timeLimit: 0 })).toMatchObject({
      status: 'time-limit',
      x: expect.toSatisfy((x) => x.every(Number.isFinite)),
    });
  });
});

it.each([0, 0.5])('leaves a picture that is %d throughout', (level) => {
  const { x, status } = deblur(
    drawn(24, 24, () => level),
    { gaussian: 1 },
  );
  expect([status, Math.max(...x.map((value) => Math.abs(value - level))) < 1e-9]).toEqual([
    'converged',
    true,
  ]);
});

it.each([
  [[1, 2], { gaussian: 1 }, /image must be an object/],
  [{ data: [1, 2, 3], shape: [2, 2] }, { gaussian: 1 }, /image.data has length 3/],
  [scenery(24, 24), {}, /exactly one of/],
  [scenery(24, 24), { gaussian: 1, boundary: 'mirror' }, /'unknown'/],
  [scenery(24, 24), { gaussian: 1, lambda: 1, noiseStd: 1 }, /found both/],
  [scenery(24, 24), { gaussian: 1, lamda: 1 }, /no option "lamda"/],
  [drawn(24, 24, () => -1), { gaussian: 1, loss: 'poisson' }, /count/],
  [drawn(24, 24, () => Number.NaN), { gaussian: 1, lambda: 1 }, /no finite/],
])('refuses bad input %#', (image, options, message) => {
  expect(() => deblur(image, options)).toThrow(message);
});

it.each([undefined, 'interior-point', 'primal-dual'])(
  'solve adds a background to the Poisson means, with the method %s',
  (method) => {
    // Each unknown has its own two rows, so its mean is that of their counts.
    const A = [
      [1, 0],
      [1, 0],
      [0, 2],
      [0, 2],
    ];
    const { x, status } = solve(A, [7, 9, 1, 3], { loss: 'poisson', background: [3, 3, 4, 4], method });
    expect(status).toBe('converged');
    expect(x).toBeNear([5, -1], 1e-3);
    expect(() => solve(A, [7, 9, 1, 3], { background: 3 })).toThrow(/does not apply/);
  },
);

it.each([60, 90])('improves a blurred JPEG file of quality %d', async (quality) => {
  const grey = blurred(scenery(72, 72), gaussianKernel(0.6));
  const planes = [1, 0.8, 0.6].map((gain) => ({ ...grey, data: grey.data.map((value) => gain * value) }));
  const seen = planes.map((plane, seed) => noisy(blurred(plane, gaussianKernel(2)), 0.01, { seed }));
  await writeArray(at('blurred.jpg'), interleaved(seen), { quality });
  const [image, truth] = [await readArray(at('blurred.jpg')), interleaved(planes).data];
  expect(psnr(deblur(image, { gaussian: 2, tolerance: 0.01 }).x, truth)).toBeGreaterThan(
    psnr(image.data, truth) + 2,
  );
});
