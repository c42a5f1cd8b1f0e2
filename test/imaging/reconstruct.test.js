import { describe, expect, test } from 'vitest';
import { reconstruct } from '../../src/imaging/index.js';
import { compose, diagonal, radon, solve } from '../../src/index.js';
import { seeded } from '../support/random.js';
import { range, sum } from '../support/reference.js';
import { sameOnAnyThreads, withoutLeaks } from '../support/runtime.js';
import { DISCS, decibels, discPicture, discSinogram, evenAngles } from '../support/scans.js';

const SIZE = 48;
const ANGLES = evenAngles(48);
const TRUTH = discPicture(SIZE);
const CLEAN = discSinogram(SIZE, ANGLES);
const FAN = { sourceDistance: 100, detectorDistance: 50, spacing: 1.5 };
const WIDE = [[0, 0, 0.7, 1], ...DISCS.slice(1)];
const fbp = { method: 'fbp' };

const mapped = (image, change) => ({ ...image, data: image.data.map(change) });
const codesOf = ({ warnings }) => warnings.map(({ code }) => code);
const quality = (sinogram, options) => decibels(reconstruct(sinogram, options).x, TRUTH);

function noisy(sinogram, deviation) {
  const random = seeded(1);
  return mapped(sinogram, (value) => value + deviation * random.normal());
}

describe('filtered back-projection', () => {
  test.each([
    ['half a turn', evenAngles(90), {}],
    ['a full turn, with its first view twice', [...evenAngles(120, 360), 360], {}],
    ['uneven views', [...evenAngles(90, 90), ...evenAngles(40, 90).map((angle) => -90 + angle)], {}],
    ['close rays', evenAngles(90), { spacing: 0.4, detectors: 120 }],
    ['an axis to the side', evenAngles(90), { centre: 26.7 }],
    ['a fan', evenAngles(150, 360), { ...FAN, centre: 21.2 }],
    ['a short scan with a fan', evenAngles(120, 220).map((angle) => angle + 300), FAN],
  ])('gives the discs from %s', (_, angles, { detectors, ...beam }) => {
    const sinogram = discSinogram(SIZE, angles, { detectors, ...beam });
    expect(quality(sinogram, { ...fbp, angles, ...beam })).toBeGreaterThan(22.5);
  });

  test('gives a part of the picture as it is in the whole', () => {
    const [whole, part] = [SIZE, [6, 10]].map((size) => reconstruct(CLEAN, { ...fbp, size }).x);
    expect(part).toBeNear(
      range(60).map((k) => whole[(21 + Math.floor(k / 10)) * SIZE + 19 + (k % 10)]),
      1e-5,
    );
  });
});

describe('the axis', () => {
  test.each([
    ['half a turn', evenAngles(60), {}],
    ['twelve views', evenAngles(12), {}],
    ['a third of a turn', evenAngles(40, 120), {}],
    ['a wide sample', evenAngles(90), { discs: WIDE }],
    ['a wide sample, turning backwards', evenAngles(90, -360), { discs: WIDE }],
    ['a fan', evenAngles(90, 360), FAN],
    ['a short scan with a fan', evenAngles(90, 220), FAN],
  ])('is found within a fifth of a ray from %s', (_, angles, { discs, ...beam }) => {
    for (const centre of [41.3, 47.5, 56.8]) {
      const sinogram = noisy(discSinogram(96, angles, { discs, centre, ...beam }), 0.2);
      const found = reconstruct(sinogram, { ...fbp, size: 4, angles, ...beam });
      expect(Math.abs(found.centre - centre)).toBeLessThanOrEqual(centre === 47.5 ? 0 : 0.2);
      expect(found.warnings).toEqual([]);
    }
  });

  test('is assumed, with a warning, where no view shows it', () => {
    const options = { ...fbp, ...FAN, arc: 60 };
    const sinogram = discSinogram(SIZE, evenAngles(30, 60), FAN);
    expect(codesOf(reconstruct(sinogram, options))).toEqual(['centre-assumed']);
    expect(reconstruct(sinogram, { ...options, centre: 23 })).toMatchObject({ centre: 23, warnings: [] });
  });

  test.each([-4.8, 1.5, 4])('costs under 1.5 dB when it is %d rays off', (shift) => {
    const shifted = discSinogram(SIZE, ANGLES, { centre: 23.5 + shift });
    expect(quality(shifted)).toBeGreaterThan(quality(CLEAN) - 1.5);
  });
});

