import { describe, expect, test } from 'vitest';
import {
  convexScatteringSupport,
  farFieldCoefficients,
  farFieldWeights,
  locateSource,
  sourceRadius,
  splitFarField,
  translateFarField,
} from '../../../src/methods.js';
import {
  discsOf,
  field,
  lambdaFor,
  noisyField,
  partErrors,
  priorDiscs,
  radiate,
  SAMPLES,
  trueParts,
  waveNumber,
} from '../../support/far-field-scene.js';
import { maxAbs, minus, norm, plus, range, scaled, sum } from '../../support/reference.js';
import { withoutLeaks } from '../../support/runtime.js';

const orders = range(SAMPLES).map((k) => (2 * k < SAMPLES ? k : k - SAMPLES));
const moduli = (values) => range(values.length / 2).map((k) => Math.hypot(values[2 * k], values[2 * k + 1]));
/** Jₙ(x) from its integral, by the trapezoidal rule. */
const bessel = (n, x) =>
  sum(
    range(700).map((k) =>
      Math.cos((2 * Math.PI * ((n * k) % 700)) / 700 - x * Math.sin((2 * Math.PI * k) / 700)),
    ),
  ) / 700;
const polar = (modulus, angle) => [modulus * Math.cos(angle), modulus * Math.sin(angle)];
const split = (options, data = field) => splitFarField(data, { waveNumber, discs: priorDiscs, ...options });
const radii = (discs) => discs.map((disc) => disc.radius);

describe('one source', () => {
  const point = radiate([[3, -4]]);
  const angle = Math.atan2(-4, 3);

  test('a point has Bessel coefficients, and is found by every norm', () => {
    const a = farFieldCoefficients(point);
    expect(
      maxAbs(
        minus(
          a,
          orders.flatMap((n) => polar(bessel(n, 25), -n * (Math.PI / 2 + angle))),
        ),
      ),
    ).toBeLessThan(1e-13);
    expect([sum(moduli(a)), sum(moduli(a).map((v) => v ** 4)) ** -0.25]).toBeNear([6.948622, 2.424566], 2e-7);
    expect(sourceRadius(point, { waveNumber })).toBe(6);
    for (const options of [
      { search: { centre: [0, 0], radius: 8 } },
      { exponent: 4 },
      { exponent: Infinity },
      { exponent: 1.5 },
    ]) {
      const { centre, radius } = withoutLeaks(() =>
        locateSource(scaled(point, 1e-200), { waveNumber, ...options }),
      );
      expect([...centre, radius]).toBeNear([3, -4, 0], 1e-12);
    }
  });

  test("translation is Graf's sum of Bessel functions", () => {
    const small = radiate([
      [0.3, 0.1],
      [-0.2, 0.4, 0.5, 1],
    ]);
    const a = farFieldCoefficients(small);
    const moved = farFieldCoefficients(translateFarField(small, { waveNumber, origin: [3, -4] }));
    for (const m of [-30, -1, 0, 7, 26]) {
      const terms = orders.flatMap((n, k) =>
        Math.abs(n) > 25
          ? []
          : [
              polar(
                bessel(n - m, 25) * Math.hypot(a[2 * k], a[2 * k + 1]),
                (n - m) * (Math.PI / 2 + angle) + Math.atan2(a[2 * k + 1], a[2 * k]),
              ),
            ],
      );
      expect(moved.slice(2 * orders.indexOf(m)).slice(0, 2)).toBeNear(
        terms.reduce((x, y) => plus(x, y)),
        1e-13,
        1,
      );
    }
  });

  test('the weights are one inside the disc, and grow without overflow', () => {
    const weights = farFieldWeights(SAMPLES, { waveNumber, radius: 4 });
    expect(orders.every((n, k) => Math.abs(n) > 24 === weights[k] > 1)).toBe(true);
    for (const [n, weight] of [
      [25, 1.6652],
      [26, 4.4033],
      [30, 308.26],
      [40, 1.0785e8],
    ])
      expect([weights[n], weights.at(-n)]).toBeNear([weight, weight], 5e-5);
    for (const count of [1, 2, 3, 4095])
      expect(farFieldWeights(count, { waveNumber, radius: 1e-3 }).every(Number.isFinite)).toBe(true);
  });

  test('the convex scattering support hugs two points', () => {
    const { contains } = convexScatteringSupport(
      radiate([
        [7, 2],
        [13, 2],
      ]),
      { waveNumber },
    );
    expect(
      [
        [7, 2],
        [10, 2],
        [13, 2],
        [10, 5],
        [15, 2],
      ].map(contains),
    ).toEqual([true, true, true, false, false]);
    expect(convexScatteringSupport(point, { waveNumber, centres: [[0, 0]] }).discs).toEqual([
      { centre: [0, 0], radius: 6 },
    ]);
  });
});

