// ml-matrix and ndarray objects give the same bits as the array of rows that they stand for.
import { Matrix, MatrixTransposeView } from 'ml-matrix';
import ndarray from 'ndarray';
import { describe, expect, test } from 'vitest';
import * as backend from '../../src/backend/index.js';
import { describeOperator } from '../../src/batch/index.js';
import * as w from '../../src/index.js';
import { readArray, writeArray } from '../../src/io/index.js';
import * as methods from '../../src/methods.js';
import { scratchFolder } from '../support/files.js';
import { seeded } from '../support/random.js';
import { transpose } from '../support/reference.js';

const at = scratchFolder();
const random = seeded(3);
const A = random.matrix(6, 6).map((row) => row.map(Math.abs));
const b = random.vector(6).map(Math.abs);
const few = { maxIterations: 5 };

const FORMS = [
  ['a Matrix', new Matrix(A)],
  ['a view of a Matrix', new MatrixTransposeView(new Matrix(transpose(A)))],
  [
    'a padded ndarray',
    ndarray(Float64Array.from([0, ...A.flatMap((row) => [...row, 9])]), [6, 6], [7, 1], 1),
  ],
  ['a transposed ndarray', ndarray(transpose(A).flat(), [6, 6]).transpose(1, 0)],
  ['a reversed ndarray', ndarray(Float64Array.from(A.toReversed().flat()), [6, 6]).step(-1, 1)],
];

const USES = {
  'solve and its regulariser': (M) => w.solve(M, b, { lambda: 1, regulariser: M }),
  'the right-hand sides of solveMany': (M) => w.solveMany(A, M).x,
  'the named problems': (M) => [w.nnls(M, b), w.basisPursuit(M, b, few), w.lpRegression(M, b, { p: 3 })],
  'the algebra of operators': (M) =>
    [w.compose(M, w.dense(M)), w.vstack(M, M), w.sum(M, M), w.kronecker(M, M), w.transpose(M)].map((B) =>
      w.toDense(B),
    ),
  'float32 storage': (M) => w.dense(M, { precision: 'float32' }).apply(b),
  'a Jacobian': (M) =>
    w
      .nonlinearOperator({ rows: 6, cols: 6, apply: (x, out) => out.set(x), jacobian: () => M })
      .jacobian(b)
      .apply(b),
  'a list of equations': (M) => methods.kaczmarz([M, M], [...b, ...b], few),
  'joint recovery': (M) => methods.jointSparseL2p(M, M, few),
  distributions: (M) => methods.stochasticMatrix(M, few),
  'the backend': (M) => [backend.lu(M).solve(b), backend.qr(M), backend.svd(M), backend.apply(M, b)],
  'a description': (M) => describeOperator(M),
  'a file': (M) => writeArray(at('A.npy'), M).then(() => readArray(at('A.npy'))),
};

describe.each(Object.entries(USES))('%s', (_, use) => {
  test.each(FORMS)('takes %s', async (_, given) => expect(await use(given)).toEqual(await use(A)));
});

test('an ndarray of three axes is no matrix, but can be written', async () => {
  const cube = ndarray([0, 1, 2, 3, 4, 5], [1, 2, 3]).transpose(2, 0, 1);
  expect(() => w.solve(cube, b)).toFailWith('INVALID_ARGUMENT', /shape of A/);
  await writeArray(at('cube.npy'), cube);
  const { data, shape } = await readArray(at('cube.npy'));
  expect([[...data], shape]).toEqual([
    [0, 3, 1, 4, 2, 5],
    [3, 1, 2],
  ]);
});
