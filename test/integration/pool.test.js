import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { setTimeout as pause } from 'node:timers/promises';
import { afterAll, expect, test } from 'vitest';
import { collect } from '../support/background.js';
import { built } from '../support/built.js';
import { CUES } from '../support/own-operator.js';
import { inNewProcess } from '../support/process.js';
import { seeded } from '../support/random.js';
import { range } from '../support/reference.js';

const { compose, convolution, dct, dense, operator, solve, sparse, transpose, wavelet } = built('wellposed');
const { createPool, describeOperator, fromModule } = built('wellposed/batch');
const OWN = new URL('../support/own-operator.js', import.meta.url);
const random = seeded(4);
const scratch = mkdtempSync(join(tmpdir(), 'wellposed-pool-'));
const pool = createPool({ workers: 2 });
afterAll(() => pool.close().then(() => rmSync(scratch, { recursive: true })));

function own(settings) {
  const folder = mkdtempSync(join(scratch, 'own-'));
  const builds = () => readFileSync(join(folder, 'builds'), 'utf8').trim().split('\n');
  return { A: fromModule(OWN, 'default', folder, settings ?? {}), options: { method: 'lsqr' }, builds };
}

test('a stream of mixed problems gets the answers of solve, in order', async () => {
  const blur = compose(convolution({ kernel: [1, 3, 1], shape: 16 }), dct(16));
  const [matrix, basis] = [random.matrix(16, 16), wavelet(16, { name: 'haar' })];
  const problems = range(300).map((i) => ({
    id: `problem ${i}`,
    b: random.vector(16),
    A: i < 200 ? undefined : matrix,
    options: i % 50 === 7 ? { basis, lower: -Infinity } : { lambda: 1 + i / 300 },
  }));
  const options = { penalty: 'l1', lambda: 1 };
  const answers = await collect(
    pool.solveAll(Readable.from(problems), { A: describeOperator(blur), options }),
  );
  expect(answers.map(({ index, id }) => [index, id])).toEqual(problems.map(({ id }, i) => [i, id]));
  for (const [i, { A = blur, b, options: added }] of problems.entries()) {
    const expected = solve(A, b, { ...options, ...added });
    expect(answers[i].result.x).toBeNear(expected.x, 1e-7, 1);
    expect(answers[i].result).toMatchObject({ status: 'converged', lambda: expected.lambda });
  }
});

test('each worker builds an operator once, and a penalty may come from a module', async () => {
  const { A, builds } = own();
  const options = { penalty: fromModule(OWN, 'magnitudes'), lambda: 4 };
  for (let run = 0; run < 2; run++)
    for await (const { index, result } of pool.solveAll(
      range(100).map((i) => [2 * i + 4, 0]),
      { A, options },
    ))
      expect(result.x).toBeNear([index + 1, 0], 1e-8);
  expect(new Set(builds()).size).toBe(builds().length);
  expect(builds().length).toBeLessThanOrEqual(2);
});

test('iterative and sparse methods take their own options, and a module may be nonlinear', async () => {
  const [A, vectors] = [random.matrix(8, 6), range(4).map(() => random.vector(8))];
  for (const [options, added] of [
    [{ method: 'landweber', maxIterations: 20 }, { stepSize: 0.01 }],
    [{ method: 'kaczmarz', seed: 3, maxIterations: 20 }, { noise: 0.1 }],
    [{ nonzeros: 2 }],
    [{ method: 'mirror-prox-l1', p: Infinity, l1Radius: 1, maxIterations: 50 }],
  ]) {
    const problems = vectors.map((b) => ({ b, options: added }));
    const answers = await collect(pool.solveAll(problems, { A, options, chunkSize: 4 }));
    expect(answers.map(({ result, error }) => error ?? result)).toEqual(
      vectors.map((b) => solve(A, b, { ...options, ...added })),
    );
  }
  const { x } = await pool.solve(fromModule(OWN, 'cubes'), [8], { x0: [1.8], noise: 1e-8 });
  expect(x).toBeNear([2], 1e-8);
  await expect(pool.solve(A, vectors[0], { method: 'landweber', stpe: 1 })).rejects.toThrow(
    /no option "stpe"/,
  );
});

test('bad items fail alone, and so does one that kills its workers', async () => {
  const { A, options } = own();
  const problems = range(24).map((i) => [i + 1, 1]);
  Object.assign(problems, {
    2: [1],
    4: [Number.NaN, 1],
    6: 'text',
    9: [CUES.throws, 1],
    13: [CUES.dies, 1],
    20: [CUES.diesOnce, 1],
  });
  problems[22] = { b: [1, 1], options: { lamda: 1 } };
  const answers = await collect(pool.solveAll(problems, { A, options, chunkSize: 4 }));
  const failures = answers.flatMap(({ index, error }) => (error ? [[index, error.code ?? error.name]] : []));
  expect(Object.fromEntries(failures)).toEqual({
    2: 'SHAPE_MISMATCH',
    4: 'NOT_FINITE',
    6: 'INVALID_ARGUMENT',
    9: 'TypeError',
    13: 'WORKER_FAILED',
    22: 'INVALID_ARGUMENT',
  });
  for (const { index, result } of answers)
    if (result) expect(result.x).toBeNear([problems[index][0] / 2, 0.5], 1e-12);
});

