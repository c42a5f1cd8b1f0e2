import { describe, expect, it } from 'vitest';
import { mixingOf } from '../../src/imaging/colour.js';
import { denoise, inpaint } from '../../src/imaging/index.js';
import { measureNoise } from '../../src/imaging/noise.js';
import { tilesOf } from '../../src/imaging/tiling.js';
import { convolution, fft, identity, solve } from '../../src/index.js';
import { deviationOf, gainAt, isWhite } from '../../src/parameter/noise-model.js';
import { gaussianKernel } from '../../src/problems/index.js';
import { cropped, drawn, interleaved, noisy, psnr, rectangle, scenery, weave } from '../support/pictures.js';
import { sameOnAnyThreads, withoutLeaks } from '../support/runtime.js';

describe('the noise model', () => {
  const modelOf = (image, more) =>
    measureNoise({ ...image, stride: 1, channels: 1, step: 0, ...more }, mixingOf(1, false));

  it.each([undefined, 1])('finds the level and the colour of noise smoothed by %s', (width) => {
    const model = modelOf(noisy(scenery(128, 128), 0.03, { width }));
    expect(Math.abs(deviationOf(model) / 0.03 - 1)).toBeLessThan(0.2);
    expect(isWhite(model.spectra[0])).toBe(!width);
  });

  it('follows noise that grows with the light, and passes over what is clipped', () => {
    const white = noisy(
      drawn(128, 128, () => 0),
      1,
    ).data;
    const ramp = drawn(128, 128, (y, x) =>
      Math.min(1, x / 100 + 0.03 * Math.sqrt(x / 100) * white[128 * y + x]),
    );
    const model = modelOf(ramp, { step: 1 / 65535 });
    for (const level of [0.3, 0.7])
      expect((deviationOf(model) ** 2 * gainAt(model, level)) / (0.03 ** 2 * level)).toBeCloseTo(1, 0.2);
  });

  it('is no lower than quantisation', () => {
    const flat = drawn(32, 32, () => 0.5);
    expect(deviationOf(modelOf(flat, { step: 1 / 255 }))).toBeCloseTo(1 / 255 / Math.sqrt(12), 8);
    expect(
      modelOf(flat, { step: 1 / 255, quantisation: [new Array(64).fill(12)] }).spectra[0][0],
    ).toBeGreaterThan((12 / 255) ** 2 / 12);
  });
});

describe('denoise', () => {
  const truth = weave(90, 61);
  const image = noisy(truth, 0.08);

  it('beats total variation by patches, on any threads', () => {
    const x = sameOnAnyThreads(() => withoutLeaks(() => denoise(image).x));
    expect(psnr(x, truth.data)).toBeGreaterThan(psnr(denoise(image, { penalty: 'tv' }).x, truth.data) + 2);
    expect(denoise(image, { lambda: 0.1 }).x).toEqual(
      solve(identity(image.shape), image.data, { penalty: 'tv', lambda: 0.1 }).x,
    );
  });

  it.each([
    [8, 8],
    [9, 23],
    [41, 8],
  ])('gives back a %d × %d picture whose noise is nothing', (height, width) => {
    const small = cropped(image, 0, 0, height, width);
    expect(denoise(small, { noiseStd: 1e-7, penalty: 'patches' }).x).toBeNear(small.data, 1e-5);
  });

  it('removes correlated noise from a drawing', () => {
    expect(psnr(denoise(noisy(rectangle(), 0.03, { width: 1 })).x, rectangle().data)).toBeGreaterThan(42);
  });

  it('gains by more colours, and by more slices', () => {
    const small = cropped(truth, 0, 0, 40, 40);
    const copies = [0, 1, 2, 3, 4].map((seed) => noisy(small, 0.08, { seed }));
    const alone = psnr(denoise(copies[0]).x, small.data);
    expect(
      psnr(
        denoise(interleaved(copies.slice(0, 3))).x.filter((_, k) => k % 3 === 0),
        small.data,
      ),
    ).toBeGreaterThan(alone + 2);
    const stack = { data: copies.flatMap(({ data }) => [...data]), shape: [5, 40, 40] };
    expect(psnr(denoise(stack).x.subarray(3200, 4800), small.data)).toBeGreaterThan(alone + 1);
  });
});

