// Problems that every proximal method, and `solve`, must agree on.
import { dct, gradient } from '../../src/index.js';
import { seeded } from '../support/random.js';
import { plus, range, scaled, times } from '../support/reference.js';

const random = seeded(21);
export const A = random.matrix(36, 24).map((row) => row.map((v) => Math.max(0, v)));
export const truth = range(24).map((i) => (i % 12 < 7 ? 0 : 1 + (i >> 3)));
export const b = plus(times(A, truth), random.vector(36), 0.5).map(Math.abs);
export const start = random.vector(24);
export const weights = range(24).map((i) => i % 3);
export const rowWeights = range(36).map((i) => (i % 5) / 2);

/** Options for x in `unit`s. The penalty scales as unit ** degree. */
export const PENALTIES = [
  ['l1', 1, () => ({ penalty: 'l1' })],
  ['l1 with zero weights', 1, () => ({ penalty: 'l1', weights })],
  ['complex l1', 1, () => ({ penalty: 'l1', complex: true })],
  ['l1 in a basis', 1, () => ({ penalty: 'l1', basis: dct([24]) })],
  ['non-negative l1 in a basis', 1, () => ({ penalty: 'l1', basis: dct([24]), nonnegative: true })],
  ['l1 in a box', 1, (unit) => ({ penalty: 'l1', lower: 0, upper: 2 * unit })],
  ['l2', 2, () => ({ penalty: 'l2' })],
  ['weighted l2', 2, () => ({ penalty: 'l2', weights })],
  ['general-form l2', 2, () => ({ penalty: 'l2', regulariser: gradient(24) })],
  [
    'non-negative general-form l2',
    2,
    () => ({ penalty: 'l2', regulariser: gradient(24), nonnegative: true }),
  ],
  ['elastic net', undefined, () => ({ penalty: 'elastic-net', l1Ratio: 0.7 })],
  ['groups', 1, () => ({ penalty: 'group', groups: 3 })],
  ['tv on a line', 1, () => ({ penalty: 'tv' })],
  ['isotropic tv', 1, () => ({ penalty: 'tv', shape: [4, 6] })],
  [
    'anisotropic tv in a box',
    1,
    (unit) => ({ penalty: 'tv', shape: [2, 3, 4], isotropic: false, upper: 2 * unit }),
  ],
  ['entropy', 1, () => ({ penalty: 'entropy' })],
  ['entropy on the simplex', 1, (unit) => ({ penalty: 'entropy', simplex: 20 * unit })],
  ['box', 1, (unit) => ({ lower: scaled(weights, 0.1 * unit), upper: 2 * unit })],
  ['simplex', 1, (unit) => ({ simplex: 15 * unit })],
  ['l1 ball', 1, (unit) => ({ l1Radius: 15 * unit })],
  ['l2 ball', 1, (unit) => ({ l2Radius: 5 * unit })],
].map(([name, degree, at]) => ({
  name,
  degree,
  optionsAt: (unit, factor = 1) => ({ ...at(unit), ...(at(unit).penalty && { lambda: 2 * factor }) }),
}));

/** Options for b in `unit`s. */
export const LOSSES = [
  ['squares', 2, () => ({})],
  ['weighted squares', 2, () => ({ rowWeights })],
  ['huber', 2, (unit) => ({ loss: 'huber', huberThreshold: 0.4 * unit })],
  ['l1', 1, () => ({ loss: 'l1' })],
  ['poisson', 1, () => ({ loss: 'poisson' })],
].map(([name, degree, optionsAt]) => ({ name, degree, optionsAt }));