describe('the iteration', () => {
  const random = seeded(2);
  const weights = range(20 * 36 * 2).map(() => (random.uniform() < 0.2 ? 0 : 2 * random.uniform()));

  // The reference is another method's, and its duality gap proves how low the minimum can be.
  test.each([
    ['noisy views', 180, {}, {}],
    ['a quarter of a turn', 90, {}, { nonnegative: true }],
    ['a fan, with weights and holes', 360, FAN, { rowWeights: weights }],
    ['a heavy penalty', 180, {}, { lambda: 60 }],
  ])('is within 1e-3 of the least objective for %s', (_, arc, beam, problem) => {
    const angles = evenAngles(40, arc);
    const sinogram = noisy(discSinogram(36, angles, beam), 0.5);
    const found = reconstruct(sinogram, { angles, centre: 17.5, ...beam, ...problem });
    expect(found).toMatchObject({ status: 'converged', method: 'ramp-primal-dual' });
    expect(found.iterations).toBeLessThan(arc < 180 ? 150 : 50);

    const { rowWeights = weights.map(() => 1), nonnegative } = problem;
    const roots = rowWeights.map(Math.sqrt);
    const A = compose(
      diagonal(roots),
      radon({ shape: [36, 36], angles, detectors: 36, interpolation: 'linear', ...beam }),
    );
    const b = sinogram.data.map((value, k) => value * roots[k]);
    const options = { penalty: 'tv', shape: [36, 36], lambda: found.lambda, nonnegative };
    const least = solve(A, b, { ...options, method: 'primal-dual', x0: found.x, tolerance: 1e-6 });
    const { x } = found;
    const slopes = x.map((value, k) =>
      Math.hypot(k % 36 < 35 ? x[k + 1] - value : 0, (x[k + 36] ?? value) - value),
    );
    const objective = sum(A.apply(x).map((value, k) => (value - b[k]) ** 2)) / 2 + found.lambda * sum(slopes);
    expect(found.objective / objective).toBeCloseTo(1, 10);
    expect(objective / (least.objective - least.gap) - 1).toBeLessThan(1e-3);
  });

  test('gives the same bits on any threads, in any units, and leaves nothing behind', () => {
    const sinogram = noisy(discSinogram(96, ANGLES, { centre: 50 }), 0.5);
    const run = (factor) =>
      reconstruct(
        mapped(sinogram, (value) => factor * value),
        { maxIterations: 5 },
      );
    const x = sameOnAnyThreads(() => run(1).x);
    const scaled = run(2 ** -200);
    expect(scaled.status).toBe('max-iterations');
    expect(scaled.x.map((value) => value * 2 ** 200)).toBeNear(x, 1e-9);
    withoutLeaks(() => run(1));
  });

  test('leaves other problems to solve, with the same answer', () => {
    const options = { penalty: 'l2', lambda: 3 };
    const A = radon({ shape: [SIZE, SIZE], angles: ANGLES, detectors: SIZE, interpolation: 'linear' });
    expect(reconstruct(CLEAN, options).x).toEqual(solve(A, CLEAN.data, options).x);
    expect(reconstruct(CLEAN, { isotropic: false, maxIterations: 1 }).method).not.toMatch(/ramp/);
  });

  test('gives zero for an empty scan', () => {
    expect(reconstruct(mapped(CLEAN, () => 0))).toMatchObject({
      converged: true,
      x: new Float64Array(SIZE ** 2),
    });
  });
});

describe('λ', () => {
  const draws = seeded(4).vector(CLEAN.data.length + 2);
  test.each([
    ['white noise', (k) => draws[k]],
    ['noise that neighbouring rays share', (k) => 0.4 * (draws[k] + 2 * draws[k + 1] + draws[k + 2])],
    ['rings', (k) => 0.3 * draws[k] + 0.5 * draws[k % SIZE]],
  ])('is within 2 dB of a third or three times itself under %s', (_, errorAt) => {
    const sinogram = mapped(CLEAN, (value, k) => value + errorAt(k));
    const { x, lambda, rule } = reconstruct(sinogram);
    const others = [1 / 3, 3].map((factor) => quality(sinogram, { lambda: factor * lambda }));
    expect(rule).toBe('view-noise');
    expect(decibels(x, TRUTH)).toBeGreaterThan(Math.max(...others) - 2);
  });
});

