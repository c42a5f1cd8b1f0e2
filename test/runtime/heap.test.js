import { expect, test } from 'vitest';
import {
  compose,
  configure,
  convolution,
  dct,
  dense,
  lasso,
  operator,
  restriction,
  runtimeInfo,
  solve,
  sparse,
} from '../../src/index.js';
import { fista } from '../../src/methods.js';
import { Allocator } from '../../src/runtime/allocator.js';
import { retireEngine, settings } from '../../src/runtime/heap.js';
import singleModule from '../../wasm/single.wasm';
import { seeded } from '../support/random.js';
import { definitionOf, times, transposeTimes } from '../support/reference.js';
import { withoutLeaks } from '../support/runtime.js';

const random = seeded(31);
const M = random.matrix(12, 7);
const [x, b] = [random.vector(7), random.vector(12)];

test('the allocator never overlaps blocks, and joins what is given back', () => {
  const allocator = new Allocator(64);
  allocator.extend(2 ** 22);
  const held = [];
  for (let step = 0; step < 2000; step++) {
    if (held.length > 100 || (held.length > 0 && random.uniform() < 0.45)) {
      allocator.give(held.splice(random.below(held.length), 1)[0].start);
      continue;
    }
    const bytes = 1 + random.below(9000);
    const start = allocator.take(bytes);
    expect(held.some((other) => start < other.end && other.start < start + bytes)).toBe(false);
    held.push({ start, end: start + bytes });
  }
  for (const { start } of held) allocator.give(start);
  expect(allocator.take(2 ** 22 - 1024)).toBe(64);
});

test('a loop that forgets its operators does not fill the heap, and those that are held survive it', () => {
  const held = [dense(M), convolution({ kernel: [1, 2, 3], shape: 7 }), compose(M, dct(7))];
  const before = held.map((A) => A.apply(x));
  const paused = fista.steps(held[2], b, { penalty: 'l1', lambda: 0.1 });
  paused.next();
  const { heapBytes } = runtimeInfo();
  const data = new Float64Array(2 ** 17);
  for (let i = 0; i < 400; i++) dense(data, 512, 256);
  expect(runtimeInfo().heapBytes - heapBytes).toBeLessThan(100 * 2 ** 20);
  expect(held.map((A) => A.apply(x))).toEqual(before);
  for (const _ of paused);
  expect(paused.result().x).toEqual(fista(held[2], b, { penalty: 'l1', lambda: 0.1 }).x);
  retireEngine();
});

test('disposing frees at once, twice is harmless, and later use is refused', () => {
  withoutLeaks(() => {
    const A = dense(M);
    const product = compose(A, dct(7));
    product.dispose();
    expect(A.apply(x)).toBeNear(times(M, x), 1e-14);
    const other = compose(A, dct(7));
    A[Symbol.dispose]();
    A.dispose();
    for (const gone of [A, product, other]) {
      expect(() => gone.apply(x)).toFailWith('DISPOSED');
      expect(() => lasso(gone, b, { lambda: 1 })).toFailWith('DISPOSED', /A was used after/);
    }
  });
});

test('a callback may use the library, grow the heap, replace the engine and throw', () => {
  const plain = solve(definitionOf(M), b, { lambda: 1, method: 'lsqr' });
  let calls = 0;
  const busy = operator({
    ...definitionOf(M),
    apply(input, out) {
      if (calls++ === 1) retireEngine();
      dct(2 ** (12 + calls)).apply(new Float64Array(2 ** (12 + calls)));
      calls = Math.min(calls, 5);
      out.set(times(M, input));
    },
  });
  expect(solve(busy, b, { lambda: 1, method: 'lsqr' }).x).toEqual(plain.x);

  const withApply = (apply) => () => solve({ ...definitionOf(M), apply }, b, { lambda: 1, method: 'lsqr' });
  withoutLeaks(() => {
    expect(withApply(() => JSON.parse('{'))).toThrow(SyntaxError);
    expect(withApply((_, out) => out.fill(Number.NaN))).toFailWith('NOT_FINITE', /output of apply/);
    expect(withApply((input) => times(M, input))).toFailWith('INVALID_ARGUMENT', /returns a new array/);
    expect(withApply(async () => {})).toFailWith('INVALID_ARGUMENT', /synchronous/);
  });
});