describe('splitFarField', () => {
  const lambda = lambdaFor(1e-2);

  test("soft thresholding reaches FISTA's limit, which is optimal", () => {
    const psi = ({ objective }) => (2 * objective) / SAMPLES;
    const plain = (maxInnerIterations) =>
      split({ method: 'weighted', lambda, accelerated: false, maxInnerIterations, tolerance: 0 });
    expect(psi(plain(1000))).toBeNear(0.490733, 2e-6);
    const [slow, fast] = [plain(10_000), split({ method: 'weighted', lambda })];
    expect([psi(slow), psi(fast)]).toBeNear([0.49069485, 0.49069485], 2e-8);
    expect(fast.status).toBe('converged');
    expect(maxAbs(minus(partErrors(slow), [0.3675, 0.2881, 0.3815]))).toBeLessThan(1e-3);
    const residual = slow.parts.reduce((rest, part) => minus(rest, part), field);
    const weights = farFieldWeights(SAMPLES, { waveNumber, radius: 15 });
    for (const { centre: origin } of priorDiscs) {
      const pulls = moduli(farFieldCoefficients(translateFarField(residual, { waveNumber, origin })));
      expect(maxAbs(pulls.map((pull, k) => (2 * pull) / (1e-2 * weights[k])))).toBeNear(1, 1e-6);
    }
  });

  test('reweighting collapses the discs, and a Galerkin split finishes', () => {
    const result = split({ lambda, accelerated: false });
    expect(radii(result.rounds[0])).toBeNear([10.4, 9.8, 9], 1e-12);
    expect(maxAbs(minus(radii(result.discs), [3.2, 6.4, 3.4]))).toBeLessThan(0.4001);
    expect(maxAbs(partErrors(result))).toBeLessThan(0.04);
    const { discs } = result;
    expect(maxAbs(partErrors(split({ method: 'galerkin', discs })))).toBeLessThan(1e-4);
    for (const error of partErrors(split({ method: 'galerkin', discs, orderFactor: 1 })))
      expect(Math.abs(error - 0.014)).toBeLessThan(0.007);
  });

  test.each([{ radiusAbout: 'new' }, { polish: true }])('the defaults work in any units: %o', (options) => {
    const result = withoutLeaks(() => split(options, scaled(field, 1e-12)));
    expect(maxAbs(partErrors({ parts: result.parts.map((part) => scaled(part, 1e12)) }))).toBeLessThan(
      options.polish ? 1e-4 : 0.04,
    );
  });

  test("the Galerkin system on the paper's discs has the known condition, and a large one is not trusted", () => {
    const discs = discsOf(
      [
        [24.2, -4.2],
        [-21.2, 23.4],
        [-14.7, -20],
      ],
      [4.4, 5.2, 3.8],
    );
    expect(split({ method: 'galerkin', discs, orderFactor: 1 }).condition ** 2).toBeNear(85.47, 1e-4);
    expect(split({ method: 'galerkin', discs }).condition ** 2).toBeNear(4078, 2e-4);
    expect(split({ method: 'galerkin', discs, maxCondition: 10 }).status).toBe('stalled');
    const options = { discs, maxIterations: 1, maxInnerIterations: 50 };
    expect(split({ ...options, polish: true, maxCondition: 1 }).x).toEqual(
      split({ ...options, polish: false }).x,
    );
  });

  test('ten per cent of noise leaves errors of that order', () => {
    const options = { lambda: lambdaFor(0.1), accelerated: false };
    const steps = splitFarField.steps(noisyField, { waveNumber, discs: priorDiscs, ...options });
    const { x } = steps.next().value;
    expect(
      Math.min(...partErrors({ parts: range(3).map((j) => x.slice(1024 * j, 1024 * (j + 1))) })),
    ).toBeGreaterThan(0.3);
    for (const _ of steps);
    expect(maxAbs(partErrors(steps.result()))).toBeLessThan(0.2);
  });

  test('a noise level chooses lambda', () => {
    const result = split(
      { method: 'weighted', relativeNoise: 0.1, tau: 1, maxInnerIterations: 300 },
      noisyField,
    );
    expect(result.status).toBe('discrepancy');
    expect(norm(result.parts.reduce((rest, part) => minus(rest, part), noisyField))).toBeNear(
      0.099 * norm(noisyField),
      0.0102,
    );
    expect(norm(split({ method: 'weighted', relativeNoise: 1 }).x)).toBe(0);
  });

  test('discs that never shrink are a stall; an empty part keeps its disc, and a point keeps a radius', () => {
    const stalled = split({ lambda: lambdaFor(1e-3), accelerated: false, maxIterations: 2 });
    expect([stalled.status, radii(stalled.discs)]).toEqual(['stalled', [15, 15, 15]]);
    expect(split({ lambda: 1e9 })).toMatchObject({ status: 'stalled', discs: priorDiscs });
    expect(split({}, scaled(field, 0))).toMatchObject({ status: 'converged', iterations: 0 });
    expect(split({ discs: discsOf([[3, -4]], [1]) }, radiate([[3, -4]]))).toMatchObject({
      status: 'converged',
      discs: [{ radius: 0.2 }],
    });
  });

  test.each([
    { discs: [] },
    { discs: discsOf([[40, 0]], [12]) },
    { discs: discsOf([[0]], [1]) },
    { discs: discsOf([[0, 0]], [0]) },
    { waveNumber: 0 },
    { stepSize: 1 / 3 },
    { energyTolerance: 1 },
    { lambda: 1, method: 'galerkin' },
    { polish: true, method: 'weighted' },
    { orderFactor: 1, polish: false },
    { noise: 1, lambda: 1 },
  ])('refuses %j', (options) => {
    expect(() => split(options)).toRefuse(new RegExp(Object.keys(options)[0]));
  });

  test('an odd length and the 2-norm are refused', () => {
    expect(() => split({}, [1, 2, 3])).toFailWith('INVALID_ARGUMENT', /farField/);
    expect(() => locateSource(trueParts[0], { waveNumber, exponent: 2 })).toFailWith(
      'INVALID_ARGUMENT',
      /exponent/,
    );
  });
});