describe('raw counts', () => {
  const ABSORPTION = 0.04;
  const dark = range(SIZE).map((d) => 100 + (d % 7));
  const flat = range(SIZE).map((d) => 20_000 + 3000 * Math.sin(d));
  const counts = mapped(
    CLEAN,
    (value, k) => dark[k % SIZE] + (flat[k % SIZE] - dark[k % SIZE]) * Math.exp(-ABSORPTION * value),
  );
  const qualityOf = (data, options) =>
    decibels(
      reconstruct(data, options).x.map((value) => value / ABSORPTION),
      TRUTH,
    );

  test('cost under 1.5 dB, also with a dead element and a ray that saw nothing', () => {
    const broken = mapped(counts, (value, k) => (k % SIZE === 9 || k === 500 ? 0 : value));
    expect(qualityOf(counts, { flat, dark })).toBeGreaterThan(quality(CLEAN) - 1.5);
    expect(qualityOf(broken, { flat: flat.with(9, 0), dark })).toBeGreaterThan(quality(CLEAN) - 1.5);
  });

  test('cost under 1.5 dB with a dead element that reads the dark level and its noise', () => {
    const random = seeded(2);
    const broken = mapped(counts, (value, k) => (k % SIZE === 9 ? dark[9] + 2 * random.normal() : value));
    expect(qualityOf(broken, { flat: flat.with(9, dark[9] + 0.5), dark })).toBeGreaterThan(
      quality(CLEAN) - 1.5,
    );
  });

  test('cost under 1.5 dB with scattered saturated readings', () => {
    const broken = mapped(counts, (value, k) => (k % 997 === 500 ? 20 * flat[0] : value));
    expect(qualityOf(broken, { flat, dark })).toBeGreaterThan(quality(CLEAN) - 1.5);
  });

  test('get a warning if the geometry does not explain them', () => {
    const warns = (options) =>
      codesOf(reconstruct(counts, { flat, dark, ...options })).includes('model-mismatch');
    expect([{}, { arc: 360 }, { centre: 0.4 * SIZE }].map(warns)).toEqual([false, true, true]);
  });

  test('get a warning without a flat field, as do angles in radians', () => {
    expect(codesOf(reconstruct(counts, fbp))).toContain('raw-intensities');
    expect(codesOf(reconstruct(CLEAN, { ...fbp, arc: Math.PI }))).toContain('angles-in-radians');
  });

  test('come as a stack, of which some slices may be picked', () => {
    const spread = (lines) =>
      range(3 * lines.length).map((k) => lines[Math.floor(k / 3 / SIZE) * SIZE + (k % SIZE)]);
    const data = spread(counts.data).map((value, k) =>
      Math.floor(k / SIZE) % 3 === 0 ? flat[k % SIZE] : value,
    );
    const fields = {
      flat: { data: spread([...flat, ...flat]), shape: [2, 3, SIZE] },
      dark: { data: spread(dark), shape: [3, SIZE] },
    };
    const { image } = reconstruct(
      { data, shape: [ANGLES.length, 3, SIZE] },
      { ...fbp, ...fields, slices: [2, 0] },
    );
    expect(image.shape).toEqual([2, SIZE, SIZE]);
    expect(image.data).toBeNear(
      [...reconstruct(counts, { ...fbp, flat, dark }).x, ...TRUTH.map(() => 0)],
      1e-6,
    );
  });
});

