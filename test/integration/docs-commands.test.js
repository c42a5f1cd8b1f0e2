// Every command in the manual's shell blocks runs, on files with the names that it uses.
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { toDense } from 'wellposed';
import { writeArray, writeImage } from 'wellposed/io';
import { compressedSensing, deblurring } from 'wellposed/problems';
import { freePort, start, startRedis } from '../support/background.js';
import { BIN, commandIn } from '../support/command.js';
import { scratchFolder } from '../support/files.js';
import { blocksIn } from '../support/manual.js';
import { ROOT, run } from '../support/process.js';
import { python } from '../support/python.js';
import { discSinogram, evenAngles } from '../support/scans.js';

const MAKE_SCAN = `
import h5py, numpy as np
views = np.reshape(given['data'], given['shape'])[:, None].repeat(2, 1)
with h5py.File(given['file'], 'w') as file:
    file['exchange/data'], file['exchange/data_white'] = np.exp(-views / 20), np.ones_like(views[:1])
result = None`;

const lines = blocksIn('sh').flatMap(([, code]) =>
  code
    .trim()
    .split('\n')
    .map((line) => line.replace(/\s+#.*/, '')),
);
const startingWith = (pattern) => lines.filter((line) => pattern.test(line));
const OURS = /^(npx )?wellposed /;

const at = scratchFolder();
const port = await freePort();
const wordsOf = (line) => line.replace(OURS, '').replace('localhost:6379', `127.0.0.1:${port}`).split(' ');
const servers = [];

beforeAll(async () => {
  const { A, b } = compressedSensing({ rows: 40, cols: 60, nonzeros: 5 });
  const { data, rows, cols } = toDense(A);
  for (const ending of ['csv', 'npy']) {
    await writeArray(at(`A.${ending}`), { data, shape: [rows, cols] });
    await writeArray(at(`b.${ending}`), { data: b, shape: [rows] });
  }
  for (const name of ['spectra.npy', 'signals.csv'])
    await writeArray(at(name), { data: Float64Array.of(...b, ...b), shape: [2, rows] });
  await writeImage(at('in.png'), { data: deblurring(32, { noiseStd: 0.01 }).b, shape: [32, 32] });
  const patients = Array.from({ length: 30 }, (_, i) => [20 + i, i % 7, 2 * i + Math.sin(i)]);
  at('patients.csv', ['age,dose,outcome', ...patients].join('\n'));
  python(MAKE_SCAN, { ...discSinogram(40, evenAngles(36)), file: at('scan.h5') });
  const houses = Array.from({ length: 60 }, (_, i) => {
    const [area, district] = [60 + ((37 * i) % 100), i % 3];
    const garage = area + 60 * Math.sin(7 * i) > 110 ? 'TRUE' : 'FALSE';
    const price = 1800 * area + 9000 * district + 5000 * Math.sin(i * i);
    return [`h${i}`, area, 1950 + ((13 * i) % 70), ['North', 'Old town', 'Port'][district], garage, price];
  });
  at('houses.csv', ['id,area,built,district,garage,price', ...houses].join('\n'));
  at('new-houses.csv', 'id,garage,district,built,area\nn1,TRUE,Port,1999,120\nn2,FALSE,North,1960,75');
  at('blur.js', '');
  servers.push(await startRedis(port, at()));
  for (const line of startingWith(/^wellposed worker/))
    servers.unshift(start(process.execPath, [BIN, ...wordsOf(line)], { cwd: at() }));
});
afterAll(async () => {
  for (const server of servers) await server.stop();
});

// The batch with --redis ends only if the manual's worker serves it.
test.each(startingWith(OURS).filter((line) => !line.includes(' worker ')))('%s', (line) => {
  const words = wordsOf(line);
  expect(commandIn(at())(words)).toMatchObject({ status: 0 });
  const outputs = words.filter((_, i) => ['--out', '--report'].includes(words[i - 1]));
  expect(outputs.filter((name) => !existsSync(at(name)))).toEqual([]);
});

test.each(startingWith(/^npx esbuild/))('%s', (line) => {
  run('sh', ['-c', line], { cwd: ROOT });
  expect(existsSync(join(ROOT, /--outfile=(\S+)/.exec(line)[1]))).toBe(true);
});

test('every other command installs the package, or is a line of the CI script', () => {
  const known = readFileSync(join(ROOT, '.ci/run'), 'utf8').split('\n');
  // The tests of the install and of wellposed-mit run these.
  const tested = /^((npx )?(wellposed|esbuild) |npm install \S*\/path\/to\/clone|npm run pack:mit$)/;
  expect(lines.filter((line) => !tested.test(line) && !known.includes(line))).toEqual([]);
});