it('cuts a volume into tiles that own each point once, and that start from a whole share', () => {
  const shape = [130, 20, 250];
  const [owners, written] = [new Uint8Array(130 * 250), new Uint8Array(130 * 250)];
  let faults = 0;
  for (const { start, shape: size, own, fades } of tilesOf(shape, [9, 9, 12])) {
    for (let k = 0; k < size[0] * size[2]; k++) {
      const [z, x] = [Math.floor(k / size[2]), k % size[2]];
      const [at, share] = [(start[0] + z) * 250 + start[2] + x, fades[0][z] * fades[2][x]];
      if (share > 0 && share < 1 && !written[at]) faults++;
      if (share > 0) written[at] = 1;
      if (
        z >= own.start[0] &&
        z < own.start[0] + own.shape[0] &&
        x >= own.start[2] &&
        x < own.start[2] + own.shape[2]
      )
        owners[at]++;
    }
  }
  expect([faults, new Set(owners), new Set(written)]).toEqual([0, new Set([1]), new Set([1])]);
});

it.each(['tv', 'patches'])('inpaints colour with %s, and keeps what is known', (penalty) => {
  const grey = scenery(40, 48);
  const truth = interleaved([grey, grey, cropped(scenery(41, 48), 1, 0, 40, 48)]);
  const mask = drawn(40, 48, (y, x) => Number((7 * x + 13 * y) % 10 < 3));
  const isHole = (k) => mask.data[Math.floor(k / 3)];
  const { x, converged } = inpaint(
    { ...truth, data: truth.data.map((value, k) => (isHole(k) ? 0 : value)) },
    { mask, penalty },
  );
  expect([converged, psnr(x, truth.data) > 32]).toEqual([true, true]);
  expect(x.filter((_, k) => !isHole(k))).toEqual(truth.data.filter((_, k) => !isHole(k)));
});

describe('plug-and-play in solve', () => {
  const truth = weave(48, 48);
  const A = convolution({ ...gaussianKernel(1.3), shape: truth.shape });
  const b = noisy({ ...truth, data: A.apply(truth.data) }, 0.01).data;

  it('regularises by patches', () => {
    const result = withoutLeaks(() => solve(A, b, { penalty: 'patches' }));
    expect(psnr(result.x, truth.data)).toBeGreaterThan(psnr(b, truth.data) + 4);
    expect([result.warnings[0].code, result.gap]).toEqual(['no-objective', undefined]);
  });

  it("calls the user's denoiser with a falling level, and checks what it writes", () => {
    const levels = [];
    const own = (x, level, out) => {
      levels.push(level);
      out.set(solve(identity(truth.shape), x, { penalty: 'tv', lambda: level / 2, tolerance: 0.01 }).x);
    };
    expect(psnr(solve(A, b, { penalty: { denoise: own }, noiseStd: 0.01 }).x, truth.data)).toBeGreaterThan(
      psnr(b, truth.data) + 2,
    );
    expect(levels).toEqual(levels.toSorted((p, q) => q - p));
    expect(() => solve(A, b, { penalty: { denoise: (x) => x } })).toThrow(/denoiser's out/);
    expect(() => solve(identity(20), b.subarray(0, 20), { penalty: 'patches', lambda: 1 })).toThrow(
      /needs a picture/,
    );
  });
});

it('gives total variation to the complex unknowns of solve, as to a complex picture', () => {
  const shape = [6, 8];
  const { data } = noisy(scenery(6, 16), 0.1);
  const A = fft(shape);
  const solved = withoutLeaks(() => solve(A, A.apply(data), { penalty: 'tv', lambda: 0.05 }));
  const own = denoise({ data, shape, complex: true }, { lambda: 0.05, tolerance: 1e-8 });
  expect(solved.status).toBe('converged');
  expect(solved.x).toBeNear(own.x, 1e-3);
});
