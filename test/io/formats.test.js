import { lstatSync, mkdirSync, readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { writeAtomically } from '../../src/io/disk.js';
import {
  readArray,
  readImage,
  readMatrix,
  readSparse,
  readVector,
  writeArray,
  writeImage,
} from '../../src/io/index.js';
import { refused, scratchFolder } from '../support/files.js';
import { seeded } from '../support/random.js';

const at = scratchFolder();
const random = seeded(2);

describe.each(['npy', 'npz', 'mat', 'mtx', 'mtx.gz', 'json'])('%s', (extension) => {
  const path = at(`a.${extension}`);
  it.each([false, true])('keeps a dense matrix (complex: %s)', async (complex) => {
    const array = {
      data: Float64Array.from(random.vector(complex ? 12 : 6)),
      shape: [2, 3],
      ...(complex && { complex }),
    };
    await writeArray(path, array);
    expect(await readArray(path)).toEqual(array);
    expect(await readArray(readFileSync(path))).toEqual(array);
  });

  it('keeps a sparse matrix, with duplicates summed', async () => {
    await writeArray(path, { rows: 2, cols: 3, row: [1, 0, 1], col: [2, 1, 2], value: [1, 2, 3] });
    expect([...(await readArray(path)).data]).toEqual([0, 2, 0, 0, 0, 4]);
    await writeArray(path, { rows: 2, cols: 3, row: [], col: [], value: [] });
    expect((await readSparse(path)).value).toHaveLength(0);
  });
});

it('gives a complex matrix that acts on interleaved vectors', async () => {
  await writeArray(at('c.npz'), {
    rows: 1,
    cols: 2,
    row: [0, 0],
    col: [0, 1],
    value: [1, 2, 3, 4],
    complex: true,
  });
  // (1 + 2i)(5 + 6i) + (3 + 4i)(7 + 8i)
  expect([...(await readMatrix(at('c.npz'))).apply([5, 6, 7, 8])]).toEqual([-18, 68]);
  await writeArray(at('c.npy'), { data: [1, 2, 3, 4], shape: [2, 1], complex: true });
  expect([...(await readMatrix(at('c.npy'))).apply([0, 1])]).toEqual([-2, 1, -4, 3]);
});

it.each([
  ['png', 8],
  ['png', 16],
  ['tif', 8],
  ['tif', 16],
  ['tif', 32],
  ['tif', 64],
])('keeps a %s of %i bits', async (extension, depth) => {
  for (const shape of [
    [3, 5],
    [3, 5, 2],
    [3, 5, 3],
    [1, 1, 4],
  ]) {
    const white = depth < 32 ? 2 ** depth - 1 : 1024;
    const data = Float64Array.from(
      { length: shape.reduce((a, b) => a * b) },
      () => random.below(white + 1) / white,
    );
    await writeImage(at(`p.${extension}`), { data, shape, depth });
    expect(await readImage(at(`p.${extension}`))).toEqual({ data, shape, depth });
  }
});

it('clips integer samples', async () => {
  await writeImage(at('clip.png'), [[-1, 0.2, 7]]);
  expect([...(await readImage(at('clip.png'))).data]).toEqual([0, 0.2, 1]);
});

it('reads and writes IBM floats bit for bit', async () => {
  await writeArray(at('s.sgy'), [[0, 0, 0]]);
  const bytes = readFileSync(at('s.sgy'));
  bytes.writeUInt16BE(1, 3224);
  bytes.write('c276a00041100000' + '40280000', 3840, 'hex');
  const section = await readArray(at('ibm.sgy', bytes));
  expect([...section.data]).toEqual([-118.625, 1, 0.15625]);
  await writeArray(at('again.sgy'), section);
  expect(readFileSync(at('again.sgy'))).toEqual(bytes);
});

it('writes the text of a SEG-Y file in EBCDIC', async () => {
  await writeArray(at('s.sgy'), [[0]]);
  expect(readFileSync(at('s.sgy')).toString('hex', 0, 12)).toBe('c340f140e6d9c9e3e3c5d540');
});

it("follows SEG-Y's revision 2: three-byte samples, more headers for each trace, and a trailer", async () => {
  const head = Buffer.alloc(3600);
  for (const [offset, value] of [
    [3224, 7],
    [3270, 2],
    [3500, 0x200],
    [3504, 0xffff],
    [3508, 1],
    [3530, 1],
  ])
    head.writeUInt16BE(value, offset);
  const text = Buffer.from('((SEG: EndText))'.padEnd(3200));
  const trace = (samples) => [Buffer.alloc(240), Buffer.alloc(240, 7), Buffer.from(samples, 'hex')];
  const bytes = Buffer.concat([head, text, ...trace('000001ffffff'), ...trace('7fffff800000'), text]);
  const section = await readArray(at('two.sgy', bytes));
  expect([section.shape, [...section.data]]).toEqual([
    [2, 2],
    [1, -1, 2 ** 23 - 1, -(2 ** 23)],
  ]);
  await writeArray(at('again.sgy'), section);
  expect(await readArray(at('again.sgy'))).toMatchObject({
    data: section.data,
    segy: { traces: section.segy.traces },
  });
});

it.each(['npy', 'mat', 'tif', 'fits', 'json'])('reads a slice of a %s', async (extension) => {
  const path = at(`cube.${extension}`);
  await writeArray(path, { data: Array.from({ length: 60 }, (_, k) => k), shape: [3, 4, 5] });
  const { data, shape } = await readArray(path, { slice: [[0, null, 2], -1, [1, 3]] });
  expect([shape, [...data]]).toEqual([
    [2, 2],
    [16, 17, 56, 57],
  ]);
  await refused(readArray(path, { slice: [3] }), 'SHAPE_MISMATCH', /outside axis 0.*3 × 4 × 5/);
  await refused(readArray(path, { slice: '0:1' }), 'INVALID_ARGUMENT', /slice/);
});

// As the first release wrote them. Never edit these texts; a new version gets samples of its own.
it('reads the JSON objects of version 1, and refuses a later version', async () => {
  const named = '{"version":1,"shape":[1,2],"columnNames":["a","b"],"rowNames":["r"],"data":[1.5,-2]}';
  const complex = '{"version":1,"shape":[1],"complex":true,"data":[3,4]}';
  const triplets = '{"version":1,"rows":2,"cols":3,"row":[0,1],"col":[2,0],"value":[5,6]}';
  const read = (text) => readArray(at('sample.json', text));
  const data = (...values) => Float64Array.from(values);
  expect(await read(named)).toEqual({
    data: data(1.5, -2),
    shape: [1, 2],
    columnNames: ['a', 'b'],
    rowNames: ['r'],
  });
  expect(await read(complex)).toEqual({ data: data(3, 4), shape: [1], complex: true });
  expect(await read(triplets)).toEqual({ data: data(0, 0, 5, 6, 0, 0), shape: [2, 3] });
  await refused(read(named.replace('"version":1', '"version":2')), 'BAD_FILE', /version 2; expected 1/);
});

it('names what is wrong with a request', async () => {
  const both = at('both.json', '{"A": [[1, 2], [3, 4]], "b": [5, 6]}');
  expect([...(await readVector(both, { variable: 'b' }))]).toEqual([5, 6]);
  await refused(readArray(both), 'INVALID_ARGUMENT', /several arrays.*A, b/);
  await refused(readVector(both, { variable: 'A' }), 'SHAPE_MISMATCH', /both.json.*2 × 2/);
  await refused(readArray(both, { decimal: ',' }), 'UNSUPPORTED', /decimal does not apply/);
  await refused(readArray(at('r.json', '[[1, 2], [3]]')), 'BAD_FILE', /at \[1\].*length 2/);
  await refused(readArray(at('v.mat', 'MATLAB 7.3 MAT-file')), 'BAD_FILE', /HDF5/);
  await refused(readArray(at('absent.csv')), 'FILE_ACCESS', /no such file/);
  await refused(writeArray(at('x.h5'), [1]), 'UNSUPPORTED', /\.png/);
  await refused(
    writeArray(at('x.csv'), { data: [1, 2], shape: [1], complex: true }),
    'UNSUPPORTED',
    /complex/,
  );
  await refused(writeArray(at('x.csv'), { data: [1, 2], shape: [3] }), 'SHAPE_MISMATCH');
  await refused(writeImage(at('x.png'), [[1]], { depth: 32 }), 'INVALID_ARGUMENT', /8, 16/);
});

it('replaces a file whole or not at all, and through a link', async () => {
  mkdirSync(at('kept'));
  const path = at('kept/x.csv', 'old');
  function* failing() {
    yield 'new';
    throw Object.assign(new Error(), { code: 'ENOSPC' });
  }
  await refused(writeAtomically(path, failing()), 'FILE_ACCESS', /disk is full/);
  expect([readFileSync(path, 'utf8'), readdirSync(at('kept'))]).toEqual(['old', ['x.csv']]);
  symlinkSync(path, at('link.csv'));
  await writeArray(at('link.csv'), [1]);
  expect([readFileSync(path, 'utf8'), lstatSync(at('link.csv')).isSymbolicLink()]).toEqual(['1\n', true]);
});
