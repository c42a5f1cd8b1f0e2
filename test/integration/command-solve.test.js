import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readFileSync } from 'node:fs';
import { setTimeout } from 'node:timers/promises';
import { beforeAll, expect, it, onTestFinished } from 'vitest';
import { COMMANDS } from '../../src/cli/commands/index.js';
import { hyphenated } from '../../src/cli/messages.js';
import { readArray, readVector, writeArray } from '../../src/io/index.js';
import * as methods from '../../src/methods.js';
import { BIN, commandIn } from '../support/command.js';
import { scratchFolder } from '../support/files.js';
import { seeded } from '../support/random.js';
import { minus, norm, plus, times, transposeTimes } from '../support/reference.js';

const at = scratchFolder();
const wellposed = commandIn(at());
const random = seeded(1);
const A = random.matrix(30, 8);
const b = plus(times(A, [2, 0, -1, 0, 0, 3, 0, 0]), random.vector(30), 0.05);

function resultOf(words, input) {
  const { status, stdout, stderr } = wellposed(`${words} --json`, input);
  expect(status, stderr).toBe(0);
  return JSON.parse(stdout);
}

beforeAll(async () => {
  for (const name of ['A.csv', 'A.npy']) await writeArray(at(name), A);
  for (const name of ['b.csv', 'b.npy']) await writeArray(at(name), b);
  at('I.csv', '1,0\n0,1\n');
});

it('prints the lasso solution as JSON, and nothing else', () => {
  const { status, stdout, stderr } = wellposed('solve A.csv b.csv --penalty l1 --lambda 1 --json');
  expect([status, stderr]).toEqual([0, '']);
  const { x, ...rest } = JSON.parse(stdout);
  expect(rest).toMatchObject({ status: 'converged', converged: true, lambda: 1 });
  transposeTimes(A, minus(b, times(A, x))).forEach((slope, j) => {
    if (x[j] === 0) expect(Math.abs(slope)).toBeLessThanOrEqual(1);
    else expect(slope).toBeCloseTo(Math.sign(x[j]), 5);
  });
});

it('prints a warning once for all columns of b, and has it in the JSON with the rank', () => {
  at('twins.csv', '1\t1\n2\t2\n3\t3\n');
  at('two.csv', '1\t2\n2\t4\n3\t7\n');
  const { status, stdout, stderr } = wellposed('solve twins.csv two.csv --json');
  expect(status).toBe(0);
  expect(stderr).toMatch(/^warning: .*rank 1 of 2.*\(rank-deficient\)\n$/);
  expect(JSON.parse(stdout)).toMatchObject({ rank: 1, warnings: [{ code: 'rank-deficient' }] });
});

it.each([
  ['--noise 2', 2],
  ['--noise-std 0.3', 0.3 * Math.sqrt(30)],
  ['--relative-noise 0.1', 0.1 * norm(b)],
])('meets the noise level of %s', (flag, noise) => {
  const { x, rule } = resultOf(`solve A.npy b.npy --penalty l2 ${flag}`);
  expect(rule).toBe('discrepancy');
  expect(norm(minus(b, times(A, x)))).toBeNear(1.01 * noise, 1e-3);
});

it('writes the solution, and prints it when there is nowhere else', async () => {
  expect(wellposed('solve I.csv - --nonnegative --out x.npy', '3,-2').stdout).toMatch(/status +converged/);
  expect([...(await readVector(at('x.npy')))]).toEqual([3, 0]);
  expect(wellposed('solve I.csv - --nonnegative', '3\n-2\n').stdout).toBe('3\n0\n');
});

it('carries the names of a table to the output', async () => {
  at('table.csv', 'Study 7\nid;=cmd;y;größe\nu;1;1,5;0\nv;0;2,5;1\n');
  const { stderr } = wellposed('solve table.csv --target y --out named.csv');
  expect(stderr).toMatch(/skipped line 1/);
  expect(await readArray(at('named.csv'))).toMatchObject({
    rowNames: ["'=cmd", 'größe'],
    data: Float64Array.of(1.5, 2.5),
  });
  expect(resultOf('solve table.csv --target 2').names).toEqual(['=cmd', 'größe']);
});

