import { readFileSync } from 'node:fs';
import { deflateSync, gzipSync, inflateSync } from 'node:zlib';
import { expect, it } from 'vitest';
import { readArray, readMatrix, writeArray } from '../../src/io/index.js';
import { expand, expansionLimit } from '../../src/io/limits.js';
import { mutated, refused, scratchFolder } from '../support/files.js';
import { seeded } from '../support/random.js';

const at = scratchFolder();
const dense = { data: seeded(5).vector(12), shape: [3, 4] };
const sparse = { rows: 3, cols: 2, row: [0, 2], col: [1, 0], value: [1, 2, 3, 4], complex: true };

async function saved(extension, array = dense) {
  await writeArray(at(`sample.${extension}`), array);
  return readFileSync(at(`sample.${extension}`));
}

/** Without the compression, whose checksum would catch every change. */
async function plainMat(array) {
  const bytes = await saved('mat', array);
  return Buffer.concat([bytes.subarray(0, 128), inflateSync(bytes.subarray(136))]);
}

/** The textual header, which is not parsed, would take most of the changes. */
const unparsed = { segy: 3200 };

it.each([
  ['table', () => Buffer.from('Title\n# c\nid;"a";b\nu;1,5;2D3\nv;"3";4\n')],
  ['table', () => saved('csv')],
  ['json', () => saved('json')],
  ['json', () => saved('json', sparse)],
  ['npy', () => saved('npy')],
  ['npz', () => saved('npz', sparse)],
  ['mtx', () => saved('mtx')],
  ['mtx', () => saved('mtx', sparse)],
  ['mat', () => plainMat(dense)],
  ['mat', () => plainMat(sparse)],
  ['segy', () => saved('sgy')],
  ['fits', () => saved('fits')],
  ['libsvm', () => Buffer.from('1 1:0.5 3:2\n-1 qid:2 2:1e-3 # c\n')],
  ['png', () => saved('png')],
  ['tiff', () => saved('tif')],
  ['tiff', () => saved('tif', { ...dense, shape: [2, 1, 6] })],
  ['jpeg', () => saved('jpg')],
])('a damaged %s gives a whole array or one of our errors', async (format, make) => {
  const original = await make();
  const random = seeded(6);
  const kept = unparsed[format] ?? 0;
  let refusals = 0;
  for (let trial = 0; trial < Number(process.env.WELLPOSED_MUTATIONS ?? 200); trial++) {
    const bytes = Buffer.concat([original.subarray(0, kept), mutated(original.subarray(kept), random)]);
    await readArray(bytes, { format }).then(
      ({ data, shape, complex }) => expect(data.length).toBe(shape.reduce((a, b) => a * b, complex ? 2 : 1)),
      (error) => {
        refusals++;
        expect(error.name, error.stack).toBe('WellposedError');
      },
    );
  }
  expect(refusals).toBeGreaterThan(20);
});

it.each(['npy', 'npz', 'mat', 'mtx.gz', 'png', 'tif', 'jpg', 'sgy', 'json'])(
  'refuses a %s that is cut short',
  async (extension) => {
    const bytes = await saved(extension);
    for (const length of [1, 9, bytes.length >> 1, bytes.length - 5])
      await refused(readArray(at(`cut.${extension}`, bytes.subarray(0, length))), 'BAD_FILE');
  },
);

it('refuses absurd sizes before allocating', async () => {
  const edited = (bytes, from, to) => Buffer.from(bytes.toString('latin1').replace(from, to), 'latin1');
  const npy = await saved('npy');
  await refused(
    readArray(edited(npy, '(3, 4,), }     ', '(99999,99999)} ')),
    'BAD_FILE',
    /99999 × 99999; the limit/,
  );
  await refused(readArray(edited(npy, '(3, 4,), }     ', '(9999, 9999), }')), 'BAD_FILE', /cut short/);
  for (const size of ['array real general\n16000 16000', 'coordinate real general\n9 9 200000000'])
    await refused(readMatrix(Buffer.from(`%%MatrixMarket matrix ${size}\n1\n`)), 'BAD_FILE', /cannot hold/);
  for (const [bytes, offset] of [
    [await saved('png'), 16],
    [await saved('tif'), 18],
    [await plainMat(dense), 160],
  ])
    await refused(readArray(bytes.fill(0x7f, offset, offset + 4)), 'BAD_FILE', /the limit/);
  await refused(readArray(Buffer.from(`${'['.repeat(99)}1${']'.repeat(99)}`)), 'BAD_FILE', /axes/);
});

it('refuses a table that is all padding', async () => {
  await refused(readArray(Buffer.alloc(2 ** 17, '1')), 'BAD_FILE', /cell is longer than the limit/);
  await refused(readArray(Buffer.alloc(2 ** 22, '\n')), 'BAD_FILE', /no number in \d+ lines/);
});

it('bounds what compressed data may expand to', async () => {
  expect(() => expand(gzipSync(Buffer.alloc(5000)), 'gzip', 4999)).toFailWith('BAD_FILE', /expand beyond/);
  expect([1000, 1e7, 1e9].map(expansionLimit)).toEqual([2 ** 28, 1e9, 2 ** 31 - 1]);

  const png = await saved('png');
  const stream = deflateSync(Buffer.alloc(2 ** 20));
  png.writeUInt32BE(stream.length, 33);
  await refused(
    readArray(Buffer.concat([png.subarray(0, 41), stream, png.subarray(-16)])),
    'BAD_FILE',
    /expand beyond/,
  );

  const npz = await saved('npz');
  const size = npz.indexOf('PK\x01\x02') + 24;
  npz.writeUInt32LE(2 ** 30, size);
  await refused(readArray(npz), 'BAD_FILE', /expand beyond/);
  npz.writeUInt32LE(10, size);
  await refused(readArray(npz), 'BAD_FILE');
});
