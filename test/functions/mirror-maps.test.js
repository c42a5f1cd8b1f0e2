import { describe, expect, test } from 'vitest';
import { Box } from '../../src/functions/constraints/sets.js';
import { EntropyMirror, FermiDiracMirror } from '../../src/functions/mirror-maps/entropy-mirrors.js';
import { conjugateExponent, LpSpace } from '../../src/functions/mirror-maps/lp-space.js';
import { clonePoint } from '../../src/functions/mirror-maps/mirror-map.js';
import { EuclideanMirror, PowerMirror } from '../../src/functions/mirror-maps/norm-mirrors.js';
import { l1Norm } from '../../src/functions/penalties/elastic-net.js';
import { Vector } from '../../src/linalg/vector.js';
import { FixedGain, GainSearch, nextWeight } from '../../src/methods/acceleration/gain.js';
import { ThreeSequence } from '../../src/methods/acceleration/three-sequence.js';
import { scope } from '../../src/runtime/heap.js';
import { seeded } from '../support/random.js';
import { dot, minus, range, scaled, sum, times, transposeTimes } from '../support/reference.js';
import { poisoned, sameOnAnyThreads } from '../support/runtime.js';

const random = seeded(5);
const lpNorm = (v, w, p) => sum(v.map((t, i) => w[i] * Math.abs(t) ** p)) ** (1 / p);
const xLogX = (t) => t * Math.log(t);

test.each([1, 1.1, 1.5, 2, 3, 11])('weighted norms and duality maps follow their formulas, p = %d', (p) => {
  for (const n of range(20).slice(1)) {
    const [v, w] = [random.vector(n), range(n).map(() => 0.1 + random.uniform())];
    const norm = lpNorm(v, w, p);
    scope(() => {
      const [space, out] = [new LpSpace(n, p, Vector.of(w)), poisoned(n)];
      expect(space.norm(Vector.of(v))).toBeNear(norm, 1e-14);
      expect(space.dualityMap(Vector.of(v), 2.5, out)).toBeNear(norm, 1e-14);
      const image = v.map((t) => norm ** (2.5 - p) * Math.sign(t) * Math.abs(t) ** (p - 1));
      expect(out.toArray()).toBeNear(image, 1e-13);
    });
  }
});

test.each([1e-150, 1, 1e150])('the dual map inverts the duality map at p = 1.01 and scale %d', (unit) => {
  scope(() => {
    const v = scaled(random.vector(30), unit);
    const [space, out] = [new LpSpace(30, 1.01, 0.01), Vector.of(v)];
    const norm = space.dualityMap(out, 2, out);
    expect(space.dual.dualityMap(out, 2, out)).toBeNear(norm, 1e-13);
    expect(out.toArray()).toBeNear(v, 1e-12);
    expect(space.dualityMap(out.fill(0), 2, out)).toBe(0);
    expect(out.norm()).toBe(0);
    expect(conjugateExponent(1.1)).toBe(11);
  });
});

const integral = (f) => (x, w) => dot(x.map(f), w);
const MAPS = {
  Euclidean: [(space) => new EuclideanMirror(space, undefined, 1, 3), integral((t) => 1.5 * t * t)],
  box: [(space) => new EuclideanMirror(space, new Box(0, 1)), integral((t) => (t * t) / 2)],
  sparse: [
    (space) => new EuclideanMirror(space, l1Norm(), 0.5, 2),
    integral((t) => t * t + Math.abs(t) / 2),
    true,
  ],
  entropy: [(space) => new EntropyMirror(space), integral((t) => xLogX(t) - t)],
  simplex: [(space) => new EntropyMirror(space, 2), integral((t) => xLogX(t) - t)],
  'Fermi-Dirac': [(space) => new FermiDiracMirror(space, 1, 4), integral((t) => xLogX(t - 1) + xLogX(4 - t))],
  power: [(space) => new PowerMirror(space.withExponent(1.5)), (x, w) => lpNorm(x, w, 1.5) ** 1.5 / 1.5],
  'squared norm': [
    (space) => new PowerMirror(space.withExponent(1.2), 2, 3),
    (x, w) => 1.5 * lpNorm(x, w, 1.2) ** 2,
  ],
};

