import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { beforeAll, expect, it } from 'vitest';
import { readArray, readImage, writeArray } from '../../src/io/index.js';
import { mutated, refused, scratchFolder } from '../support/files.js';
import { PYTHON } from '../support/python.js';
import { seeded } from '../support/random.js';

const at = scratchFolder();
const output = (program, ...words) =>
  execFileSync(program, words, { cwd: at(), encoding: 'utf8', maxBuffer: 2 ** 28 });
const python = (code) => JSON.parse(output(PYTHON, '-c', `import json, numpy as np\n${code}`));

let cases;
beforeAll(() => {
  cases = JSON.parse(output(PYTHON, fileURLToPath(new URL('files/instruments.py', import.meta.url)), at()));
});

it('reads what h5py, tifffile, Pillow, Astropy and pandas write', async () => {
  expect(cases.length).toBeGreaterThan(200);
  for (const { name, options, message, shape, data, tolerance, fields } of cases) {
    const label = `${name} ${JSON.stringify(options)}`;
    const array = await readArray(at(name), options).catch((error) => error);
    if (message || array instanceof Error) {
      expect.soft(array.message, label).toMatch(new RegExp(message ?? '^$'));
      continue;
    }
    expect.soft(array, label).toMatchObject({ shape, ...fields });
    const found = Array.from(array.data, (value) => (Number.isNaN(value) ? null : value + 0));
    if (tolerance) expect.soft(found, label).toBeNear(data, tolerance);
    else expect.soft(found, label).toEqual(data.map((value) => (value === 0 ? 0 : value)));
  }
});

it("reads R's tables", async () => {
  const calls = [
    'write.table(d, f)',
    'write.table(d, f, quote = FALSE)',
    'write.table(d, f, sep = "\\t")',
    'write.table(d, f, sep = ",", quote = FALSE)',
    'write.table(d, f, row.names = FALSE)',
    'write.table(`row.names<-`(d, c(7, 3, 12)), f)',
    'write.table(`names<-`(d, c(400, 300)), f)',
    'write.csv(`names<-`(d, c(400, 300)), f, row.names = FALSE)',
    'write.csv(d, f)',
    'write.csv2(d, f)',
  ];
  const script = calls.map((call, k) => `f <- "r${k}.txt"; ${call}`).join('\n');
  output(
    'Rscript',
    at(
      'write.R',
      `d <- data.frame(x = c(1.5, 2, 4), y = c(7, 8.25, 9))\n${script}\nwrite.table(d["x"], "one.txt")\n`,
    ),
  );
  for (const [k, call] of calls.entries()) {
    const { data, columnNames } = await readArray(at(`r${k}.txt`));
    expect
      .soft([[...data], columnNames], call)
      .toEqual([[1.5, 7, 2, 8.25, 4, 9], call.includes('400') ? ['400', '300'] : ['x', 'y']]);
  }
  expect(await readArray(at('one.txt'))).toMatchObject({
    data: Float64Array.of(1.5, 2, 4),
    columnNames: ['x'],
  });
});

it('writes stacks, bands and FITS that tifffile and Astropy read', async () => {
  const data = Array.from({ length: 180 }, (_, k) => k);
  const arrays = [
    ['a.tif', { shape: [4, 9, 5] }],
    ['b.tif', { shape: [2, 6, 5, 3] }],
    ['c.tif', { shape: [2, 3, 5, 6] }],
    ['d.tif', { shape: [5, 12, 3], pageAxes: 1 }],
    ['e.tif', { shape: [9, 5, 4], alpha: false }],
    ['f.fits', { shape: [4, 9, 5] }],
  ];
  for (const [name, fields] of arrays) {
    await writeArray(at(name), { data, ...fields });
    expect(await readArray(at(name))).toMatchObject({ data: Float64Array.from(data), ...fields });
  }
  const found = python(`import tifffile\nfrom astropy.io import fits
arrays = [(tifffile.imread if name.endswith('tif') else fits.getdata)(name) for name in ${JSON.stringify(arrays.map(([name]) => name))}]
print(json.dumps([[array.shape, array.ravel().tolist()] for array in arrays]))`);
  expect(found).toEqual(arrays.map(([, { shape }]) => [shape, data]));
  await refused(writeArray(at('e.png'), await readArray(at('e.tif'))), 'UNSUPPORTED', /bands/);
});

it('carries a colour profile between all formats, and writes JPEG that Pillow reads', async () => {
  const names = [];
  for (const from of ['jpg', 'png', 'tif']) {
    for (const to of ['jpg', 'png', 'tif']) {
      names.push(`from-${from}.${to}`);
      await writeArray(at(names.at(-1)), await readImage(at(`profile.${from}`)));
    }
  }
  const [profiles, pixels] = python(`from PIL import Image
profiles = [Image.open(name).info['icc_profile'].hex() for name in ${JSON.stringify(names)}]
print(json.dumps([profiles, (np.asarray(Image.open('from-png.jpg')) / 255).ravel().tolist()]))`);
  expect(profiles).toEqual(names.map(() => readFileSync(at('profile.icc'), 'hex')));
  expect(pixels).toBeNear((await readImage(at('profile.png'))).data, 0.05);
});

it('reads back what would expand beyond its own limit', async () => {
  const data = new Float64Array(6000 * 6000);
  for (let i = 0; i < 6000; i++) data[i * 6001] = 1;
  for (const name of ['eye.npz', 'eye.npy.gz']) {
    await writeArray(at(name), { data, shape: [6000, 6000] });
    expect([...(await readArray(at(name), { slice: [5999, [-2, null]] })).data]).toEqual([0, 1]);
  }
});

it('answers damage to those files with its own errors only, in bounded memory', async () => {
  const random = seeded(7);
  const readable = cases.filter(({ message }) => !message);
  for (const [name, { options }] of new Map(readable.map((entry) => [entry.name, entry]))) {
    const original = readFileSync(at(name));
    for (let trial = 0; trial < Number(process.env.WELLPOSED_MUTATIONS ?? 25); trial++) {
      await readArray(at(`damaged-${name}`, mutated(original, random)), {
        ...options,
        slice: undefined,
      }).then(
        ({ data }) => expect.soft(data.length, name).toBeLessThanOrEqual(2 ** 25),
        (error) => expect.soft(error.name, `${name}: ${error.stack}`).toBe('WellposedError'),
      );
    }
  }
});
