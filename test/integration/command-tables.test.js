import { readFileSync, symlinkSync } from 'node:fs';
import { expect, test } from 'vitest';
import { readArray, writeArray } from '../../src/io/index.js';
import { commandIn } from '../support/command.js';
import { scratchFolder } from '../support/files.js';

const at = scratchFolder();
const wellposed = commandIn(at());
const read = (name) => readFileSync(at(name), 'utf8');
const cellsOf = (name) =>
  read(name)
    .trim()
    .split('\n')
    .map((line) => line.split(','));

function succeed(words) {
  const { status, stderr } = wellposed(words);
  expect(status, `${words}: ${stderr}`).toBe(0);
  return stderr;
}

at('A.csv', '2,0\n0,4\n0,0\n');

test('inpaint fills each named column from itself', () => {
  at(
    'weather.csv',
    'day,temp,sky,pressure\nMon,20,clear,1010\nTue,21,rain,1011\nWed,,rain,1012\nThu,21,fog,\nFri,22,fog,1012\n',
  );
  expect(succeed('inpaint weather.csv --out filled.csv')).toMatch(/separate signals: "temp", "pressure"/);
  const rows = cellsOf('filled.csv');
  expect([rows[3][1], rows[4][3]].map(Number)).toBeNear([21, 1012], 1e-3);
  [rows[3][1], rows[4][3]] = ['', ''];
  expect(rows).toEqual(cellsOf('weather.csv'));
});

test.each(['denoise', 'deblur --gaussian 1'])(
  '%s restores named columns as it does single signals',
  async (command) => {
    const rows = Array.from({ length: 24 }, (_, i) => [
      i / 10,
      (i > 11) + Math.sin(i * i) / 10,
      1000 + Math.cos(i * i),
    ]);
    at('log.csv', `time,level,load\n${rows.join('\n')}\n`);
    at('level.csv', rows.map((row) => row[1]).join('\n'));
    succeed(`${command} level.csv --lambda 0.1 --out alone.csv`);
    const alone = cellsOf('alone.csv').flat().map(Number);
    const column = (j) =>
      cellsOf('log-out.csv')
        .slice(1)
        .map((row) => Number(row[j]));
    expect(succeed(`${command} log.csv --lambda 0.1 --out log-out.csv --report log.html`)).toMatch(
      /copied: "time"/,
    );
    expect([column(0), column(1)]).toEqual([rows.map((row) => row[0]), alone]);
    expect(column(2)).not.toEqual(rows.map((row) => row[2]));
    succeed(`${command} log.csv --lambda 0.1 --columns level --out log-out.csv`);
    expect([column(1), column(2)]).toEqual([alone, rows.map((row) => row[2])]);
  },
);

test('a fourth band is restored, and alpha is not', async () => {
  const data = Float64Array.from({ length: 144 }, (_, k) => (1 + Math.sin(k * k)) / 2);
  for (const alpha of [false, undefined]) {
    await writeArray(at('four.tif'), { data, shape: [6, 6, 4], depth: 64, alpha });
    succeed('denoise four.tif --lambda 0.1 --out four-out.tif');
    const out = await readArray(at('four-out.tif'));
    expect([out.alpha, out.data[3] === data[3]]).toEqual([alpha, alpha === undefined]);
  }
});

const clean = '1.5,2,0\n3,-6.5,0\n0.25,0.125,0\n';
const named = clean.replace(/^(?=.)/gm, (_, place) => `s${place},`);

test.each([
  [
    'titles, units and trailing commas',
    `Run 3,,,\r\na,b,c,\r\nV,V,V,\r\n${clean.replaceAll('\n', ',\r\n')}`,
    '',
  ],
  [
    'UTF-16 with decimal commas',
    Buffer.from(`\ufeff${clean.replaceAll(',', ';').replaceAll('.', ',')}`, 'utf16le'),
    '',
  ],
  ['sample names under wavelengths', `sample,400.5,410.5,420.5\n${named}`, ''],
  ['a header that is declared', `400,410,420\n${clean}`, ' --data-header'],
  ['lines that are skipped', `1,2,3\n4,5,6\n${clean}`, ' --data-skip 2'],
])('batch reads %s', (_, text, flags) => {
  at('B.csv', text);
  succeed(`batch A.csv B.csv --out x.jsonl --workers 1${flags}`);
  const answers = read('x.jsonl').trim().split('\n').map(JSON.parse);
  expect(answers.flatMap(({ x }) => x)).toBeNear([0.75, 0.5, 1.5, -1.625, 0.125, 0.03125], 1e-12);
  expect(answers.map(({ name }) => name)).toEqual(
    text.includes('sample') ? ['s0', 's8', 's17'] : Array(3).fill(undefined),
  );
});

test('batch does not guess at a header of wavelengths, and gives the flags to its first table', async () => {
  at('B.csv', `400,410,420\n${clean}`);
  expect(wellposed('batch A.csv B.csv --out x.csv')).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/B.csv: .*may be a header or data; give --data-header or --no-data-header/),
  });
  await writeArray(at('A.npy'), await readArray(at('A.csv')));
  succeed('batch A.npy B.csv --out x.csv --header --workers 1');
  expect(cellsOf('x.csv')).toHaveLength(4);
  await writeArray(at('B.npy'), [[2, 4, 0]]);
  expect(wellposed('batch A.npy B.npy --out x.csv --header').stderr).toMatch(/--header is for text tables/);
});

test('batch keeps names as text, and an empty row in its place', () => {
  at('B.csv', 'id,a,b,c\n=u,2,4,0\n,,,\nw,4,4,0\n');
  expect(wellposed('batch A.csv B.csv --out x.csv --workers 1').status).toBe(3);
  expect(cellsOf('x.csv').map((row) => row.slice(0, 3).join())).toEqual([
    'index,name,status',
    "0,'=u,converged",
    '1,,error',
    '2,w,converged',
  ]);
});

test('no file that is read is overwritten', () => {
  at('b.csv', '2\n4\n0\n');
  symlinkSync(at('w.csv', '1\n1\n'), at('link.csv'));
  for (const words of [
    'solve A.csv b.csv --out w.csv',
    'solve A.csv b.csv --out link.csv',
    'batch A.csv B.csv --out w.csv',
  ])
    expect(wellposed(`${words} --penalty l1 --lambda 1 --weights w.csv`).stderr).toMatch(/is an input/);
  expect(read('w.csv')).toBe('1\n1\n');
});

test('columns that are picked by number are named, and a flag leaves a file alone', () => {
  at('fit.csv', 'id,p,q,r,s\nu,1,5,2,1\nv,2,3,1,0\nw,4,1,7,2\nz,0,1,1,5\n');
  expect(succeed('solve fit.csv --target 3 --ignore 3')).toMatch(
    /column 3 of the file, "q", is left out.*column 3 of the numbers, "s"/s,
  );
  at('b.csv', '1\n2\n0\n');
  for (const [flag, sum] of [
    ['--simplex', 1],
    ['--simplex 2', 2],
  ]) {
    const { x } = JSON.parse(wellposed(`solve ${flag} A.csv b.csv --json`).stdout);
    expect(x[0] + x[1]).toBeCloseTo(sum, 9);
  }
});