it('takes variables, several right-hand sides, complex data and files of weights', async () => {
  at('p.json', '{"A": [[2, 0], [0, 4]], "b": [2, 8], "B": [[2, 4, 6], [4, 8, 12]], "w": [0, 16]}');
  expect(resultOf('solve p.json').x).toBeNear([1, 2], 1e-12);
  expect(resultOf('solve p.json:A p.json:B').x).toBeNear([1, 2, 3, 1, 2, 3], 1e-12);
  expect(resultOf('solve p.json --penalty l1 --lambda 1 --weights p.json:w').x).toBeNear([1, 1], 1e-9);
  await writeArray(at('i.mat'), { data: [0, 1], shape: [1, 1], complex: true });
  expect(resultOf('solve i.mat -', '2').x).toBeNear([0, -2], 1e-12);
});

it('reaches the penalties, rules and named methods that it lists', () => {
  const { penalties, rules, functions } = resultOf('methods');
  for (const penalty of Object.keys(penalties).filter((name) => name !== 'none')) {
    const groups = penalty === 'group' ? ' --groups 2' : '';
    expect(resultOf(`solve I.csv - --penalty ${penalty} --lambda 1e-6${groups}`, '3 1').x).toBeNear(
      [3, 1],
      1e-3,
    );
  }
  for (const rule of rules.filter((name) => /cv/.test(name)))
    expect(resultOf(`solve A.npy b.npy --lambda ${rule}`).rule).toBe(rule);
  expect(functions).toEqual(expect.arrayContaining(['cgls', 'gpsr', 'omp']));
  const { x, method } = resultOf('solve A.npy b.npy --method lsmr --set lambda=2');
  expect(method).toBe('lsmr');
  expect(transposeTimes(A, minus(b, times(A, x)))).toBeNear(
    x.map((value) => 2 * value),
    1e-4,
  );
});

it('lists every function that takes A, b and options', () => {
  const takesMatrixAndData = (run) => {
    try {
      run([[1]], [1, 1], {});
    } catch ({ message }) {
      return /^b has length 2; expected 1\b|found undefined$/.test(message);
    }
  };
  // Its arguments are a graph and labels, and it has a command of its own.
  const { graphInterpolation, ...candidates } = methods;
  const names = Object.keys(candidates).filter((name) => takesMatrixAndData(candidates[name]));
  expect(resultOf('methods').functions).toEqual(names.map(hyphenated).sort());
});

it('stops the iterative methods at the noise level, as solve does', () => {
  expect(Object.values(resultOf('methods').methods).flat()).toContain('entropic-landweber');
  const stopped = resultOf('solve I.csv - --method landweber --set stepSize=0.5 --noise 0.6', '3 4');
  expect(stopped).toMatchObject({ x: [2.8125, 3.75], status: 'discrepancy', iterations: 4 });
});

it('reaches the sparse problems of solve', () => {
  const solved = (flags, b = '3\n0.5\n') => resultOf(`solve I.csv - ${flags}`, b).x;
  expect(solved('--nonzeros 1')).toBeNear([3, 0], 1e-12);
  expect(solved('--nonzeros 1 --simplex')).toBeNear([1, 0], 1e-12);
  expect(solved('--max-noise 1')).toBeNear([2, 0], 1e-3);
  expect(solved('--method mirror-prox-l1 --set p=Infinity --l1-radius 1')).toBeNear([1, 0], 1e-3);
  expect(solved('--penalty joint-sparse --lambda 1', '3 4\n0.3 0.4\n')).toBeNear([2.4, 3.2, 0, 0], 1e-9);
});

it('gives a joint method all columns at once', () => {
  // With A = I, each row shrinks by λ in length.
  const { x } = resultOf('solve I.csv - --method joint-sparse-l2p --set p=1 --lambda 1', '3 4\n0.3 0.4\n');
  expect(x).toBeNear([2.4, 3.2, 0, 0], 1e-6);
});