describe('rings', () => {
  const angles = evenAngles(120);
  const sinogram = noisy(discSinogram(128, angles), 0.1);
  const picture = reconstruct(sinogram, fbp).x;
  const stripes = seeded(5).vector(128);

  test.each([
    ['uneven elements', (d) => 0.5 * stripes[d], 6],
    ['two defects', (d) => (d === 40 || d === 90 || d === 91 ? 8 : 0), 15],
  ])('from %s are suppressed', (_, stripeAt, gain) => {
    const striped = mapped(sinogram, (value, k) => value + stripeAt(k % 128));
    const [kept, suppressed] = [true, false].map((keepRings) =>
      decibels(reconstruct(striped, { ...fbp, keepRings, centre: 63.5 }).x, picture),
    );
    expect(suppressed).toBeGreaterThan(kept + gain);
  });

  test('are not found where there are none, and a tube around the axis is spared', () => {
    expect(picture).toEqual(reconstruct(sinogram, { ...fbp, keepRings: true }).x);
    const tube = discSinogram(128, angles, {
      discs: [
        [0, 0, 0.4, 1],
        [0, 0, 0.385, -1],
        [0, 0, 0.008, 3],
      ],
    });
    const [kept, suppressed] = [true, false].map((keepRings) => reconstruct(tube, { ...fbp, keepRings }).x);
    expect(suppressed).toBeNear(kept, 0.01);
  });
});

test.each([
  ['fbp', fbp],
  ['tv', { maxIterations: 40 }],
])('a sample wider than the detector has no bright rim with %s', (_, options) => {
  const { x } = reconstruct(discSinogram(SIZE, ANGLES, { discs: [[0.02, 0, 0.7, 1]] }), options);
  const meanWithin = (least, most) => {
    const ring = x.filter((_, k) => {
      const radius = Math.hypot(Math.floor(k / SIZE) - 23.5, (k % SIZE) - 23.5);
      return radius >= least && radius < most;
    });
    return sum(ring) / ring.length;
  };
  expect(Math.abs(meanWithin(22, 24) / meanWithin(0, 12) - 1)).toBeLessThan(0.15);
  expect(Math.abs(meanWithin(0, 12) - 1)).toBeLessThan(0.15);
});

test.each([[[1, 1]], [[1, 40]], [[40, 1]], [[5, 2]], [[13, 33]]])(
  'a sinogram of %j gives a finite picture',
  (shape) => {
    const data = seeded(1)
      .vector(shape[0] * shape[1])
      .map(Math.abs);
    for (const options of [fbp, { maxIterations: 3 }]) {
      const { image } = reconstruct({ data, shape }, options);
      expect(image.shape).toEqual([shape[1], shape[1]]);
      expect(image.data.every(Number.isFinite)).toBe(true);
    }
  },
);

test('rays under a mask may be NaN', () => {
  const mask = mapped(CLEAN, (_, k) => Number(k % SIZE === 30 || Math.floor(k / SIZE) === 7 || k % 37 === 0));
  const holed = mapped(CLEAN, (value, k) => (mask.data[k] ? Number.NaN : value));
  expect(quality(holed, { mask })).toBeGreaterThan(quality(CLEAN) - 1.5);
  expect(reconstruct(holed, { rowWeights: mapped(mask, (value) => 1 - value) }).x).toEqual(
    reconstruct(holed, { mask }).x,
  );
  expect(() => reconstruct(holed)).toFailWith('NOT_FINITE', /view 0, ray 0.*under the mask/);
});

test.each([
  [{ angles: [0, 1] }, 'SHAPE_MISMATCH', /2.*48/],
  [{ flat: [1, 2, 3] }, 'SHAPE_MISMATCH', /flat is 3; expected one or more frames of 48/],
  [{ mask: { data: [0, 0], shape: [1, 2] } }, 'SHAPE_MISMATCH', /mask is 1 × 2; expected 48 × 48/],
  [{ dark: range(SIZE) }, 'INVALID_ARGUMENT', /needs a flat/],
  [{ flat: range(SIZE), dark: range(SIZE) }, 'INVALID_ARGUMENT', /brighter/],
  [{ mask: range(SIZE).fill(1) }, 'INVALID_ARGUMENT', /every ray/],
  [{ centre: 60 }, 'INVALID_ARGUMENT', /48 rays/],
  [{ sourceDistance: 20, detectorDistance: 0 }, 'INVALID_ARGUMENT', /48 × 48/],
  [{ slices: [1] }, 'INVALID_ARGUMENT', /slices/],
  [{ ...fbp, lambda: 1 }, 'UNSUPPORTED', /lambda does not apply with the method 'fbp'/],
  [{ center: 3 }, 'INVALID_ARGUMENT', /center.*centre/],
])('refuses %j', (options, code, pattern) =>
  expect(() => reconstruct(CLEAN, options)).toFailWith(code, pattern),
);