test('sizes beyond the heap are refused at once, and the library works on', () => {
  const empty = { row: [], col: [], value: [] };
  withoutLeaks(() => {
    for (const build of [
      () => dense([], 2 ** 16, 2 ** 16),
      () => dense([], 2 ** 32 + 1, 1),
      () => dense(new Array(40_000).fill(new Float64Array(40_000))),
      () => dct([2 ** 16, 2 ** 16]),
      () => restriction([0], 2 ** 31),
      () => sparse({ rows: 2 ** 30, cols: 1, ...empty }),
      () => convolution({ kernel: [1], kernelShape: [1, 1], shape: [70_000, 70_000] }),
    ]) {
      expect(build).toFailWith('OUT_OF_MEMORY', /4 GiB/);
    }
  });
  expect(dense(M).adjoint(b)).toBeNear(transposeTimes(M, b), 1e-14);
});

test.each([
  [() => dense([]), 'INVALID_ARGUMENT', /A must be a non-empty/],
  [() => dense([1, 2, 3]), 'INVALID_ARGUMENT', /A\[0\]/],
  [() => dense([1, 2, 3], 2, 2), 'SHAPE_MISMATCH', /length 3; expected 4/],
  [() => dense([[1, null]]), 'INVALID_ARGUMENT', /A\[0\]\[1\]/],
  [() => dense(M).apply(b), 'SHAPE_MISMATCH', /x has length 12; expected 7/],
  [() => dense(M).apply(x, new Float64Array(3)), 'SHAPE_MISMATCH', /out has length 3/],
  [
    () => sparse({ rows: 2, cols: 2, row: [2], col: [0], value: [1] }),
    'INVALID_ARGUMENT',
    /row\[0\] must be an integer from 0 to 1/,
  ],
  [() => sparse({ rows: 2, cols: 2, row: [0], col: [0.5], value: [1] }), 'INVALID_ARGUMENT', /col\[0\]/],
  [() => sparse({ rows: 2, cols: 2, row: [0], col: [0], value: [Infinity] }), 'NOT_FINITE', /value\[0\]/],
  [
    () => sparse({ format: 'csr', rows: 2, cols: 2, indptr: [0, 1], indices: [0], data: [1] }),
    'SHAPE_MISMATCH',
    /indptr/,
  ],
  [
    () => sparse({ format: 'csr', rows: 3, cols: 2, indptr: [0, 1, 0, 1], indices: [0], data: [1] }),
    'INVALID_ARGUMENT',
    /indptr\[2\]/,
  ],
  [
    () => convolution({ kernel: [1, 2], kernelShape: [1, 3], shape: [4, 4] }),
    'SHAPE_MISMATCH',
    /kernel has length 2; expected 3/,
  ],
  [() => convolution({ kernel: [1], shape: 4, boundary: 'wrap' }), 'INVALID_ARGUMENT', /boundary/],
  [() => compose(M, M), 'SHAPE_MISMATCH', /operator 2 of compose has 12 rows; expected 7/],
  [() => restriction([-1], 3), 'INVALID_ARGUMENT', /indices\[0\]/],
  [() => operator({ rows: 1, cols: 1, apply() {} }), 'INVALID_ARGUMENT', /adjoint must be a function/],
  [() => configure({ threads: 0 }), 'INVALID_ARGUMENT', /threads/],
  [() => configure({ wasm: new Uint8Array(8) }), 'INVALID_ARGUMENT', /wasm must be/],
])('%s is refused', (action, code, pattern) => {
  expect(action).toFailWith(code, pattern);
});

test('the single-threaded module gives the same bits, with the operators that exist', () => {
  const A = dense(random.matrix(200, 900));
  const data = random.vector(200);
  const run = () => [lasso(A, data, { lambda: 5 }).x, dct([10, 20]).apply(data)];
  const expected = run();
  try {
    configure({ wasm: Buffer.from(singleModule, 'base64') });
    expect(runtimeInfo()).toMatchObject({ threads: 1, simd: true });
    expect(run()).toEqual(expected);
  } finally {
    settings.module = undefined;
    retireEngine();
  }
});