test('an endless source is read only as fast as answers are taken, and is closed', async () => {
  let [read, isClosed] = [0, false];
  function* source() {
    try {
      while (read < 1e6) yield [++read];
    } finally {
      isClosed = true;
    }
  }
  for await (const { index } of pool.solveAll(source(), { A: [[1]], chunkSize: 5 })) {
    await pause(5);
    expect(read - index).toBeLessThanOrEqual(8 * 5);
    if (index === 60) break;
  }
  await pause(10);
  expect(isClosed).toBe(true);
});

test('a source may wait for its answers, and what it throws comes after them', async () => {
  let answered = 0;
  async function* source() {
    for (let i = 0; i < 3; i++) {
      yield [i];
      while (answered <= i) await pause(1);
    }
    yield [3];
    throw new Error('the source broke');
  }
  const run = async () => {
    for await (const _ of pool.solveAll(source(), { A: [[1]], chunkSize: 100 })) answered++;
  };
  await expect(run()).rejects.toThrow('the source broke');
  expect(answered).toBe(4);
});

test('without order, quick answers overtake a slow one, and the event loop runs meanwhile', async () => {
  const { A, options } = own({ slow: 1500 });
  let ticks = 0;
  const timer = setInterval(() => ticks++, 10);
  const answers = await collect(
    pool.solveAll(
      [
        [CUES.slow, 1],
        [1, 1],
        [2, 1],
      ],
      { A, options, ordered: false },
    ),
  );
  clearInterval(timer);
  expect(answers.map(({ index }) => index)).toEqual([1, 2, 0]);
  expect(ticks).toBeGreaterThan(20);
});

test('a signal ends a solve in its middle, and even one that hangs', async () => {
  const single = createPool({ workers: 1 });
  const { A, options, builds } = own({ pause: 2 });
  const endless = { penalty: 'l1', lambda: 1e-3, method: 'primal-dual', tolerance: 0, maxIterations: 1e9 };
  const large = convolution({ kernel: [1, 2, 1], shape: 50_000 });
  await single.solve(A, [1, 1], options);
  await expect(
    single.solve(large, random.vector(50_000), { ...endless, signal: AbortSignal.timeout(300) }),
  ).rejects.toThrow(/timeout/);
  expect((await single.solve(A, [4, 2], options)).x).toBeNear([2, 1], 1e-12);
  await expect(
    single.solve(A, [CUES.hangs, 1], { ...options, signal: AbortSignal.timeout(200) }),
  ).rejects.toThrow(/timeout/);
  const before = builds().length;
  expect((await single.solve(A, [4, 2], options)).x).toBeNear([2, 1], 1e-12);
  expect(builds().length).toBe(before + 1);

  const cut = expect(single.solve(large, random.vector(50_000), endless)).rejects.toMatchObject({
    code: 'DISPOSED',
  });
  await single.close();
  await cut;
});

const ENDLESS = { penalty: 'l1', lambda: 1e-3, method: 'primal-dual', tolerance: 0, maxIterations: 1e9 };

test('progress is that of solve, thinned out, and its listener may end the solve', async () => {
  const [A, b] = [convolution({ kernel: [1, 2, 1], shape: 50_000 }), random.vector(50_000)];
  const [options, heard, all] = [{ ...ENDLESS, maxIterations: 200 }, [], new Map()];
  const result = await pool.solve(A, b, { ...options, onIteration: (progress) => heard.push(progress) });
  const isHeard = ({ iteration }) => heard.some((progress) => progress.iteration === iteration);
  const onIteration = (progress) => isHeard(progress) && all.set(progress.iteration, { ...progress });
  expect(result).toEqual(solve(A, b, { ...options, onIteration }));
  expect(heard).toEqual([...all.values()]);
  expect(heard[0].iteration).toBeLessThanOrEqual(1);
  expect(heard.length).toBeLessThan(200);
  let reports = 0;
  const enough = () => {
    if (++reports === 3) throw new Error('enough');
  };
  await expect(pool.solve(A, b, { ...ENDLESS, onIteration: enough })).rejects.toThrow('enough');
  expect(reports).toBe(3);
});