describe.each(Object.entries(MAPS))('the %s mirror map', (_, [build, h, needsEqualWeights]) => {
  const pointOf = (map, dual) => ({ x: map.toPrimal(dual, poisoned(dual.length)), dual });

  test('minimises h − ⟨ξ, ·⟩, and has the distance and the modulus that it states', () => {
    for (const n of range(20).slice(2)) {
      const w = range(n).map(() => (needsEqualWeights ? 0.3 : 0.1 + random.uniform()));
      scope(() => {
        const map = build(new LpSpace(n, 2, Vector.of(w)));
        const [u, v] = range(2).map(() => pointOf(map, Vector.of(random.vector(n))));
        const [to, from, dual] = [u.x, v.x, v.dual].map((vector) => [...vector.toArray()]);
        const distance = h(to, w) - h(from, w) - sum(minus(to, from).map((d, i) => w[i] * dual[i] * d));
        expect(map.distance(u, v)).toBeNear(distance, 1e-12, 1);
        const length = map.space.norm(u.x.clone().add(-1, v.x));
        expect(distance + 1e-13).toBeGreaterThanOrEqual((map.modulus / 2) * length ** 2);
        expect(map.pointAt(u.x).x.toArray()).toBeNear(to, needsEqualWeights ? 1e-7 : 1e-13);
      });
    }
  });

  test('gives the same bits on any number of threads', () => {
    const dual = random.vector(40_001);
    sameOnAnyThreads(() =>
      scope(() => {
        const map = build(new LpSpace(dual.length, 2, Vector.empty(dual.length).fill(0.5)));
        const point = pointOf(map, Vector.of(dual));
        return [map.distance(point, map.centre()), ...map.pointAt(point.x).dual.toArray()];
      }),
    );
  });
});

test('entropies survive huge dual vectors, and measure tiny distances', () => {
  scope(() => {
    const map = new EntropyMirror(new LpSpace(2), 1);
    const far = map.dualStep(map.centre(), 1, Vector.of([-5000, -3000]));
    expect([...far.x.toArray()]).toEqual([1, 0]);
    expect(map.distance(map.centre(), far)).toBeNear(1000 - Math.LN2, 1e-14);
    expect(map.dualStep(far, 1, Vector.of([2000, 0])).x.toArray()).toBeNear([0.5, 0.5], 1e-12);
    const near = map.dualStep(map.centre(), 1e-8, Vector.of([1, -1]));
    expect(map.distance(near, map.centre())).toBeNear(0.5e-16, 1e-6);
    const box = new FermiDiracMirror(new LpSpace(2), 0, 1);
    const corner = box.pointAt(Vector.of([0, 1]));
    expect(box.distance(corner, box.centre())).toBeNear(2 * Math.LN2, 1e-14);
  });
});

test('a mirror step projects, where a dual step remembers', () => {
  scope(() => {
    const map = new EuclideanMirror(new LpSpace(1), new Box(0, 1));
    const there = (step) =>
      step.call(map, step.call(map, map.centre(), 3, Vector.of([1])), 0.5, Vector.of([-1]));
    expect([there(map.step).x.get(0), there(map.dualStep).x.get(0)]).toEqual([0.5, 0]);
  });
});

test('the accelerated scheme reaches the known gaps on the simplex, faster with a gain search', () => {
  const A = range(40).map((i) => range(100).map((j) => Math.SQRT2 * Math.sin((100 * i + j + 1) ** 2)));
  const truth = range(100).map((j) => ({ 3: 0.35, 17: 0.25, 42: 0.2, 64: 0.15, 90: 0.05 })[j] ?? 0);
  const b = times(A, truth).map((t, i) => t + 0.01 * Math.cos((i + 1) ** 2));
  const residual = (x) => minus(times(A, x.toArray()), b);
  const value = (x) => dot(residual(x), residual(x)) / 2;
  const gapAfter = (rule) =>
    scope(() => {
      const map = new EntropyMirror(new LpSpace(100), 1);
      const oracle = (x, out) => out.write(transposeTimes(A, residual(x)));
      const steps = rule(new ThreeSequence(map, clonePoint(map.centre()), oracle));
      for (let k = 0; k < 100; k++) steps.step();
      return value(steps.scheme.x) - 7.556276e-4;
    });
  const searched = gapAfter((scheme) => new GainSearch(scheme, value, 51.823228));
  expect(searched).toBeNear(1.8e-4, 0.05);
  const fixed = gapAfter((scheme) => new FixedGain(scheme, 51.823228));
  expect(fixed).toBeGreaterThan(searched);
  expect(fixed).toBeLessThan((4 * 51.83 * Math.log(100)) / 101 ** 2);
  const weight = nextWeight(0.3, 1.2, 1.5);
  expect((1 - weight) / weight ** 1.5).toBeNear(1.2 / 0.3 ** 1.5, 1e-13);
});
