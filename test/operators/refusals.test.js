import { expect, test } from 'vitest';
import * as w from '../../src/index.js';
import { withoutLeaks } from '../support/runtime.js';

const [wide, tall] = [[[1, 2, 3]], [[1], [2]]];
const entry = { rows: 1, cols: 1, row: [0], col: [0] };

test.each([
  [() => w.sum(), 'INVALID_ARGUMENT', /sum needs at least one/],
  [() => w.sum(wide, tall), 'SHAPE_MISMATCH', /operator 2 of sum has 2 rows; expected 1/],
  [() => w.vstack(wide, tall), 'SHAPE_MISMATCH', /has 1 columns; expected 3/],
  [() => w.hstack(wide, tall), 'SHAPE_MISMATCH', /has 2 rows/],
  [() => w.scale(wide, Number.NaN), 'NOT_FINITE', /factor/],
  [() => w.selectRows(wide, [1]), 'INVALID_ARGUMENT', /indices\[0\] must be an integer from 0 to 0/],
  [() => w.selectColumns(wide, []), 'INVALID_ARGUMENT', /length of indices/],
  [() => w.compose(w.dct(4), w.fft(4)), 'SHAPE_MISMATCH', /complexify/],
  [() => w.complexify(w.fft(4)), 'UNSUPPORTED', /must be real/],
  [() => w.kronecker(w.fft(2), wide), 'UNSUPPORTED', /only the last/],
  [() => w.kronecker(w.identity(2 ** 20), w.identity(2 ** 20)), 'OUT_OF_MEMORY', /Kronecker/],
  [() => w.diagonal([1, 2, 3], { complex: true }), 'INVALID_ARGUMENT', /even/],
  [() => w.dense(wide, { complex: true }), 'INVALID_ARGUMENT', /even/],
  [() => w.dense([1, 2], 1, 2, { complex: true }), 'SHAPE_MISMATCH', /expected 4/],
  [() => w.dense([[1], [Number.NaN]], { precision: 'float32' }), 'NOT_FINITE', /A\[1\]\[0\]/],
  [() => w.dense([[1, 1e60]], { complex: true, precision: 'float32' }), 'INVALID_ARGUMENT', /float32/],
  [() => w.sparse({ ...entry, value: [1e-60] }, { precision: 'float32' }), 'INVALID_ARGUMENT', /float32/],
  [
    () => w.sparse({ ...entry, value: [1] }, { complex: true }),
    'SHAPE_MISMATCH',
    /value has length 1; expected 2/,
  ],
  [() => w.toeplitz([1, 2], [3, 4]), 'INVALID_ARGUMENT', /row\[0\] must be 1/],
  [() => w.wavelet(16, { name: 'coif2' }), 'INVALID_ARGUMENT', /name must be 'haar'/],
  [() => w.wavelet([64, 9], { levels: 4 }), 'INVALID_ARGUMENT', /levels must be an integer from 1 to 3/],
  [() => w.gradient(4, { boundary: 'zero' }), 'INVALID_ARGUMENT', /boundary/],
  [() => w.fft([2, 2], { axes: [1, 1] }), 'INVALID_ARGUMENT', /distinct/],
  [() => w.partialFourier(4, [4]), 'INVALID_ARGUMENT', /from 0 to 3/],
  [() => w.radon({ shape: [4], angles: 3 }), 'INVALID_ARGUMENT', /height, width/],
  [() => w.radon({ shape: [4, 4], angles: [0, Number.NaN] }), 'NOT_FINITE', /angles\[1\]/],
  [() => w.radon({ shape: [4, 4], angles: 3, detectors: 5, centre: 7 }), 'INVALID_ARGUMENT', /5 rays/],
  [() => w.radon({ shape: [4, 4], angles: 3, sourceDistance: 9 }), 'INVALID_ARGUMENT', /both/],
  [
    () => w.radon({ shape: [6, 8], angles: 3, sourceDistance: 5, detectorDistance: 1 }),
    'INVALID_ARGUMENT',
    /5.0 pixels.*6 × 8/,
  ],
  [() => w.incidence({ nodes: 2, from: [0], to: [1], weights: [] }), 'SHAPE_MISMATCH', /weights/],
  [() => w.quadrature('simpson', 4), 'INVALID_ARGUMENT', /odd/],
  [
    () => w.integralOperator({ kernel: (s, t) => 1 / (s - t), nodes: [2], weights: [1] }),
    'NOT_FINITE',
    /kernel\(2, 2\)/,
  ],
])('%s is refused by name', (build, code, pattern) => {
  withoutLeaks(() => expect(build).toFailWith(code, pattern));
});

test('a combination reports a part that was disposed, but a copied subset lives on', () => {
  const A = w.dense(wide);
  const [stack, column] = [w.vstack(A, A), w.selectColumns(A, [2])];
  A.dispose();
  expect(() => stack.apply([1, 1, 1])).toFailWith('DISPOSED');
  expect(column.apply([2])).toBeNear([6], 0);
});