test('a deadline includes the wait for a worker', async () => {
  const single = createPool({ workers: 1 });
  const [A, b] = [convolution({ kernel: [1, 2, 1], shape: 50_000 }), random.vector(50_000)];
  await single.solve(A, b, { ...ENDLESS, maxIterations: 1 });
  const [now, ended] = [Date.now(), []];
  await Promise.all(
    [now + 1500, new Date(now + 100), now + 2500, now - 1].map((deadline, i) =>
      single.solve(A, b, { ...ENDLESS, deadline }).then(
        ({ status, iterations }) => ended.push([i, status, iterations > 0]),
        ({ name }) => ended.push([i, name]),
      ),
    ),
  );
  expect(ended).toEqual([
    [3, 'TimeoutError'],
    [1, 'TimeoutError'],
    [0, 'time-limit', true],
    [2, 'time-limit', true],
  ]);
  await expect(single.solve(A, b, { deadline: '1s' })).rejects.toThrow(/deadline must be a Date/);
  await single.close();
});

test('large operators of every kind give the answers of solve, and a bad one fails alone', async () => {
  const [rows, cols] = [2100, 1031];
  const data = Float64Array.from({ length: rows * cols }, (_, i) => Math.sin(i * i));
  const lines = range(rows).map((i) => data.subarray(i * cols, (i + 1) * cols));
  const shared = new Float64Array(new SharedArrayBuffer(data.byteLength));
  shared.set(data);
  const csr = {
    format: 'csr',
    rows,
    cols,
    data,
    indptr: Int32Array.from(range(rows + 1), (i) => i * cols),
    indices: Int32Array.from(data, (_, i) => i % cols),
  };
  const single = dense(data, rows, cols, { precision: 'float32' });
  const kinds = [
    lines,
    { data, rows, cols },
    { data: shared, rows, cols },
    dense(lines),
    sparse(csr),
    compose(single, transpose(single), single),
  ];
  const [b, options] = [random.vector(rows), { method: 'lsqr', maxIterations: 3 }];
  const bad = [
    lines.with(2000, [1]),
    lines.with(7, lines[7].with(3, Number.NaN)),
    { data, rows, cols: cols + 1 },
  ];
  const answers = await collect(
    pool.solveAll(
      [...bad, ...kinds].map((A) => ({ A, b })),
      { options },
    ),
  );
  expect(answers.splice(0, 3).map(({ error }) => error.message)).toEqual(
    [/A\[2000\] has length 1/, /A\[7\]\[3\]/, /data of A has length/].map((text) =>
      expect.stringMatching(text),
    ),
  );
  for (const [i, A] of kinds.entries()) expect(answers[i].result.x).toEqual(solve(A, b, options).x);
});

test('a matrix of more than 2 GiB reaches a thread while the event loop turns', async () => {
  const [single, rows, cols] = [createPool({ workers: 1 }), 2 ** 14 + 64, 2 ** 14];
  // Pages that are never written take no memory.
  const data = new Float64Array(rows * cols);
  data[data.length - 1] = 2;
  const b = new Float64Array(rows).with(-1, 6);
  const solved = single.solve({ data, rows, cols }, b, { method: 'lsqr' });
  // The end is read last, so a change after the first turns still counts.
  await pause(1);
  data[data.length - 1] = 3;
  expect((await solved).x.at(-1)).toBeCloseTo(2, 12);
  await single.close();
});

test('what cannot travel is refused by name', async () => {
  const closure = operator({ rows: 1, cols: 1, apply() {}, adjoint() {} });
  await expect(pool.solve(compose(closure, [[1]]), [1])).rejects.toThrow(/a part of A has code.*fromModule/);
  await expect(collect(pool.solveAll([[1]], { A: [[1]], options: { onIteration() {} } }))).rejects.toThrow(
    /no option "onIteration"/,
  );
  await expect(pool.solve(fromModule(OWN, 'absent'), [1])).rejects.toThrow(/no export "absent"/);
  await expect(collect(pool.solveAll(5))).rejects.toThrow(/problems must be an iterable/);
});

test('a pool that is not closed lets the process end, but not before its work is done', () => {
  const source = `
    import { createPool } from 'wellposed/batch';
    const pool = createPool({ workers: 2 });
    await pool.solve([[1]], [1]);
    pool.solve([[2]], [8]).then(({ x }) => console.log(Math.round(x[0])));`;
  expect(inNewProcess(source)).toBe(4);
});

test('a fan beam and scattered frequencies travel to the workers', async () => {
  const { nufft, radon } = built('wellposed');
  const fan = { shape: [6, 6], angles: 12, centre: 5.2, sourceDistance: 20, detectorDistance: 5 };
  for (const A of [radon(fan), nufft([4, 4], random.vector(60))]) {
    const b = random.vector(A.rows);
    expect((await pool.solve(A, b, { lambda: 1 })).x).toBeNear(solve(A, b, { lambda: 1 }).x, 1e-9);
  }
});
