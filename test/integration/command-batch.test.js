import {
  cpSync,
  existsSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  utimesSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { start, until } from '../support/background.js';
import { BIN, commandIn } from '../support/command.js';
import { run } from '../support/process.js';
import { PYTHON } from '../support/python.js';

const cwd = mkdtempSync(join(tmpdir(), 'wellposed-batch-'));
const wellposed = commandIn(cwd);
const write = (name, text) => writeFileSync(join(cwd, name), text);
const read = (name) => readFileSync(join(cwd, name), 'utf8');
const python = (code) => run(PYTHON, ['-c', `import numpy as np\n${code}`], { cwd }).stdout.trim();
afterAll(() => rmSync(cwd, { recursive: true }));

write('A.csv', '2,0\n0,4\n');

test('text in, and every format out; a bad line fails alone', () => {
  write('b.csv', 'first;second\n2;4\n\n# a remark\n=1+1;4\n1;2;3\n6;8\n');
  write('b.jsonl', '[2,4]\n[1,"x"]\n[1,2,3]\n[6,8]');
  for (const [input, output] of [
    ['b.csv', 'x.jsonl'],
    ['b.jsonl', 'x.csv'],
    ['b.csv', 'x.npy'],
  ]) {
    const { status, stdout, stderr } = wellposed(`batch A.csv ${input} --out ${output} --workers 1`);
    expect([status, stdout]).toEqual([3, expect.stringMatching(/^converged +2\n.*\nfailed +2\n/)]);
    expect(stderr).toMatch(/right-hand side 1: .*\n.*right-hand side 2: .*(b has length 3|row has 3 cells)/);
  }
  expect(read('x.jsonl').trim().split('\n').map(JSON.parse)).toMatchObject([
    { index: 0, x: [1, 1] },
    { index: 1, status: 'error', error: 'line 5, column 1: found "=1+1"; expected a number' },
    { index: 2, status: 'error' },
    { index: 3, x: [3, 2], status: 'converged' },
  ]);
  expect(read('x.csv')).toMatch(
    /^index,status,.*,x0,x1\n0,converged,.*,1,1\n1,error,{8}\n2,error,{8}\n3,converged,.*,3,2\n$/,
  );
  expect(python("print(np.load('x.npy').tolist())")).toBe('[[1.0, 1.0], [nan, nan], [nan, nan], [3.0, 2.0]]');
  expect(readdirSync(cwd).filter((name) => /partial|progress/.test(name))).toEqual([]);
});

test.each([
  ['batch A.csv b.csv', /--out FILE/],
  ['batch A.csv b.csv --out b.csv', /is an input/],
  ['batch A.csv b.csv --out y.png', /\.jsonl, \.csv or \.npy/],
  ['batch A.csv absent.npy --out y.npy', /no such file/],
  ['batch A.csv b.csv --out y.npy --penalty l3', /penalty must be one of/],
  ['batch A.csv b.csv --out y.npy --penalty joint-sparse --lambda 1', /one problem of all/],
  ['batch A.csv b.csv --out y.npy --queue other', /--queue needs --redis/],
  ['batch A.csv wide.csv --out y.npy', /rows have 3 numbers; expected rows of 2.*--data-labels/],
])('%s is refused', (words, message) => {
  write('wide.csv', '1,2,3\n');
  expect(wellposed(words)).toMatchObject({ status: 2, stderr: expect.stringMatching(message) });
  expect(readdirSync(cwd).filter((name) => name.startsWith('y.'))).toEqual([]);
});

test('after a kill and an interrupt, the same command loses and repeats nothing', async () => {
  python(
    "r = np.random.default_rng(1); np.save('M.npy', r.normal(size=(12, 6))); np.save('B.npy', r.normal(size=(100000, 12)).astype('f4'))",
  );
  const words = ['batch', 'M.npy', 'B.npy', '--lambda', '1', '--out', 'X.npy', '--workers', '1'];
  const done = () =>
    existsSync(join(cwd, 'X.npy.progress')) ? JSON.parse(read('X.npy.progress')).records : 0;
  for (const [signal, ending] of [
    ['SIGKILL', 'SIGKILL'],
    ['SIGTERM', 143],
  ]) {
    const [before, command] = [done(), start(process.execPath, [BIN, ...words], { cwd })];
    await until(() => done() > before);
    process.kill(command.pid, 'SIGSTOP');
    expect(wellposed(words).stderr).toMatch(/process \d+ is writing X.npy/);
    process.kill(command.pid, signal);
    if (signal === 'SIGTERM') process.kill(command.pid, 'SIGCONT');
    expect(await command.ended).toBe(ending);
    // As if the kill had come in the middle of a record.
    writeFileSync(join(cwd, 'X.npy.partial'), 'torn', { flag: 'a' });
  }
  expect(wellposed([...words, '--nonnegative']).stderr).toMatch(/other inputs or options.*--restart/);
  expect(wellposed(words)).toMatchObject({
    status: 0,
    stderr: expect.stringMatching(/resuming after [1-9]/),
    stdout: expect.stringMatching(/^converged +100000/),
  });
  const error = python(
    "M, B = np.load('M.npy'), np.load('B.npy'); print(abs(np.load('X.npy') - np.linalg.solve(M.T @ M + np.eye(6), M.T @ B.T).T).max())",
  );
  expect(Number(error)).toBeLessThan(1e-12);
});

test('a warning is worded once, counted, and kept with every result', () => {
  write('twins.csv', '1,1\n2,2\n3,3\n');
  write('three.csv', '1,2,3\n2,4,6\n1,0,0\n');
  const { status, stdout, stderr } = commandIn(cwd)(
    'batch twins.csv three.csv --out twins.jsonl --workers 1',
  );
  expect(status).toBe(0);
  expect(stderr).toMatch(/^warning: right-hand side 0: .*rank 1 of 2.*\(rank-deficient\)\n$/);
  expect(stdout).toMatch(/warned rank-deficient +3\n/);
  const results = read('twins.jsonl')
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));
  expect(results).toMatchObject(new Array(3).fill({ rank: 1, warnings: [{ code: 'rank-deficient' }] }));
});