it("reads b's commas as A's", () => {
  at('german.csv', '0,5;0\n0;0,25\n');
  expect(resultOf('solve german.csv -', '1,5\n2,5\n').x).toBeNear([3, 10], 1e-12);
});

it.each([
  ['solve A.csv b.csv --lamda 1', /Did you mean --lambda/],
  ['solve A.csv b.csv --penalty vt', /--penalty must be one of.*\n.*Did you mean tv/],
  ['solve A.csv b.csv --method cgsl', /Did you mean cgls/],
  ['solve A.csv b.csv --method cgls --set colour=1', /cgls has no option "colour"/],
  ['slove', /Did you mean solve/],
  ['solve A.csv b.csv --noise-std -1', /--noise-std must be/],
  ['solve A.csv b.csv --noise 0,1', /Expected a number/],
  ['solve I.csv b.csv', /b.csv.*30 × 1; expected 2 entries/],
  ['solve A.csv', /b is missing/],
  ['solve A.csv absent.csv', /cannot read absent.csv/],
  ['solve absent.csv b.csv --out nowhere/x.csv', /cannot write nowhere\/x.csv/],
  ['solve A.csv b.csv --out x.xlsx', /expected a name that ends in/],
  ['solve A.csv b.csv --out b.csv', /is an input/],
  ['solve A.npy b.npy --decimal ,', /--decimal is for text tables/],
])('refuses %s', (words, message) => {
  expect(wellposed(words)).toEqual({ status: 2, stdout: '', stderr: expect.stringMatching(message) });
});

it('tells no convergence from bad input, and still writes', () => {
  const { status, stderr } = wellposed('solve A.csv b.csv --method lsqr --max-iterations 1 --out early.csv');
  expect([status, existsSync(at('early.csv'))]).toEqual([3, true]);
  expect(stderr).toMatch(/--max-iterations/);
});

it.each(COMMANDS.map(({ name }) => name))('%s has help with an example', (name) => {
  expect(wellposed([name, '--help'])).toMatchObject({
    status: 0,
    stdout: expect.stringMatching(`Examples:\n  wellposed ${name}[^]*Exit codes`),
  });
});

it('describes files', () => {
  expect(resultOf('info I.csv')).toEqual([{ file: 'I.csv', format: 'table', shape: [2, 2], range: [0, 1] }]);
  expect(resultOf('info').threads).toBeGreaterThan(0);
});

const ENDLESS = 'deblur noise.npy --gaussian 2 --lambda 0.01 --tolerance 0 --max-iterations 100000000'.split(
  ' ',
);
const writeNoise = () => writeArray(at('noise.npy'), random.matrix(512, 512));

it('keeps the best iterate after Ctrl-C', async () => {
  await writeNoise();
  // The note on the kernel comes just before the solve.
  const words = [...ENDLESS.toSpliced(2, 2, '--psf', 'A.psf.csv'), '--out', 'kept.npy'];
  at('A.psf.csv', '1,1,1,1,1,1,1\n'.repeat(7));
  const child = spawn(process.execPath, [BIN, ...words], { cwd: at() });
  const exit = once(child, 'exit');
  onTestFinished(() => child.kill('SIGKILL'));
  const printed = child.stdout.toArray();
  await once(child.stderr, 'data');
  await setTimeout(1500);
  child.kill('SIGINT');
  expect((await exit)[0]).toBe(130);
  expect(String(await printed)).toMatch(/status +aborted/);
  const { data } = await readArray(at('kept.npy'));
  expect(data.every(Number.isFinite) && data.some((value) => value !== 0)).toBe(true);
}, 20_000);

it('shows progress on a terminal', async () => {
  await writeNoise();
  const line = `"$NODE" "$BIN" ${ENDLESS.join(' ')} --time-limit 2 --json >result.json`;
  const env = { ...process.env, NODE: process.execPath, BIN };
  const screen = execFileSync('script', ['-qc', line, '/dev/null'], { cwd: at(), env, encoding: 'utf8' });
  expect(screen).toMatch(/iteration \d+ +residual/);
  expect(JSON.parse(readFileSync(at('result.json'), 'utf8')).status).toBe('time-limit');
});
