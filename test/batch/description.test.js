import { readdirSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { packReplies, unpackReplies } from '../../src/batch/chunk.js';
import { describeOperator, fromModule, OPERATOR_TYPES, operatorFrom } from '../../src/batch/description.js';
import { pack, unpack } from '../../src/batch/wire.js';
import * as library from '../../src/index.js';
import { algebraCases } from '../operators/algebra-cases.js';
import { cases } from '../operators/cases.js';
import { complexCases } from '../operators/complex-cases.js';
import { structuredCases } from '../operators/structured-cases.js';
import { seeded } from '../support/random.js';
import { times } from '../support/reference.js';

const random = seeded(2);
const hasCode = (A) => A.constructor.name === 'CallbackMap' || (A.parts ?? []).some(hasCode);
const traits = (A) => [
  A.constructor,
  A.rows,
  A.cols,
  A.complexInput,
  A.complexOutput,
  A.inputShape,
  A.outputShape,
];

test('every built-in operator comes back from JSON as the same operator', () => {
  const types = new Set();
  for (const [name, build] of [...cases, ...algebraCases, ...structuredCases, ...complexCases]) {
    const A = build((part) => part);
    if (hasCode(A)) {
      expect(() => describeOperator(A)).toFailWith('UNSUPPORTED', /fromModule/);
      continue;
    }
    const text = JSON.stringify(describeOperator(A));
    const copy = operatorFrom(JSON.parse(text));
    const [x, y] = [random.vector(A.cols), random.vector(A.rows)];
    expect(traits(copy), name).toEqual(traits(A));
    expect(copy.apply(x), name).toBeNear(A.apply(x), 1e-15, 1);
    expect(copy.adjoint(y), name).toBeNear(A.adjoint(y), 1e-15, 1);
    for (const [, type] of text.matchAll(/"type":"(\w+)"/g)) types.add(type);
  }
  expect([...types].sort()).toEqual([...OPERATOR_TYPES].sort());
});

test('every exported function that makes an operator is a type of description, or gives a matrix', () => {
  const folder = new URL('../../src/operators/', import.meta.url);
  const source = readdirSync(folder, { recursive: true })
    .filter((file) => file.endsWith('.ts'))
    .map((file) => readFileSync(new URL(file, folder), 'utf8'))
    .join('\n');
  const makers = [...source.matchAll(/^export function (\w+)\([^)]*\): Operator \{/gm)].map(
    ([, name]) => name,
  );
  const others = makers.filter((name) => name in library && !OPERATOR_TYPES.includes(name));
  expect(others.sort()).toEqual(['incidence', 'integralOperator', 'operator']);
});

test('a description holds the arguments as they were', () => {
  const kernel = [0, 1, 2];
  const A = library.convolution({ kernel, shape: 3, boundary: 'zero' });
  kernel.fill(9);
  expect([...operatorFrom(describeOperator(A)).apply([1, 0, 0])]).toEqual([1, 2, 0]);
});

test('a stored description of every type of version 1 opens as the matrix that it stood for', () => {
  const stored = readFileSync(new URL('samples/operators-1.jsonl', import.meta.url), 'utf8');
  const samples = stored.trim().split('\n').map(JSON.parse);
  expect(new Set(samples.map(({ description }) => description.type)).size).toBe(31);
  for (const { description, matrix } of samples) {
    const A = operatorFrom(description);
    const x = random.vector(A.cols);
    expect(A.apply(x), description.type).toBeNear(times(matrix, x), 1e-6, 1);
  }
});

test('a result keeps its warnings, and one from an earlier release has none', () => {
  const warnings = [{ code: 'rank-deficient', message: 'λ' }];
  const replies = [
    { converged: true, warnings, rank: 1 },
    { converged: false },
    { failure: { message: 'no' } },
  ];
  expect(unpackReplies(packReplies(replies))).toStrictEqual(
    replies.with(1, { converged: false, warnings: [] }),
  );
});

test('records survive as columns, whichever fields they lack', () => {
  const records = [
    { x: Float64Array.of(1, -0), gap: Infinity, steps: 3, curve: [{ score: Number.NaN }] },
    { x: new Float64Array(0), steps: 0, status: 'stalled' },
    { x: Float64Array.of(5), gap: 0, steps: Number.NaN },
  ];
  for (const some of [[], records, [...records, { failure: { message: 'λ' } }]])
    expect(unpackReplies(packReplies(some))).toStrictEqual(some);
  expect(unpackReplies(packReplies(records))[2].x.buffer.byteLength).toBe(8);
});

test('version 1 is written as before, and other descriptions are refused', () => {
  const data = { $array: 'Float64Array', contents: 'AAAAAAAA8D8AAAAAAAAAQA==' };
  const stored = { format: 'wellposed-operator', version: 1, type: 'dense', arguments: [data, 1, 2] };
  expect(describeOperator([[1, 2]])).toEqual(stored);
  expect([...operatorFrom(stored).apply([1, 10])]).toEqual([21]);
  expect(() => operatorFrom({ ...stored, version: 2 })).toFailWith(
    'INVALID_ARGUMENT',
    /version must be 1; found 2/,
  );
  for (const type of ['configure', 'constructor'])
    expect(() => operatorFrom({ ...stored, type })).toFailWith('INVALID_ARGUMENT', /type must be one of/);
  expect(() => operatorFrom(fromModule('./own.js'))).toFailWith('UNSUPPORTED', /loads a module/);
});

test('packing keeps typed arrays and numbers that JSON lacks', () => {
  const value = {
    a: [Uint8Array.of(1, 2, 3), Float64Array.of(-0, 5, Number.NaN).subarray(1)],
    lower: [-Infinity, 1],
    text: 'λ',
  };
  expect(unpack(pack(value))).toEqual(value);
});