test('a stored checkpoint of version 1 is resumed', () => {
  const folder = join(cwd, 'stored');
  cpSync(new URL('../batch/samples/checkpoint-1', import.meta.url), folder, { recursive: true });
  utimesSync(join(folder, 'b.csv'), 1e9, 1e9);
  const kept = read('stored/x.jsonl.partial').split('\n').slice(0, 2);
  const words = 'batch A.csv b.csv --penalty l1 --lambda 4 --out x.jsonl --workers 1';
  const saved = read('stored/x.jsonl.progress');
  write('stored/x.jsonl.progress', saved.replace('"version":1', '"version":2'));
  expect(commandIn(folder)(words).stderr).toMatch(/not a checkpoint of version 1/);
  write('stored/x.jsonl.progress', saved);
  expect(commandIn(folder)(words)).toMatchObject({
    stderr: 'resuming after 2 right-hand sides\n',
    stdout: expect.stringMatching(/^converged +3\n.*\nfailed +1\n/),
  });
  const lines = read('stored/x.jsonl').trim().split('\n');
  expect(lines.slice(0, 2)).toEqual(kept);
  expect(lines.map((line) => JSON.parse(line).index)).toEqual([0, 1, 2, 3]);
  expect(lines.slice(2).flatMap((line) => JSON.parse(line).x)).toBeNear([2, 1.75, 3, 2.75], 1e-14);
});

test('a file of 1 GB goes through in a third of that, with a bar on a terminal', () => {
  python(
    "np.save('tall.npy', np.ones((5000, 1))); np.lib.format.open_memmap('huge.npy', 'w+', 'f8', (25000, 5000))[-1] = 3",
  );
  const script = `
import os, pty, resource, sys
status = pty.spawn(${JSON.stringify([process.execPath, BIN, 'batch', 'tall.npy', 'huge.npy', '--out', 'means.npy', '--workers', '1'])})
x = np.load('means.npy')
print('RESULT', status, x.shape[0], round(x.sum(), 9), round(x[-1, 0], 9), resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)`;
  const output = python(script);
  expect(output).toMatch(/\[#+\.+\] \d+% {2}\d+ done .* left/);
  const [status, count, sum, last, kilobytes] = output.split('RESULT ')[1].split(' ').map(Number);
  expect([status, count, sum, last]).toEqual([0, 25_000, 3, 3]);
  expect(kilobytes).toBeLessThan(333_000);
});
